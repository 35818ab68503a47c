"""Puts the algorithms in the Processing toolbox, and the program's path in its settings."""

from __future__ import annotations

from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingOutputLayerDefinition, QgsProcessingProvider, QgsVectorFileWriter
from qgis.PyQt.QtGui import QIcon

from .algorithm import ICON, Algorithm
from .commands import DESCRIBED
from .destinations import NO_DATABASES, is_package, parse
from .installation import SETTING
from .tasks import TASKS


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "thiessen"

    def name(self) -> str:
        return "Thiessen"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        label = "Path of the thiessen program (empty for the plugin's own)"
        ProcessingConfig.addSetting(Setting(self.name(), SETTING, label, "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(SETTING)

    def loadAlgorithms(self) -> None:
        for task in TASKS:
            self.addAlgorithm(Algorithm(task))

    def versionInfo(self) -> str:
        return DESCRIBED["version"]

    def supportsNonFileBasedOutput(self) -> bool:
        # This is what puts "Save to GeoPackage" in an output's menu.
        return True

    def isSupportedOutputValue(self, value: Any, parameter: object, context: object) -> tuple[bool, str]:
        text = value.sink.staticValue() if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        if isinstance(text, str) and not text.startswith("memory:"):
            target = parse(text)
            if target is None or is_package(target.path):
                return target is not None, NO_DATABASES if target is None else ""
        return super().isSupportedOutputValue(value, parameter, context)

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        # Not every build of QGIS can open Parquet.
        parquet = ["parquet"] if "parquet" in QgsVectorFileWriter.supportedFormatExtensions() else []
        return ["gpkg", "shp", "geojson", "csv", "xlsx", "kmz", "kml", "dxf", *parquet, "dat", "png", "svg"]


class Plugin:
    def __init__(self) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
