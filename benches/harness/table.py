"""Tables of results, and the wording of their cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from benches.harness.bench import Bench
from benches.harness.timing import Failed

Row = dict[str, str]


@dataclass(frozen=True)
class Table:
    """`measure` runs one of the named cases, and returns its cells by column heading."""

    title: str
    cases: Sequence[str]
    measure: Callable[[Bench, str], Row]


def markdown(rows: list[Row]) -> str:
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    lines = [headings, ["---"] * len(headings), *([row.get(heading, "") for heading in headings] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def seconds(value: float) -> str:
    return f"{value * 1000:.3g} ms" if value < 0.1 else f"{value:.3g} s" if value < 100 else f"{value:.0f} s"


def memory(size: float) -> str:
    return f"{size / 1e6:.0f} MB" if size < 1e9 else f"{size / 1e9:.2f} GB"


def times(ratio: float) -> str:
    return f"{ratio:.2f}x" if ratio < 10 else f"{ratio:.1f}x"


def agreement(got: ArrayLike, want: ArrayLike, tolerance: float) -> str:
    """The largest difference over the mean magnitude. Beyond the tolerance, the case fails."""
    ours, theirs = np.asarray(got, dtype=float), np.asarray(want, dtype=float)
    if ours.shape != theirs.shape or (np.isnan(ours) != np.isnan(theirs)).any():
        raise Failed("the two results do not have values in the same places")
    difference = np.nanmax(np.abs(ours - theirs)) / np.nanmean(np.abs(theirs))
    if not difference <= tolerance:
        raise Failed(f"the results differ by {difference:.1e}")
    return f"{difference:.0e}" if difference else "exact"
