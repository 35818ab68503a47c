"""Hands QGIS layers to the program as files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

TABLES = {".csv", ".tsv", ".txt", ".xlsx"}
# How much of what is left of the progress bar a large export takes.
EXPORT_SHARE = 0.4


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


def unused_file(folder: Path, layer_name: str, suffix: str) -> Path:
    """Named after the layer, so that the program's messages name it too."""
    stem = re.sub(r"[^\w-]+", "_", layer_name)[:60] or "layer"
    # Windows keeps these names for devices.
    if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem.lower()):
        stem += "_"
    while (folder / f"{stem}{suffix}").exists():
        stem += "_"
    return folder / f"{stem}{suffix}"


def export(
    source: QgsProcessingFeatureSource, folder: Path, context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> Stored:
    """Writes a GeoPackage, and gives its name within the folder."""
    path = unused_file(folder, source.sourceName(), ".gpkg")
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", "features"
    # Under the usual key, a column named fid would have to be unique, and would reorder the rows.
    options.layerOptions = ["FID=thiessen_row", "GEOMETRY_NAME=thiessen_shape", "SPATIAL_INDEX=NO"]
    shape_type = QgsWkbTypes.linearType(source.wkbType())
    writer = QgsVectorFileWriter.create(
        str(path), source.fields(), shape_type, source.sourceCrs(), context.transformContext(), options
    )
    feedback.setProgressText(f"Exporting {source.sourceName()}")
    start, count = feedback.progress(), max(source.featureCount(), 1)
    # The program repairs invalid boundaries itself, and says where.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    try:
        for row, feature in enumerate(source.getFeatures(QgsFeatureRequest(), unchecked)):
            if feedback.isCanceled():
                break
            if row % 1000 == 999:
                feedback.setProgress(start + EXPORT_SHARE * (100 - start) * min(row / count, 1))
            shape = feature.geometry()
            if QgsWkbTypes.isCurvedType(shape.wkbType()):
                shape.convertToStraightSegment()
                feature.setGeometry(shape)
            if writer.hasError() or not writer.addFeature(feature):
                raise QgsProcessingException(f"{source.sourceName()} could not be exported: {writer.errorMessage()}")
    finally:
        del writer  # This closes the file.
    return Stored(path.name)
