"""What a run found: as data, as warnings and as errors."""

from __future__ import annotations

import contextlib
import dataclasses
import inspect
import json
import os
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from ._native import Failure


@dataclasses.dataclass(frozen=True)
class Finding:
    """One kind of thing that a run dropped, repaired, assumed or doubts.

    `code` never changes, and `severity` is "error", "warning" or "note". `option` is the keyword that settles it.
    `places` has the first ten instances, and `Result.table("findings")` all of them.
    """

    code: str
    severity: str
    message: str
    count: int
    option: str | None = None
    file: str | None = None
    line: int | None = None
    column: str | None = None
    places: list[dict[str, Any]] = dataclasses.field(default_factory=list, repr=False, compare=False)


class ThiessenWarning(UserWarning):
    """Something that changes a number, leaves data out, or is a reason to doubt the result."""

    finding: Finding


class InputError(ValueError):
    """The data or a keyword cannot be used as it is. `option` is the keyword to look at, if there is one."""

    def __init__(self, message: str, option: str | None = None, findings: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.option = option
        self.findings = list(findings)


class CallError(InputError, TypeError):
    """For what Python's own functions would refuse with a TypeError."""


class InternalError(RuntimeError):
    """One of thiessen's own checks failed, so the result was withheld."""


def findings_of(entries: Iterable[dict[str, Any]]) -> list[Finding]:
    return [Finding(**{**entry, "option": bare(entry.get("option"))}) for entry in entries]


def bare(keyword: str | None) -> str | None:
    return keyword and keyword.strip("`")


def warn_of(findings: Iterable[Finding]) -> None:
    """The warnings point to the caller's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    for finding in findings:
        if finding.severity == "warning":
            warning = ThiessenWarning(finding.message)
            warning.finding = finding
            warnings.warn(warning, stacklevel=level)


@contextlib.contextmanager
def our_errors() -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        is_internal, message, keyword, entries = failure.args
        findings = findings_of(json.loads(entries))
        error = InternalError(message) if is_internal else InputError(message, bare(keyword), findings)
        # An earlier warning is often the cause. As a Python warning, it could be raised in place of the error.
        for finding in findings:
            if finding.severity == "warning" and hasattr(error, "add_note"):
                error.add_note(f"Before that: {finding.message}")
        raise error from None
    except BaseException as error:
        # pyo3 raises this for a panic in its own conversions, and does not export the class.
        if type(error).__name__ == "PanicException":
            raise InternalError(f"the call broke down: {error}") from None
        raise
