"""Has results loaded into the project with their style, and layers that they replace brought up to date."""

from __future__ import annotations

from pathlib import Path
from typing import ClassVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingUtils,
    QgsRuleBasedRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QThread

from . import layers
from .destinations import Destination

# The program writes these, but they are no vector layers to QGIS.
NOT_LAYERS = {".dat", ".gslib", ".geoeas", ".out", ".gal", ".png", ".svg"}


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Processing loads results without their default style, so this applies it."""

    # QGIS holds no reference that would keep the Python half of a post-processor alive.
    waiting: ClassVar[list[Styler]] = []

    def __init__(self, is_findings: bool) -> None:
        super().__init__()
        self.is_findings = is_findings
        Styler.waiting.append(self)

    def postProcessLayer(self, layer: QgsVectorLayer, _context: object, _feedback: object) -> None:
        # QGIS reports errors for GeoPackage's own way of saying that there is no CRS, but not for having none.
        if layer.crs().description().lower().startswith("undefined"):
            layer.setCrs(QgsCoordinateReferenceSystem())
        if self.is_findings and layer.isSpatial():
            ring_and_name(layer)
        else:
            layer.loadDefaultStyle()
        layer.triggerRepaint()
        Styler.waiting.remove(self)


def ring_and_name(layer: QgsVectorLayer) -> None:
    """Notes are left undrawn until they are ticked, as they may be about every sample."""
    rules = QgsRuleBasedRenderer.Rule(None)
    for label, test, colour in ("Warnings and errors", "!=", "215,25,28"), ("Notes", "=", "110,110,110"):
        ring = {"color": "0,0,0,0", "outline_color": colour, "outline_width": "0.6", "size": "5"}
        rule = QgsRuleBasedRenderer.Rule(QgsMarkerSymbol.createSimple(ring), 0, 0, f"severity {test} 'note'", label)
        rule.setActive(label != "Notes")
        rules.appendChild(rule)
    layer.setRenderer(QgsRuleBasedRenderer(rules))
    text = QgsPalLayerSettings()
    text.fieldName, text.dist = "item", 3
    layer.setLabeling(QgsVectorLayerSimpleLabeling(text))
    layer.setLabelsEnabled(True)
    layer.setDisplayExpression("message")


def load(destination: Destination, label: str, context: QgsProcessingContext) -> None:
    if destination.project is None or Path(destination.target.path).suffix.lower() in NOT_LAYERS:
        return
    hint = QgsProcessingUtils.LayerHint.Vector
    details = QgsProcessingContext.LayerDetails(
        destination.title or label, destination.project, destination.option.key, hint
    )
    details.forceName = destination.is_temporary
    context.addLayerToLoadOnCompletion(destination.uri, details)
    context.layerToLoadOnCompletionDetails(destination.uri).setPostProcessor(
        Styler(destination.option.name == "findings")
    )


def open_layers(context: QgsProcessingContext) -> list[QgsVectorLayer]:
    """The project's vector layers; none from another thread than theirs, on which a model may run."""
    project = context.project()
    if project is None or project.thread() != QThread.currentThread():
        return []
    return [layer for layer in project.mapLayers().values() if isinstance(layer, QgsVectorLayer)]


def refresh(written: list[Destination], context: QgsProcessingContext) -> None:
    for layer in open_layers(context):
        if any(each.target.overlaps(layers.origin(layer)) for each in written):
            layer.reload()
            layer.updateExtents()
            layer.triggerRepaint()
