"""The caller's data frames and geometry as Arrow's arrays."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from ._findings import CallError, InputError
from ._words import definition

ARROW_FAILURES = (pa.ArrowException, OverflowError, TypeError, ValueError)


@dataclasses.dataclass
class Frame:
    """The native module reads the first five."""

    name: str
    columns: pa.RecordBatch
    geometry: pa.RecordBatch | None
    crs: str | None
    is_samples: bool
    original: pd.DataFrame
    """A copy, so that a later change to the caller's does not reach a result."""
    positions: list[int | None]
    """Where each of `columns` is in the original. None for a level of its index."""
    own_crs: Any
    geometry_name: Hashable


def as_frame(name: str, value: Any) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value.copy()
    if isinstance(value, Mapping) and value and all(isinstance(each, pd.Series) for each in value.values()):
        return pd.DataFrame(value, copy=True)
    if isinstance(value, pd.Series):
        if value.dtype == object and isinstance(value.get("geometry"), shapely.Geometry) and not holds_geometry(value):
            raise CallError(f"`{name}` was given one row, which has no CRS; take it as a frame, by .iloc[[n]]", name)
        unnamed = "geometry" if isinstance(value.dtype, gpd.array.GeometryDtype) else "value"
        return pd.DataFrame({unnamed if value.name is None else value.name: value.array.copy()}, value.index)
    if isinstance(value, shapely.Geometry):
        # As samples, the parts of a multi-point are meant one by one.
        value = list(value.geoms) if isinstance(value, shapely.MultiPoint) else [value]
    if isinstance(value, (list, tuple, np.ndarray, gpd.array.GeometryArray)) and holds_geometry(pd.Series(list(value))):
        return gpd.GeoDataFrame(geometry=value).copy()
    wanted = "a path, a data frame or shapely's geometry"
    raise CallError(f"`{name}` takes {wanted}, but was given a {type(value).__name__}", name)


def holds_geometry(column: pd.Series) -> bool:
    if column.dtype != object:
        return isinstance(column.dtype, gpd.array.GeometryDtype)
    filled = column.dropna()
    return len(filled) > 0 and all(isinstance(cell, shapely.Geometry) for cell in filled)


def geometry_position(frame: pd.DataFrame) -> int | None:
    """That of the active geometry, or else of the only column that has any."""
    found = [at for at in range(frame.shape[1]) if holds_geometry(frame.iloc[:, at])]
    active = [at for at in found if frame.columns[at] == getattr(frame, "_geometry_column_name", None)]
    return active[0] if active else found[0] if len(found) == 1 else None


def prepared(name: str, value: object, is_samples: bool) -> Frame:
    frame = as_frame(name, value)
    if isinstance(frame.columns, pd.MultiIndex):
        raise InputError(f"`{name}` has headings of {frame.columns.nlevels} levels; flatten them to one", name)
    at = geometry_position(frame)
    if at is not None and len(frame) == 0:
        raise InputError(f"{name}: there are no rows in it", name)
    positions: list[int | None] = [each for each in range(frame.shape[1]) if each != at]
    levels = index_columns(frame)
    names = [*levels, *(heading(frame.columns[each]) for each in positions)]
    arrays = [cells(each) for each in [*levels.values(), *(frame.iloc[:, each] for each in positions)]]
    shapes = None if at is None else gpd.GeoSeries(frame.iloc[:, at]).array
    crs = None if shapes is None else shapes.crs
    return Frame(
        name=name,
        columns=pa.RecordBatch.from_arrays(arrays, names),
        geometry=None if shapes is None else geometry(np.asarray(shapes)),
        crs=crs and definition(crs),
        is_samples=is_samples,
        original=frame,
        positions=[*(None for _ in levels), *positions],
        own_crs=crs,
        geometry_name="geometry" if at is None else frame.columns[at],
    )


def heading(label: Hashable) -> str:
    """A pivot on ids with a gap among them heads its columns 1.0, 2.0 and so on."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def levels_of(frame: pd.DataFrame) -> list[pd.Index]:
    return [frame.index.get_level_values(number) for number in range(frame.index.nlevels)]


def index_columns(frame: pd.DataFrame) -> dict[str, pd.Index]:
    """An index that says more than the number of a row is read as columns, since it may hold the ids or times."""
    taken, columns = set(map(heading, frame.columns)), {}
    for label, level in zip(frame.index.names, levels_of(frame)):
        if label is not None and str(label) not in taken:
            name = str(label)
        elif label is None and not pd.api.types.is_integer_dtype(level.dtype):
            name = "time" if isinstance(level, (pd.DatetimeIndex, pd.PeriodIndex)) else "index"
            while name in taken:
                name += "_"
        else:
            continue
        taken.add(name)
        columns[name] = level
    return columns


def geometry(shapes: np.ndarray) -> pa.RecordBatch:
    # Points are far quicker as three columns than as WKB.
    if (shapely.get_type_id(shapes) == shapely.GeometryType.POINT).all():
        places = shapely.get_coordinates(shapes, include_z=True)
        if len(places) == len(shapes):
            return pa.RecordBatch.from_arrays([pa.array(axis) for axis in places.T], ["x", "y", "z"])
    return pa.RecordBatch.from_arrays([pa.array(shapely.to_wkb(shapes), pa.large_binary())], ["wkb"])


def cells(column: pd.Series | pd.Index) -> pa.Array:
    """In one of the few types that the native module reads. Any other type goes as its text."""
    if isinstance(column.dtype, pd.SparseDtype):
        column = pd.Series(np.asarray(column))
    elif isinstance(column.dtype, pd.PeriodDtype) and column.dtype.freq.rule_code[0] in "QW":
        column = pd.PeriodIndex(column).start_time
    try:
        array = pa.array(column, from_pandas=True)
        array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
        array = array.dictionary_decode() if pa.types.is_dictionary(array.type) else array
        widest = widest_type(array.type)
        if widest is not None:
            # Arrow's own cast of a decimal does not always give the nearest float.
            return (array.cast(pa.string()) if pa.types.is_decimal(array.type) else array).cast(widest)
    except ARROW_FAILURES:
        pass
    texts = [None if is_missing else str(cell) for cell, is_missing in zip(column, pd.isna(column))]
    return pa.array([text and text.encode(errors="replace").decode() for text in texts], pa.large_string())


def widest_type(given: pa.DataType) -> pa.DataType | None:
    kinds = pa.types
    if kinds.is_boolean(given) or kinds.is_timestamp(given) or given in (pa.float32(), pa.float64()):
        return given
    widest = [
        (kinds.is_integer(given), pa.int64()),
        (kinds.is_decimal(given), pa.float64()),
        (kinds.is_float16(given), pa.float32()),
        (kinds.is_date(given), pa.date32()),
        (kinds.is_string(given) or kinds.is_large_string(given), pa.large_string()),
        (kinds.is_binary(given) or kinds.is_large_binary(given), pa.large_binary()),
        (kinds.is_null(given), pa.float64()),
    ]
    return next((each for fits, each in widest if fits), None)
