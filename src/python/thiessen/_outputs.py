"""Arrow's arrays as a data frame, with the caller's own index, column types and CRS."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyproj
import shapely

from ._inputs import Frame

if TYPE_CHECKING:
    from ._native import _Column, _Frame

NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
OFFSET = re.compile(r"T.*(Z|[+-]\d\d:?\d\d)$")


def data_frame(made: _Frame, samples: Frame | None, systems: Sequence[Any]) -> pd.DataFrame:
    """`systems` are the caller's CRS objects, of which the result takes the first that is its own."""
    rows = None if made["rows"] is None or samples is None else made["rows"].to_numpy()
    labels, columns = [], []
    for column in made["columns"]:
        if column["source"] is None or samples is None:
            labels.append(column["name"])
            columns.append(series(column))
        elif (position := samples.positions[column["source"]]) is not None:
            label = samples.original.columns[position]
            labels.append(label if str(label) == column["name"] else column["name"])
            columns.append(samples.original.iloc[:, position].take(rows).reset_index(drop=True))
    frame = pd.concat(columns, axis=1, ignore_index=True) if columns else pd.DataFrame()
    frame.columns = pd.Index(labels)
    if made["geometry"] is not None:
        name = "geometry"
        while name in labels:
            name += "_"
        frame[name] = gpd.array.GeometryArray(shapes(*made["geometry"]), crs=own_crs(made["crs"], systems))
        frame = gpd.GeoDataFrame(frame, geometry=name)
    if samples is not None and rows is not None:
        index = samples.original.index
        frame.index = index if np.array_equal(rows, np.arange(len(index))) else index.take(rows)
    return frame


def series(column: _Column) -> pd.Series:
    cells = column["cells"]
    if column["is_time"]:
        return pd.Series(times(cells.to_pandas()))
    return cells.to_pandas(types_mapper=NULLABLE.get if cells.null_count else None).copy()


def times(texts: pd.Series) -> pd.Index:
    """Times at several offsets from UTC come in UTC. If only some have one, they stay text."""
    offsets = set(texts.dropna().str.extract(OFFSET, expand=False).fillna(""))
    try:
        if len(offsets) < 2 or "" not in offsets:
            return pd.DatetimeIndex(pd.to_datetime(texts, format="ISO8601", utc=len(offsets) > 1))
    except ValueError:
        pass
    return pd.Index(texts)


def shapes(encoding: str, array: pa.Array) -> np.ndarray:
    if encoding == "wkb":
        return shapely.from_wkb(array.to_numpy(zero_copy_only=False))
    offsets: list[np.ndarray] = []
    while pa.types.is_large_list(array.type):
        offsets.insert(0, array.offsets.to_numpy())
        array = array.values
    vertices = array.values.to_numpy().reshape(-1, array.type.list_size)
    if encoding == "point":
        made, is_null = shapely.points(vertices), np.isnan(vertices[:, 0])
    else:
        made = shapely.from_ragged_array(shapely.GeometryType[encoding.upper()], vertices, offsets)
        is_null = np.diff(offsets[-1]) == 0
    made[is_null] = None
    return made


def own_crs(definition: str | None, systems: Sequence[Any]) -> pyproj.CRS | None:
    if definition is None:
        return None
    crs = pyproj.CRS(definition)
    return next((each for each in systems if crs.equals(each, ignore_axis_order=True)), crs)


def by_time(frame: pd.DataFrame, given: pd.Index | None) -> pd.DataFrame:
    """A series with its times as the index, which has the name, zone and resolution of the readings' own."""
    index = frame["time"] if frame["time"].dtype.kind == "M" else times(frame["time"])
    index = pd.Index(index, name="time")
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans:
        return frame
    if isinstance(given, pd.PeriodIndex) and index.to_period(given.freq).equals(given):
        index = given
    elif isinstance(given, pd.DatetimeIndex):
        if given.tz is not None and index.tz is not None:
            index = index.tz_convert(given.tz)
        elif given.tz is not None:
            index = index.tz_localize(given.tz, ambiguous=np.ones(len(index), bool), nonexistent="shift_forward")
        index = given if index.equals(given) else index.as_unit(given.unit).rename(given.name)
    return frame.drop(columns="time").set_axis(index)
