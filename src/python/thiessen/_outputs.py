"""Arrow's arrays as a data frame, with the caller's own index, column types and CRS."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyproj
import shapely

from ._inputs import Frame, heading
from ._readings import Clock

if TYPE_CHECKING:
    from ._native import _Column, _Frame

NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
OFFSET = re.compile(r"T.*(Z|[+-]\d\d:?\d\d)$")


def data_frame(made: _Frame, samples: Frame | None, crs: pyproj.CRS | None, clock: Clock) -> pd.DataFrame:
    rows = None if made["rows"] is None or samples is None else made["rows"].to_numpy()
    labels, columns = [], []
    for column in made["columns"]:
        if column["source"] is None or samples is None:
            labels.append(column["name"])
            columns.append(series(column, clock))
        elif (position := samples.positions[column["source"]]) is not None:
            label = samples.original.columns[position]
            labels.append(label if heading(label) == column["name"] else column["name"])
            columns.append(samples.original.iloc[:, position].take(rows).reset_index(drop=True))
    frame = pd.concat(columns, axis=1, ignore_index=True) if columns else pd.DataFrame()
    frame.columns = pd.Index(labels)
    if made["geometry"] is not None:
        name = samples.geometry_name if samples is not None and rows is not None else "geometry"
        while name in labels:
            name = f"{name}_"
        frame[name] = gpd.array.GeometryArray(shapes(*made["geometry"]), crs=crs)
        frame = gpd.GeoDataFrame(frame, geometry=name)
    if samples is not None and rows is not None:
        index = samples.original.index
        frame.index = index if np.array_equal(rows, np.arange(len(index))) else index.take(rows)
    return frame


def series(column: _Column, clock: Clock) -> pd.Series:
    cells = column["cells"]
    if column["is_time"]:
        made = times(cells.to_pandas())
        return pd.Series(clock.in_zone(made) if isinstance(made, pd.DatetimeIndex) else made)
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


def own_crs(definition: str | None, systems: Sequence[pyproj.CRS]) -> pyproj.CRS | None:
    """The first of the caller's that this is, or is the horizontal part of."""
    if definition is None:
        return None
    crs = pyproj.CRS(definition)
    flat = (each.to_2d() if len(each.axis_info) > 2 else each for each in systems)
    return next((each for each, part in zip(systems, flat) if crs.equals(part, ignore_axis_order=True)), crs)


def by_time(frame: pd.DataFrame, clock: Clock) -> pd.DataFrame:
    index = pd.Index(frame["time"]) if frame["time"].dtype.kind == "M" else times(frame["time"])
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans:
        return frame
    return frame.drop(columns="time").set_axis(clock.as_index(index))
