"""Hands QGIS layers to the program as files, and has its results loaded with their style."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from qgis.core import (
    QgsFeatureRequest,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

TABLES = {".csv", ".tsv", ".txt", ".xlsx"}


class Stored(NamedTuple):
    path: str
    layer_name: str | None = None

    def overlaps(self, other: Stored) -> bool:
        """Whether writing this would replace the other."""
        if not (Path(self.path).is_file() and Path(other.path).is_file() and Path(self.path).samefile(other.path)):
            return False
        return not (self.layer_name and other.layer_name) or self.layer_name.lower() == other.layer_name.lower()


def behind(value: object, context: QgsProcessingContext) -> tuple[QgsVectorLayer | None, bool]:
    """The layer that a parameter's value names, and whether all of its features are asked for."""
    is_whole = True
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        is_whole = not (value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", ""))
        value = value.source
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    if isinstance(value, str):
        value = QgsProcessingUtils.mapLayerFromString(value, context)
    return (value if isinstance(value, QgsVectorLayer) else None), is_whole


def address_parts(layer: QgsVectorLayer) -> dict[str, Any]:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return {key: part for key, part in parts.items() if part}


def origin(layer: QgsVectorLayer) -> Stored:
    """The file that a layer is read from; the path is empty if there is none."""
    parts = address_parts(layer)
    return Stored(parts.get("path", ""), parts.get("layerName"))


def drawing_layers(layer: QgsVectorLayer) -> list[str]:
    """The layers of a DXF that QGIS shows as this one."""
    column = layer.fields().indexOf("Layer") if layer.storageType() == "DXF" else -1
    return sorted(map(str, layer.uniqueValues(column))) if column >= 0 else []


def stored(layer: QgsVectorLayer) -> Stored | None:
    """The layer's own file, if the program would find in it just what QGIS shows."""
    provider = layer.dataProvider()
    if (
        provider.name() != "ogr"
        or layer.isModified()
        or layer.subsetString()
        or layer.fields().names() != provider.fields().names()
        or layer.crs() != provider.crs()
        or QgsWkbTypes.isCurvedType(layer.wkbType())
    ):
        return None
    file, layer_name = origin(layer)
    path = Path(file)
    if address_parts(layer).keys() - {"path", "layerName"} or not path.is_file():
        return None
    suffix = path.suffix.lower()
    if suffix in {".gpkg", ".xlsx"}:
        sublayers = provider.subLayerCount()
        return Stored(str(path.absolute()), layer_name) if layer_name or sublayers == 1 else None
    # Without a .cpg, the encoding is one that the user may have chosen in QGIS.
    if (suffix == ".shp" and path.with_suffix(".cpg").exists()) or (suffix in TABLES and not layer.isSpatial()):
        return Stored(str(path.absolute()))
    return None


def file_name(layer_name: str) -> str:
    return re.sub(r"[^\w-]+", "_", layer_name)[:60] or "layer"


def export(
    source: QgsProcessingFeatureSource, folder: Path, context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> Stored:
    """Writes a GeoPackage named after the layer, so that the program's messages name it too."""
    folder.mkdir()
    path = str(folder / f"{file_name(source.sourceName())}.gpkg")
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", "features"
    # Under the usual key, a column named fid would have to be unique, and would reorder the rows.
    options.layerOptions = ["FID=thiessen_row", "GEOMETRY_NAME=thiessen_shape", "SPATIAL_INDEX=NO"]
    shape_type = QgsWkbTypes.linearType(source.wkbType())
    writer = QgsVectorFileWriter.create(
        path, source.fields(), shape_type, source.sourceCrs(), context.transformContext(), options
    )
    # The program repairs invalid boundaries itself, and says where.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for feature in source.getFeatures(QgsFeatureRequest(), unchecked):
        if feedback.isCanceled():
            break
        shape = feature.geometry()
        if QgsWkbTypes.isCurvedType(shape.wkbType()):
            shape.convertToStraightSegment()
            feature.setGeometry(shape)
        if writer.hasError() or not writer.addFeature(feature):
            raise QgsProcessingException(f"{source.sourceName()} could not be exported: {writer.errorMessage()}")
    del writer  # This closes the file.
    return Stored(path)


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Processing loads results without their default style, so this applies it."""

    # QGIS holds no reference that would keep the Python half of a post-processor alive.
    waiting: ClassVar[list[Styler]] = []

    def postProcessLayer(self, layer: QgsMapLayer, _context: object, _feedback: object) -> None:
        layer.loadDefaultStyle()
        layer.triggerRepaint()
        Styler.waiting.remove(self)


def load_with_style(path: str, uri: str, context: QgsProcessingContext) -> None:
    """If the result at `path` is to be loaded, has it opened as `uri` and styled."""
    if not context.willLoadLayerOnCompletion(path):
        return
    if uri != path:
        loads = context.layersToLoadOnCompletion()
        loads[uri] = loads.pop(path)
        context.setLayersToLoadOnCompletion(loads)
    Styler.waiting.append(Styler())
    context.layerToLoadOnCompletionDetails(uri).setPostProcessor(Styler.waiting[-1])
