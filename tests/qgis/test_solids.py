"""Wireframes, surfaces and classes by way of the plugin, with grids that GDAL writes."""

import json
import math

import numpy as np
import pytest
from osgeo import gdal, osr
from pytest import approx
from qgis.core import QgsProcessingException, QgsVectorLayer
from support import Log, column, memory_layer, pair, results, run, square

EAST, NORTH = 400_000, 6_600_000
BOX = {"VALUE": "au", "Z": "z", "Z_RANGE": "0,999", "EXTENT": f"{EAST},{EAST + 200},{NORTH},{NORTH + 100}"}


def samples():
    return memory_layer("PointZ", ["au:double"], [(f"PointZ({EAST + x} {NORTH + 50} 5)", x) for x in (50, 150)])


def volume(log=None, **parameters):
    return results(run("decluster", log or Log(), INPUT=samples(), **parameters))[0]["volume"]


def slope(driver="MEM", path=""):
    """The plane z = 300 + x / 5 + y / 10 from the box's corner, in pixels of 10 m, which averages 325 over the box."""
    grid = gdal.GetDriverByName(driver).Create(str(path), 60, 50, 1, gdal.GDT_Float32)
    grid.SetGeoTransform([EAST - 200, 10, 0, NORTH + 300, 0, -10])
    system = osr.SpatialReference()
    system.ImportFromEPSG(28351)
    grid.SetSpatialRef(system)
    x, y = np.meshgrid(np.arange(-195, 400, 10), np.arange(295, -200, -10))
    grid.GetRasterBand(1).WriteArray(300 + x / 5 + y / 10)
    return grid


@pytest.mark.parametrize(
    "name, options",
    [
        ("dem.tif", ""),
        ("dem.asc", ""),
        ("dem.tif", "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co COMPRESS=DEFLATE -co PREDICTOR=3"),
        ("dem.tif", "-ot Float64 -co BIGTIFF=YES -co ENDIANNESS=BIG -co BLOCKYSIZE=7 -co COMPRESS=PACKBITS"),
        ("dem.tif", "-ot Int16 -scale 100 400 0 600 -a_scale 0.5 -a_offset 100 -co COMPRESS=LZW -co PREDICTOR=2"),
        ("dem.tif", "-mo AREA_OR_POINT=Point"),
        ("dem.tif", "-co PROFILE=BASELINE -co TFW=YES"),
        ("dem.tif", "-of COG"),
    ],
)
def test_a_grid_is_the_top_however_it_is_stored(tmp_path, name, options):
    gdal.Translate(str(tmp_path / name), slope(), options=options)
    assert volume(TOP_FILE=str(tmp_path / name), **BOX) == approx(325 * 200 * 100, rel=1e-9)


@pytest.mark.parametrize("crs", ["EPSG:4283", "EPSG:28352", "EPSG:3577"])
def test_a_grid_in_another_crs_is_brought_over(tmp_path, crs):
    path, plane = str(tmp_path / "dem.tif"), slope()
    # Warping only lays out the grid: its resampling is out by millimetres, so each pixel gets its true height.
    grid = gdal.Warp("", plane, format="MEM", dstSRS=crs, outputType=gdal.GDT_Float64)
    back = osr.CoordinateTransformation(grid.GetSpatialRef(), plane.GetSpatialRef())
    pixels = [(x + 0.5, y + 0.5) for y in range(grid.RasterYSize) for x in range(grid.RasterXSize)]
    x, y, _ = np.array(back.TransformPoints([gdal.ApplyGeoTransform(grid.GetGeoTransform(), *at) for at in pixels])).T
    grid.GetRasterBand(1).WriteArray((300 + (x - EAST) / 5 + (y - NORTH) / 10).reshape(grid.RasterYSize, -1))
    gdal.Translate(path, grid)
    assert volume(TOP_FILE=path, **BOX) == approx(325 * 200 * 100, rel=1e-8)


def test_a_grid_that_states_its_unit_or_has_gaps(tmp_path):
    path, grid, log = str(tmp_path / "dem.tif"), slope(), Log()
    band = grid.GetRasterBand(1)
    band.SetUnitType("ft")
    band.SetNoDataValue(0)
    band.WriteArray(np.zeros((2, 3)), 25, 24)
    gdal.Translate(path, grid)
    assert volume(log, TOP_FILE=path, **BOX) == approx(325 * 0.3048 * 200 * 100, rel=1e-9)
    assert [each for each in log.warnings if "filled 6 pixels" in each]


def test_a_picture_is_no_surface(tmp_path):
    gdal.Translate(str(tmp_path / "photo.tif"), slope(), bandList=[1, 1, 1])
    with pytest.raises(QgsProcessingException, match="3 bands"):
        volume(TOP_FILE=str(tmp_path / "photo.tif"), **BOX)


def test_layers_of_points_are_the_top_and_the_bottom():
    corners = [(EAST + x, NORTH + y) for x in (0, 200) for y in (0, 100)]
    top = memory_layer("Point", ["rl:double"], [(f"Point({x} {y})", 20) for x, y in corners])
    bottom = memory_layer("PointZ", [], [(f"PointZ({x} {y} 2)",) for x, y in corners])
    assert volume(TOP=top, BOTTOM=bottom, **BOX) == approx(18 * 200 * 100)


def test_a_wireframe_with_classes(tmp_path):
    corners = [(0, 0, -50), (600, 0, -50), (0, 600, -50), (0, 0, 550)]
    vertices = "".join(f"v {EAST + x} {NORTH + y} {z}\n" for x, y, z in corners)
    (tmp_path / "ore.obj").write_text(vertices + "f 1 2 3\nf 1 2 4\nf 2 3 4\nf 1 3 4\n")
    outputs = run(
        "decluster", INPUT=samples(), VALUE="au", Z="z", SOLID=str(tmp_path / "ore.obj"), CLASSES="a=10, b=20"
    )
    assert results(outputs)[0]["volume"] == approx(600**3 / 6)
    assert json.loads(outputs["SUMMARY"])["classes"][1]["volume"] == approx(2 * 4 / 3 * math.pi * (20**3 - 10**3))


def test_classes_are_styled_by_name(tmp_path):
    path = str(tmp_path / "classes.gpkg")
    run("polygons", INPUT=pair(), BOUNDARY=square(), CLASSES='R&D <"a">=5,indicated=10', OUTPUT=path)
    names = ['R&D <"a">', "indicated", "unclassified"]
    assert column(path, "class") == [name for name in names for _ in "ab"]
    layer = QgsVectorLayer(path)
    assert layer.renderer().classAttribute() == "class"
    assert [(each.value(), each.label()) for each in layer.renderer().categories()] == [(name, name) for name in names]
