"""The commands of the thiessen program as QGIS Processing algorithms."""

from pathlib import Path

from . import package
from .provider import Plugin


def classFactory(_iface: object) -> Plugin:
    return Plugin()


def __getattr__(name: str) -> object:
    """So that `thiessen.polygons` works in QGIS's console, if the wheel is installed too."""
    # While the plugin loads, Python asks for its modules in this way.
    if not name.startswith("_") and not Path(__file__).with_name(f"{name}.py").exists():
        found = package.installed()
        if found and name in found.__all__:
            return getattr(found, name)
    raise AttributeError(f"this is the QGIS plugin thiessen, and no wheel of that name offers {name!r}")
