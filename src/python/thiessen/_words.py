"""Python's values as the words that the command's own parsers read."""

from __future__ import annotations

import datetime
import decimal
import math
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._commands import Option
from ._findings import CallError

DURATIONS = {"d": 86400, "h": 3600, "min": 60}
NAMING_COLUMNS = ("value", "where")


def refuse(option: Option, wanted: str, value: object) -> CallError:
    shown = repr(value) if len(repr(value)) <= 40 else f"a {type(value).__name__}"
    return CallError(f"`{option.keyword}` takes {wanted}, but was given {shown}", option.keyword)


def is_flag(value: object) -> bool:
    return isinstance(value, (bool, np.bool_))


def is_several(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def file_path(value: str | os.PathLike[str]) -> str:
    return os.path.expanduser(os.fsdecode(value))


def words(option: Option, value: Any) -> list[str]:
    if option.kind in ("path", "product") and isinstance(value, (str, os.PathLike)):
        return [file_path(value)]
    if isinstance(value, pd.Series) and option.name in NAMING_COLUMNS and value.dtype.kind in "biuf":
        raise refuse(option, "names of columns, not their cells", value)
    if isinstance(value, str):
        return value.split(",") if option.splits else [value]
    if option.is_mapping and hasattr(value, "items"):
        if not option.repeats:
            raise refuse(option, "one value", value)
        pairs = [(name, each) for name, cells in value.items() for each in (cells if is_several(cells) else [cells])]
        if {name for name, _ in pairs} != {name for name, _ in value.items()}:
            raise refuse(option, "a value for each name", value)
        return [pair(option, name, each) for name, each in pairs]
    if not is_several(value) or option.form == "CRS":
        return [word(option, value)]
    # A set has no order, so the same call could give different results.
    if isinstance(value, (Mapping, set, frozenset)) or getattr(value, "ndim", 1) > 1:
        raise refuse(option, "a list or a tuple" if option.repeats else "one value", value)
    if option.kind in ("numbers", "steps"):
        return [(":" if option.kind == "steps" else ",").join(word(option, each) for each in value)]
    if not option.repeats:
        raise refuse(option, "one value", value)
    return [pair(option, *each) if is_pair(option, each) else word(option, each) for each in value]


def is_pair(option: Option, value: object) -> bool:
    return option.is_mapping and isinstance(value, (tuple, list)) and len(value) == 2


def pair(option: Option, name: object, value: object) -> str:
    if "=" in str(name):
        raise refuse(option, 'names without "="', name)
    return f"{name}={str(value).lower() if is_flag(value) else word(option, value)}"


def word(option: Option, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if option.kind in ("path", "product"):
        raise refuse(option, "a path", value)
    if option.form == "CRS":
        if hasattr(value, "to_wkt"):
            return definition(value)
        if isinstance(value, numbers.Integral) and not is_flag(value):
            return f"EPSG:{value}"
        raise refuse(option, 'a pyproj CRS, an EPSG code or "local"', value)
    if isinstance(value, (pd.offsets.Tick, pd.offsets.Day)):
        value = pd.Timedelta(value.nanos)
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, datetime.timedelta) and option.form.startswith("DURATION"):
        seconds = value.total_seconds()
        whole = (f"{seconds / size:.0f}{unit}" for unit, size in DURATIONS.items() if seconds % size == 0)
        return next(whole, f"{seconds:g}s")
    if isinstance(value, datetime.time) and option.form == "HH:MM":
        return value.isoformat("minutes" if value.second == value.microsecond == 0 else "auto")
    if isinstance(value, datetime.date) and option.name == "where":
        return value.isoformat()
    if is_flag(value) or not isinstance(value, (numbers.Real, decimal.Decimal)):
        raise refuse(option, "a number" if option.kind in ("integer", "number") else "text or a number", value)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if option.name == "trim" and math.isinf(value):
        return repr(math.copysign(sys.float_info.max, value))
    # The shortest digits that read back as the same number, and 3 for 3.0.
    return np.format_float_positional(value if isinstance(value, np.floating) else float(value), trim="-")


def definition(crs: Any) -> str:
    return str(crs.to_wkt())
