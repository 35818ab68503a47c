"""Turns the values of one run's parameters into the program's arguments."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProperty,
)

from .commands import Command, Option
from .parameters import LOCAL_GRID


def crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    # A USER code means nothing outside this copy of QGIS.
    if crs.authid() and not crs.authid().startswith("USER:"):
        return crs.authid()
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)


class Values:
    """The parameters of one run."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, given: dict[str, Any], context: QgsProcessingContext) -> None:
        self.algorithm, self.given, self.context = algorithm, given, context

    def read(self, kind: str, key: str, *more: object) -> Any:
        """A parameter's value by way of `parameterAs<kind>`."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.given, key, self.context, *more)

    def is_given(self, key: str) -> bool:
        value = self.given.get(key)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        # Dialogs pass an empty field as a null QVariant, which equals None without being it.
        return value not in (None, "", [])

    def arguments(self, command: Command) -> list[str]:
        """All but the files. Each is one word, so that no value can be taken for an option."""
        texts = {option.name: self.texts(option) for option in command.offered() if option.kind != "path"}
        if self.read("Boolean", LOCAL_GRID):
            texts["crs"] = ["local"]
        elif "input" not in command.options and texts["extent"] and not texts["crs"] and self.extent_crs().isValid():
            texts["crs"] = [crs_text(self.extent_crs())]
        return [
            f"--{name}" if command.options[name].kind == "switch" else f"--{name}={text}"
            for name, values in texts.items()
            for text in values
            # Some options are refused where they have no effect, even at their default.
            if text != command.options[name].default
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
            return [crs_text(crs)] if crs.isValid() else self.lines(key)
        if kind == "extent":
            box = self.read("Extent", key, self.extent_crs())
            return [f"{box.xMinimum()!r},{box.yMinimum()!r},{box.xMaximum()!r},{box.yMaximum()!r}"]
        if kind == "field" and option.repeatable:
            return self.read("Fields", key)
        return self.lines(key) if option.repeatable else [self.read("String", key)]

    def lines(self, key: str) -> list[str]:
        return [line.strip() for line in self.read("String", key).splitlines() if line.strip()]

    def extent_crs(self) -> QgsCoordinateReferenceSystem:
        """The CRS in which the program reads the extent: the samples', where there are any."""
        if self.read("Boolean", LOCAL_GRID):
            return QgsCoordinateReferenceSystem()
        if self.is_given("CRS"):
            return self.read("Crs", "CRS")
        if self.is_given("INPUT"):
            return self.read("Source", "INPUT").sourceCrs()
        if self.algorithm.parameterDefinition("INPUT"):
            # Weather services give their gauges' positions in degrees.
            return QgsCoordinateReferenceSystem("EPSG:4326")
        return self.read("ExtentCrs", "EXTENT")
