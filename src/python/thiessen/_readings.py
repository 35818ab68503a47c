"""Rain readings' own times and gauges' own ids, which a result is given back."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ._findings import InputError
from ._inputs import Frame, levels_of


def is_time(cells: pd.Index | pd.Series) -> bool:
    return cells.dtype.kind == "M" or isinstance(cells.dtype, pd.PeriodDtype)


def check_times(readings: Frame) -> None:
    """The column would be read, and the index seem to have been."""
    frame = readings.original
    for level in filter(is_time, levels_of(frame)):
        if level.name in frame and not level.equals(pd.Index(frame[level.name])):
            fault = f"{readings.name}: its index and its column {str(level.name)!r} differ; drop the one that is wrong"
            raise InputError(fault, "series")


def times_of(readings: Frame) -> pd.Index | None:
    frame = readings.original
    if is_time(frame.index):
        return frame.index
    found = [each for each in [*levels_of(frame), *(cells for _, cells in frame.items())] if is_time(each)]
    return pd.Index(found[0]).dropna().unique().sort_values() if len(found) == 1 else None


@dataclasses.dataclass
class Clock:
    given: pd.Index | None
    offset: str | None
    """From UTC, of the clock on which the job summed its days."""

    @classmethod
    def of(cls, readings: Sequence[Frame], offset: str | None) -> Clock:
        given = next((times for times in map(times_of, readings) if times is not None), None)
        # Daily readings keep their dates, whatever the offset.
        if offset and isinstance(given, pd.DatetimeIndex) and len(set(given.dropna().time)) == 1:
            offset = None
        return cls(given, offset)

    def in_zone(self, times: pd.DatetimeIndex) -> pd.DatetimeIndex:
        zone = getattr(self.given, "tz", None)
        if zone is None:
            return times
        if times.tz is None and self.offset is None:
            return times.tz_localize(zone, ambiguous=np.ones(len(times), bool), nonexistent="shift_forward")
        if times.tz is None:
            times = times.tz_localize(pd.Timestamp(f"2000-01-01T00:00{self.offset}").tz)
        return times.tz_convert(zone)

    def as_index(self, times: pd.DatetimeIndex) -> pd.Index:
        """With the name, zone and resolution of the readings' own."""
        given, times = self.given, self.in_zone(times).rename("time")
        if isinstance(given, pd.PeriodIndex) and times.to_period(given.freq).equals(given):
            return given
        if isinstance(given, pd.DatetimeIndex):
            times = times.as_unit(given.unit).rename(given.name)
            return given if times.equals(given) else times
        return times


def own_ids(texts: pd.Series, gauges: Frame) -> pd.Series:
    """As whole numbers, if that is how the gauges have them."""
    frame = gauges.original
    named = [level for level in levels_of(frame) if level.name is not None]
    for cells in [*named, *(cells for _, cells in frame.items())]:
        if pd.api.types.is_integer_dtype(cells.dtype) and texts.isin(cells.astype(str)).all():
            return texts.map(int).astype(cells.dtype)
    return texts
