"""What each function gives."""

from __future__ import annotations

import base64
import functools
import html
import json
import os
from typing import TYPE_CHECKING, Any

from . import _databases
from ._findings import CallError, Finding, findings_of, our_errors, warn_of

if TYPE_CHECKING:
    import pandas as pd

    from ._call import Call
    from ._native import Outcome

# A notebook shows this many results.
MOST_ROWS = 12


class Result:
    """A finished run.

    Attributes
    ----------
    summary : dict
        All that the command prints as JSON.
    findings : list of Finding
        What the run dropped, repaired, assumed or doubts, the gravest first.
    """

    def __init__(self, outcome: Outcome, call: Call) -> None:
        self._outcome, self._call = outcome, call
        with our_errors():
            self.summary: dict[str, Any] = json.loads(outcome.json())
        self.findings: list[Finding] = findings_of(self.summary["findings"])
        warn_of(self.findings)

    @functools.cached_property
    def data(self) -> pd.DataFrame:
        """What `write` would write: a GeoDataFrame, or a DataFrame if it has no geometry.

        Where its rows are the samples', it has their index and their columns, with the same types.
        Rain gauges with no readings give their weights.
        """
        has_no_readings = self._call.command.name == "rainfall" and self.summary["gauges_with_readings"] is None
        return self.table("weights" if has_no_readings else "output")

    @functools.cached_property
    def results(self) -> pd.DataFrame:
        """The main figures, with a row for each zone, value, method or domain."""
        import pandas as pd

        return pd.DataFrame(self.summary["results"])

    def table(self, name: str) -> pd.DataFrame:
        """A further table or layer, by the keyword that would write it, such as "weights" or "findings"."""
        with our_errors():
            made, findings = self._outcome.frame(self._product(name))
        self._add(findings)
        return self._call.data_frame(name, made, self.summary)

    def write(
        self,
        path: str | os.PathLike[str],
        *,
        table: str = "output",
        output_layer: str | None = None,
        overwrite: bool = False,
        title: str | None = None,
    ) -> None:
        """Writes the result or a further table in the format that the extension names, or a map as .svg or .png."""
        self._write(self._product(table), path, output_layer, overwrite, title)

    def report(self, path: str | os.PathLike[str], *, title: str | None = None, overwrite: bool = False) -> None:
        """Writes a self-contained HTML report, or a map alone if the path ends in .svg or .png."""
        is_map = isinstance(path, (str, os.PathLike)) and os.fsdecode(path).lower().endswith((".svg", ".png"))
        self._write("output" if is_map else None, path, None, overwrite, title)

    def _product(self, name: str) -> str:
        names = ["output", *(option.name for option in self._call.command.options if option.kind == "product")]
        if name not in names:
            raise CallError(f"{self._call.command.name} has no table {name!r}; it has {', '.join(map(repr, names))}")
        return name

    def _write(self, product: str | None, path: object, layer: str | None, overwrite: bool, title: str | None) -> None:
        from ._words import file_path

        if not isinstance(path, (str, os.PathLike)):
            raise CallError(f"`path` takes a path, but was given a {type(path).__name__}", "path")
        if not all(text is None or isinstance(text, str) for text in (layer, title)) or overwrite not in (True, False):
            raise CallError("`output_layer` and `title` take text, and `overwrite` True or False")
        path = file_path(path)
        _databases.check(self._call.read, [path])
        with our_errors():
            findings = self._outcome.write(product, path, layer, bool(overwrite), title)
        self._add(findings)

    def _add(self, findings: str) -> None:
        new = [finding for finding in findings_of(json.loads(findings)) if finding not in self.findings]
        self.findings += new
        warn_of(new)

    def _warnings(self) -> list[str]:
        return [f"warning: {finding.message}" for finding in self.findings if finding.severity == "warning"]

    def __repr__(self) -> str:
        with our_errors():
            return "\n".join([self._outcome.text().rstrip(), *self._warnings()])

    def _repr_html_(self) -> str:
        with our_errors():
            (answer, (headings, *rows)), picture = self._outcome.digest(), self._outcome.thumbnail()

        def tagged(tag: str, texts: list[str]) -> str:
            # Apart, two dollar signs are not taken for a formula.
            escaped = (html.escape(text).replace("$", "<span>$</span>") for text in texts)
            return "".join(f"<{tag}>{text}</{tag}>" for text in escaped)

        lines = [tagged("th", headings), *(tagged("td", row) for row in rows[:MOST_ROWS])]
        rest = [f"The first {MOST_ROWS} of {len(rows):,} results are shown."] * (len(rows) > MOST_ROWS)
        return (
            f"<div>{tagged('p', [' '.join(answer)])}<ul>{tagged('li', self._warnings())}</ul>"
            f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>{tagged('p', rest)}"
            '<img alt="A map of the result" style="max-width:min(100%,760px);max-height:560px" '
            f'src="data:image/png;base64,{base64.b64encode(picture).decode()}"></div>'
        )
