"""Inverse distance, heights, validation and maxima by way of the plugin."""

import json

import numpy as np
import pytest
from osgeo import gdal, osr
from pytest import approx
from qgis.core import QgsProcessingException, QgsProject, QgsRasterLayer
from support import TEMPORARY, Log, column, memory_layer, run, table

EAST, NORTH = 400_000, 6_600_000


def rainfall(log=None, **parameters):
    """Two gauges that split a square at 40 m of its 100."""
    rows = [(f"Point({EAST + x} {NORTH + 50})", *rest) for x, *rest in [(20, "a", 100, 500), (60, "b", 500, 1000)]]
    gauges = memory_layer("Point", ["id:string", "level:double", "normal:double"], rows)
    series = table(["date:string", "a:double", "b:double"], ("2024-01-01", 10, 20), ("2024-01-02", 5, None))
    extent = f"{EAST},{EAST + 100},{NORTH},{NORTH + 100}"
    return run("rainfall", log, INPUT=gauges, SERIES=series, EXTENT=extent, **parameters)


def hillside(path, driver, options=(), bands=1):
    """Heights are ten times the distance from the square's west side."""
    grid = gdal.GetDriverByName("MEM").Create("", 10, 10, bands, gdal.GDT_Float32)
    grid.SetGeoTransform([EAST, 10, 0, NORTH + 100, 0, -10])
    system = osr.SpatialReference()
    system.ImportFromEPSG(28351)
    grid.SetProjection(system.ExportToWkt())
    grid.GetRasterBand(1).WriteArray(np.tile(np.arange(50, 1000, 100), (10, 1)))
    gdal.Translate(str(path), grid, format=driver, creationOptions=list(options))
    return QgsProject.instance().addMapLayer(QgsRasterLayer(str(path), "hill side"))


@pytest.mark.parametrize(
    ("name", "driver", "options"),
    [("a.tif", "GTiff", []), ("a.tif", "GTiff", ["COMPRESS=ZSTD"]), ("a.asc", "AAIGrid", []), ("a.img", "HFA", [])],
)
def test_any_raster_layer_gives_the_heights(tmp_path, name, driver, options):
    log = Log()
    outputs = rainfall(log, DEM=hillside(tmp_path / name, driver, options), GRADIENT=10, Z="level")
    assert column(outputs["OUTPUT"], "mean") == approx([0.4 * 11 + 0.6 * 24, 7])
    assert any("above its highest gauge" in warning for warning in log.warnings)
    assert any(line.startswith("Heights: mean height: 500") for line in log.lines)


def test_a_picture_and_a_gradient_without_a_grid_are_refused_in_the_dialogs_words(tmp_path):
    with pytest.raises(QgsProcessingException, match='"Elevation grid" must be a file with one band'):
        rainfall(DEM=hillside(tmp_path / "a.tif", "GTiff", bands=3))
    with pytest.raises(QgsProcessingException, match='"Rain gradient" needs "Elevation grid"'):
        rainfall(GRADIENT=5)


def test_validation_and_maxima_come_back_as_tables():
    log = Log()
    options = {"METHOD": "idw", "INDEX": "normal,1000", "DURATIONS": "1d,2d"}
    outputs = rainfall(log, VALIDATE=TEMPORARY, MAXIMA=TEMPORARY, **options)
    assert column(outputs["OUTPUT"], "mean") == approx([20, 10])
    assert column(outputs["VALIDATE"], "bias") == approx([10, -10])
    assert column(outputs["MAXIMA"], "depth") == approx([20, 30])
    assert len(json.loads(outputs["SUMMARY"])["validation"]) == 3
    assert any("leave-one-out RMSE" in line for line in log.lines)
    assert any(line.startswith("Maxima: duration: 2d; greatest: 30") for line in log.lines)
