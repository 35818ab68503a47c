"""Finds the Python package, which has the plugin's name and is hidden by it inside QGIS."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path
from types import ModuleType

ALIAS = "_thiessen_package"


def installed() -> ModuleType | None:
    if ALIAS not in sys.modules:
        folders = (Path(entry, "thiessen") for entry in sys.path)
        folder = next((each for each in folders if (each / "_native.pyi").is_file()), None)
        spec = folder and importlib.util.spec_from_file_location(ALIAS, folder / "__init__.py")
        if not spec or not spec.loader:
            return None
        sys.modules[ALIAS] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[ALIAS])
        except BaseException:
            del sys.modules[ALIAS]
            raise
    return sys.modules[ALIAS]
