"""Thiessen (Voronoi) polygons and area weights, from data frames or files.

There is a function for each analysis command, and each gives a `Result`:

    result = thiessen.decluster(holes, boundary=lease, value="au")
    holes.join(result.data["weight"])
"""

from . import _functions
from ._findings import Finding, InputError, InternalError, ThiessenWarning
from ._native import VERSION
from ._result import Result

__version__ = VERSION
_FUNCTIONS = _functions.define()
globals().update(_FUNCTIONS)
__all__ = ["Finding", "InputError", "InternalError", "Result", "ThiessenWarning"]
for _name in __all__:
    globals()[_name].__module__ = __name__
__all__ += _FUNCTIONS
