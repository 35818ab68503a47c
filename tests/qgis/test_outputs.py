"""What the command writes, as QGIS sees it."""

import pytest
from qgis.core import QgsFeatureSource, QgsMapRendererSequentialJob, QgsMapSettings, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QSize

LEASE_BOX = QgsRectangle(352_000, 6_598_000, 354_400, 6_599_800)
LEASE_AREA = 2400 * 900 + 1000 * 900


@pytest.fixture
def write(thiessen, demo):
    def run(command, path):
        name, *options = command.split()
        thiessen(name, demo / "drillholes.csv", "-b", demo / "lease.geojson", *options, "-o", path)
        return str(path)

    return run


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson"])
def test_polygons_open_in_place_and_coloured_by_weight(write, tmp_path, extension):
    layer = QgsVectorLayer(write("polygons", tmp_path / f"cells.{extension}"))
    assert layer.crs().authid() == "EPSG:28351"
    assert layer.extent() == LEASE_BOX
    cells = list(layer.getFeatures())
    assert all(cell.geometry().isGeosValid() for cell in cells)
    assert [cell["weight"] for cell in cells] == pytest.approx([cell.geometry().area() / LEASE_AREA for cell in cells])

    renderer = layer.renderer()
    assert (renderer.type(), renderer.classAttribute()) == ("graduatedSymbol", "weight")
    assert all(renderer.symbolForValue(cell["weight"]) is not None for cell in cells)
    assert len({renderer.symbolForValue(cell["weight"]).color().name() for cell in cells}) >= 4

    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setExtent(LEASE_BOX)
    settings.setOutputSize(QSize(240, 180))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    in_lease, in_notch = (job.renderedImage().pixelColor(x, y).name() for x, y in [(20, 160), (200, 30)])
    assert in_notch == "#ffffff" != in_lease


def test_the_spatial_index_finds_what_a_scan_finds(write, tmp_path):
    layer = QgsVectorLayer(write("polygons", tmp_path / "cells.gpkg"))
    assert layer.hasSpatialIndex() == QgsFeatureSource.SpatialIndexPresence.SpatialIndexPresent
    window = QgsRectangle(352_300, 6_599_200, 352_500, 6_599_400)
    layer.selectByRect(window)
    scanned = {cell.id() for cell in layer.getFeatures() if cell.geometry().intersects(window)}
    assert set(layer.selectedFeatureIds()) == scanned
    assert len(scanned) > 10
