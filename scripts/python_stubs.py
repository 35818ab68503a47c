"""Writes the Python package's type stubs, from the functions of an installed wheel."""

import importlib
import inspect
import subprocess
import sys
from pathlib import Path

STUBS = Path(__file__).parents[1] / "src/python/thiessen/__init__.pyi"
PREAMBLE = """\
# Written by `make stubs`.
import os
from collections.abc import Callable, Mapping, Sequence
from datetime import time, timedelta
from typing import Any, Literal

import pandas
import pyproj
import shapely
from typing_extensions import TypeAlias

from ._findings import Finding as Finding
from ._findings import InputError as InputError
from ._findings import InternalError as InternalError
from ._findings import ThiessenWarning as ThiessenWarning
from ._result import Result as Result

__version__: str
FilePath: TypeAlias = str | os.PathLike[str]
Input: TypeAlias = FilePath | pandas.DataFrame | pandas.Series | shapely.Geometry | Sequence[shapely.Geometry]
Crs: TypeAlias = pyproj.CRS | int | FilePath
"""


def declared(parameter: inspect.Parameter) -> str:
    default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
    return f"{parameter.name}: {parameter.annotation}{default}"


def main() -> None:
    package, parts = importlib.import_module("thiessen"), [PREAMBLE]
    for function in filter(inspect.isfunction, (getattr(package, name) for name in package.__all__)):
        parameters = inspect.signature(function).parameters.values()
        first = [declared(each) for each in parameters if each.kind != each.KEYWORD_ONLY]
        keywords = [declared(each) for each in parameters if each.kind == each.KEYWORD_ONLY]
        about = str(function.__doc__).splitlines()[0]
        parts.append(f'def {function.__name__}({", ".join([*first, "*", *keywords])}) -> Result:\n    """{about}"""\n')
    STUBS.write_text("\n".join(parts), encoding="utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", STUBS], check=True)


if __name__ == "__main__":
    main()
