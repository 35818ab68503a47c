"""Every kind of GeoPackage that we write, before GDAL's validator with its extra checks."""

import shutil
import sqlite3
from pathlib import Path

import pytest
from osgeo import gdal, ogr
from qgis.core import QgsVectorLayer
from support import assert_valid

FIXTURES = Path(__file__).parents[2] / "fixtures"
DEMO = "demo/drillholes.csv -b demo/lease.geojson"
DECLUSTER = f"decluster {DEMO} --value au --method both --thickness 3 --density 2.7"
RAIN = "rainfall rainfall/gauges.csv -b rainfall/catchments.geojson --zone name --series"
RAIN_OUTPUTS = ["-o", "--weights", "--polygons", "--coverage", "--totals", "--filled"]
HOLES = "drillholes/collars.csv --assays drillholes/assays.csv --surveys drillholes/surveys.csv"


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    for topic in ("demo", "drillholes", "gallery", "rainfall"):
        shutil.copytree(FIXTURES / topic, tmp_path / topic)
    monkeypatch.chdir(tmp_path)
    for name, zone in [("hours.csv", ""), ("zoned.csv", "+10:00")]:
        Path(name).write_text("time,Ridge,Mill\n" + "".join(f"2024-01-01T0{hour}:00{zone},1,2\n" for hour in range(4)))


@pytest.mark.parametrize(
    "command",
    [
        f"polygons {DEMO} --value au -o",
        f"polygons {DEMO} --output-crs EPSG:4326 -o",
        f"polygons {DEMO} --output-crs ESRI:54009 -o",
        f"polygons {DEMO} --output-crs EPSG:8859 -o",
        f"polygons {DEMO} --crs local -o",
        f"polygons {DEMO} --zone name --radius 100 -o",
        f"polygons {DEMO} --radius 100 --unassigned",
        f"polygons {DEMO} --order 2 -o",
        "polygons gallery/stations.csv --extent=-180,-90,180,90 -o",
        *(f"{DECLUSTER} {flag}" for flag in ["-o", "--sweep", "--distribution", "--grade-tonnage"]),
        *(f"{DECLUSTER} {flag}" for flag in ["--variogram", "--sensitivity"]),
        f"composite {HOLES} --value ni --crs EPSG:28351 --length 2 -o",
        *(f"{RAIN} rainfall/rain.csv {flag}" for flag in RAIN_OUTPUTS),
        *(f"{RAIN} {file} {flag}" for file in ["hours.csv", "zoned.csv"] for flag in ["-o", "--coverage", "--filled"]),
        f"triangulate {DEMO} -o",
        f"pattern {DEMO} --simulations 9 -o",
        "simulate -b demo/lease.geojson --count 20 -o",
        *(f"graph {DEMO} --kind {kind} -o" for kind in ["gabriel", "neighbours", "hull"]),
        f"contours {DEMO} --value au --interval 2 -o",
        f"locate {DEMO} --kind gap -o",
        "assign demo/drillholes.csv --to demo/drillholes.csv --crs EPSG:28351 --value au -o",
    ],
)
def test_every_output_is_valid(thiessen, command):
    thiessen(*command.split(), "result.gpkg")
    assert_valid("result.gpkg")
    assert QgsVectorLayer("result.gpkg|layername=result").featureCount() > 0


def test_a_layer_added_to_a_geopackage_from_gdal_leaves_it_valid(thiessen):
    gdal.VectorTranslate("project.gpkg", "demo/lease.geojson", layerName="lease")
    thiessen(*f"polygons {DEMO} --output-layer cells -o project.gpkg".split())
    assert_valid("project.gpkg")
    assert [QgsVectorLayer(f"project.gpkg|layername={name}").featureCount() for name in ("lease", "cells")] == [1, 200]


def test_the_index_of_a_1_4_package_follows_every_kind_of_edit(thiessen):
    thiessen(*f"polygons {DEMO} -o project.gpkg".split())
    sqlite3.connect("project.gpkg").execute("PRAGMA user_version = 10400").connection.close()
    thiessen(*f"polygons {DEMO} -o project.gpkg --overwrite".split())
    source = ogr.Open("project.gpkg", update=1)
    tenth = "(SELECT geom FROM project WHERE fid = 10)"
    for edit in [
        f"UPDATE project SET geom = {tenth} WHERE fid = 1",
        "UPDATE project SET geom = NULL WHERE fid IN (2, 3)",
        f"UPDATE project SET geom = {tenth} WHERE fid = 3",
        "UPDATE project SET fid = 900 WHERE fid = 4",
        f"INSERT INTO project (fid, geom) VALUES (5, {tenth}) ON CONFLICT (fid) DO UPDATE SET geom = excluded.geom",
    ]:
        gdal.ErrorReset()
        source.ExecuteSQL(edit)
        assert gdal.GetLastErrorMsg() == ""
    expected = {cell.GetFID(): cell.geometry().GetEnvelope() for cell in source.GetLayer("project") if cell.geometry()}
    del source
    rows = sqlite3.connect("project.gpkg").execute("SELECT * FROM rtree_project_geom")
    index = {fid: tuple(box) for fid, *box in rows}
    assert index == {fid: pytest.approx(box, abs=2) for fid, box in expected.items()}
    # Boxes are 32-bit, so they may be a little large, but never small.
    for fid, (west, east, south, north) in expected.items():
        assert index[fid][0] <= west and east <= index[fid][1] and index[fid][2] <= south and north <= index[fid][3]
    assert expected[1] == expected[3] == expected[5] == expected[10]
    assert index[1] == index[3] == index[5] and 900 in index and 4 not in index and 2 not in index
