"""Hands a raster layer to the program as a file that it can read."""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsRasterLayer

from .arguments import absolute, crs_text
from .layers import unused_file

# The program reads ESRI ASCII, and GeoTIFF with these kinds of compression.
COMPRESSIONS = {None, "LZW", "DEFLATE", "PACKBITS"}


class Grid:
    """What is needed of a layer. It is taken on the main thread, to which the layer belongs."""

    def __init__(self, layer: QgsRasterLayer | None) -> None:
        self.source = self.name = self.crs = self.fault = ""
        if layer is None or layer.providerType() != "gdal" or layer.bandCount() != 1:
            self.fault = "must be a file with one band of heights, not a picture or a map."
        elif layer.dataProvider().userNoDataValues(1):
            self.fault = "has a no-data value that is set only in QGIS. Export the layer with it, and use that file."
        else:
            self.source, self.name = layer.source(), layer.name()
            self.crs = crs_text(layer.crs()) if layer.crs().isValid() else ""

    def file(self, folder: Path, feedback: QgsProcessingFeedback) -> str:
        grid = gdal.Open(self.source)
        is_plain = grid.GetDriver().ShortName in {"GTiff", "AAIGrid"} and Path(self.source).is_file()
        if is_plain and grid.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE") in COMPRESSIONS:
            return absolute(self.source)
        feedback.setProgressText(f"Exporting {self.name}")
        path = unused_file(folder, self.name, ".tif")
        options = ["TILED=YES", "BIGTIFF=IF_SAFER"]
        copy = gdal.Translate(str(path), grid, creationOptions=options, callback=lambda *_: not feedback.isCanceled())
        if copy is None and not feedback.isCanceled():
            raise QgsProcessingException(f"{self.name} could not be exported: {gdal.GetLastErrorMsg()}")
        del copy  # This closes the file.
        return path.name
