"""Attribute types, coordinate systems and later edits, as GDAL sees them in each format."""

import json

import pytest
from osgeo import gdal, ogr, osr
from support import assert_valid

CUSTOM_CRS = "+proj=tmerc +lon_0=121.3 +x_0=50000 +y_0=4000000 +ellps=GRS80 +units=ft"
FIRST = {"hole": "Peña <1>", "depth": -7, "serial": 123456789012, "au": 0.1 + 0.2, "drilled": "2024-02-29"}


@pytest.fixture
def write(thiessen, tmp_path):
    """Two samples that split a square at x = 40. The second has no attributes."""
    features = [
        {"type": "Feature", "properties": properties, "geometry": {"type": "Point", "coordinates": [x, 50]}}
        for x, properties in [(20, {**FIRST, "logged": "2024-02-29T12:30:00Z"}), (60, {})]
    ]
    (tmp_path / "in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    samples = str(tmp_path / "in.gpkg")
    gdal.VectorTranslate(samples, str(tmp_path / "in.geojson"), dstSRS="EPSG:28351", reproject=False)

    def run(name, *options):
        thiessen("polygons", samples, "--extent", "0,0,100,100", "-o", tmp_path / name, *options)
        return str(tmp_path / name)

    return run


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "xlsx"])
def test_attributes_keep_their_types(write, extension):
    source = ogr.Open(write(f"cells.{extension}"))
    first, second = source.GetLayer(0)
    assert {name: first[name] for name in FIRST} == {**FIRST, "drilled": "2024/02/29"}
    assert [second[name] for name in FIRST] == [None] * len(FIRST)
    assert [first["weight"], second["weight"]] == [0.4, 0.6]


@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_a_crs_without_a_code_is_kept(write, extension):
    source = ogr.Open(write(f"cells.{extension}", "--crs", CUSTOM_CRS))
    crs = source.GetLayer(0).GetSpatialRef()
    assert crs.GetProjParm(osr.SRS_PP_CENTRAL_MERIDIAN) == 121.3
    assert crs.GetLinearUnits() == 0.3048


def test_layers_join_and_replace_others_in_a_valid_file(write):
    path = write("in.gpkg", "--output-layer", "cells")
    write("in.gpkg", "--layer", "in", "--output-layer", "feet", "--crs", CUSTOM_CRS)
    gdal.VectorTranslate(path, write("other.gpkg"), layers=["other"], layerName="theirs", accessMode="update")
    write("in.gpkg", "--layer", "in", "--output-layer", "theirs", "--overwrite")
    assert_valid(path)
    source = ogr.Open(path)
    assert [source.GetLayer(name).GetFeatureCount() for name in ("in", "cells", "feet", "theirs")] == [2] * 4


def test_the_index_follows_edits(write):
    path = write("cells.gpkg")
    source = ogr.Open(path, update=1)
    layer = source.GetLayer("cells")
    far = ogr.CreateGeometryFromWkt("MULTIPOLYGON(((500 500,600 500,600 600,500 500)))")
    moved, added = layer.GetFeature(1), ogr.Feature(layer.GetLayerDefn())
    moved.SetGeometry(far)
    added.SetGeometry(far)
    assert [layer.SetFeature(moved), layer.DeleteFeature(2), layer.CreateFeature(added)] == [ogr.OGRERR_NONE] * 3
    index = source.ExecuteSQL("SELECT id + 0 AS feature, minx FROM rtree_cells_geom ORDER BY id")
    assert [(row["feature"], row["minx"]) for row in index] == [(1, 500), (3, 500)]
    source.ReleaseResultSet(index)
    del layer, source
    assert_valid(path)


@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_a_datum_shift_of_its_own_puts_the_layer_where_gdal_puts_the_input(write, extension):
    own = "+proj=utm +zone=51 +south +ellps=aust_SA +towgs84=-134,-48,149"
    given, utm = osr.SpatialReference(), osr.SpatialReference()
    given.ImportFromProj4(own)
    utm.ImportFromEPSG(32751)
    source = ogr.Open(write(f"cells.{extension}", "--crs", own))
    written = source.GetLayer(0).GetSpatialRef()
    expected, found = (osr.CoordinateTransformation(crs, utm).TransformPoint(4e5, 65e5) for crs in (given, written))
    assert found == pytest.approx(expected, abs=0.01)
