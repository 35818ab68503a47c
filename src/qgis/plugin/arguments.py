"""Turns the values of one run's parameters into the program's arguments."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProperty,
)

from .commands import Option
from .roles import LOCAL_GRID
from .tasks import Task


def crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    # A USER code means nothing outside this copy of QGIS.
    if crs.authid() and not crs.authid().startswith("USER:"):
        return crs.authid()
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)


def absolute(path: str) -> str:
    """The program runs in a folder of its own."""
    return str(Path(path).absolute())


class Values:
    """The parameters of one run."""

    def __init__(
        self, algorithm: QgsProcessingAlgorithm, task: Task, given: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self.algorithm, self.task, self.given, self.context = algorithm, task, given, context
        self.options = task.offered()

    def read(self, kind: str, key: str, *more: object) -> Any:
        """A parameter's value by way of `parameterAs<kind>`."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.given, key, self.context, *more)

    def evaluated(self, value: Any) -> Any:
        return value.value(self.context.expressionContext())[0] if isinstance(value, QgsProperty) else value

    def is_given(self, key: str) -> bool:
        # Dialogs pass an empty field as a null QVariant, which equals None without being it.
        return self.evaluated(self.given.get(key)) not in (None, "", [])

    def given_of_type(self, *types: str) -> list[Option]:
        given = [option for option in self.options.values() if self.is_given(option.key)]
        return [option for option in given if self.algorithm.parameterDefinition(option.key).type() in types]

    def is_local(self) -> bool:
        return self.read("Boolean", LOCAL_GRID.key)

    def arguments(self) -> list[str]:
        """All but the files. Each is one word, so that no value can be taken for an option."""
        plain = [option for option in self.options.values() if option.kind != "path" and option != LOCAL_GRID]
        texts = {option.name: self.texts(option) for option in plain}
        texts.update({name: [value] for name, value in self.task.implied.items() if not texts.get(name)})
        # It goes with the output, which may name its layer in other ways.
        texts.pop("output-layer", None)
        if self.is_local():
            texts["crs"] = ["local"]
        elif "input" not in self.options and texts["extent"] and not texts["crs"] and self.extent_crs().isValid():
            texts["crs"] = [crs_text(self.extent_crs())]
        return [
            f"--{name}" if self.task.options[name].kind == "switch" else f"--{name}={text}"
            for name, values in texts.items()
            for text in values
            # Some options are refused where they have no effect, even at their default.
            if text != self.task.options[name].default
        ]

    def texts(self, option: Option) -> list[str]:
        key = option.key
        if not self.is_given(key):
            return []
        kind = self.algorithm.parameterDefinition(key).type()
        if kind == "boolean":
            return ["true"] if self.read("Boolean", key) else []
        if kind == "number":
            return [repr(self.read("Double", key)) if option.kind == "number" else str(self.read("Int", key))]
        if kind == "crs":
            crs = self.read("Crs", key)
            if crs.isValid():
                return [crs_text(crs)]
            return [absolute(line) if line.lower().endswith(".prj") else line for line in self.lines(key)]
        if kind == "extent":
            box = self.read("Extent", key, self.extent_crs())
            return [f"{box.xMinimum()!r},{box.yMinimum()!r},{box.xMaximum()!r},{box.yMaximum()!r}"]
        if kind == "field" and option.repeatable:
            return self.read("Strings" if hasattr(self.algorithm, "parameterAsStrings") else "Fields", key)
        return self.lines(key) if option.repeatable else [self.read("String", key)]

    def lines(self, key: str) -> list[str]:
        return [line.strip() for line in self.read("String", key).splitlines() if line.strip()]

    def extent_crs(self) -> QgsCoordinateReferenceSystem:
        """The CRS in which the program reads the extent: the samples', where there are any."""
        if self.is_local():
            return QgsCoordinateReferenceSystem()
        if self.is_given("CRS"):
            return self.read("Crs", "CRS")
        if self.is_given("INPUT"):
            return self.read("Source", "INPUT").sourceCrs()
        if "input" in self.options:
            # Weather services give their gauges' positions in degrees.
            return QgsCoordinateReferenceSystem("EPSG:4326")
        return self.read("ExtentCrs", "EXTENT")
