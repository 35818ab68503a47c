"""The algorithms for single tasks, the numbers that runs give, and findings as a layer."""

import json

import pytest
from osgeo import gdal, osr
from pytest import approx
from qgis.core import QgsProcessingException, QgsProject, QgsRasterLayer, QgsVectorLayer
from support import TEMPORARY, Log, column, memory_layer, pair, points, rectangles, run, run_in_dialog, square, table

SPANS = ["name:string", "from:double", "to:double", "cu:double"]


def places(source):
    layer = QgsVectorLayer(source) if isinstance(source, str) else source
    located = [feature for feature in layer.getFeatures() if feature.hasGeometry() and feature["severity"] != "note"]
    return [(feature["code"], feature["item"], tuple(feature.geometry().asPoint())) for feature in located]


def test_cell_declustering():
    samples = points((1, 1, "a", 1.0), (2, 2, "b", 1.0), (90, 90, "c", 5.0))
    outputs = run("decluster_cells", INPUT=samples, VALUE="au", CELL_SIZE=50, OFFSETS=1)
    assert [outputs[key] for key in ("MEAN", "NAIVE_MEAN", "CHOSEN_CELL_SIZE")] == approx([3, 7 / 3, 50])


def test_both_methods_give_a_mean_each():
    outputs = run("decluster", INPUT=pair(), BOUNDARY=square(), VALUE="au", METHOD="both", CELL_SIZE=10)
    assert [outputs[key] for key in ("MEAN", "CELL_MEAN", "AREA")] == approx([4, 3.5, 10_000])


def test_no_single_number_stands_for_several_zones():
    zones = rectangles(west=(0, 50), east=(50, 100))
    outputs = run("polygons", INPUT=pair(), BOUNDARY=zones, ZONE="basin", VALUE="au")
    assert outputs["MEAN"] in (None, "") and outputs["AREA"] in (None, "")


def test_3d_declustering_under_a_raster_layer(tmp_path):
    grid = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "ground.tif"), 20, 20, 1, gdal.GDT_Float32)
    grid.SetGeoTransform([-50, 10, 0, 150, 0, -10])
    grid.SetProjection(osr.GetUserInputAsWKT("EPSG:28351"))
    grid.GetRasterBand(1).Fill(50)
    del grid
    ground = QgsProject.instance().addMapLayer(QgsRasterLayer(str(tmp_path / "ground.tif"), "ground"))
    samples = memory_layer("PointZ", ["au:double"], [("PointZ(50 50 10)", 1.0), ("PointZ(50 50 30)", 6.0)])
    outputs = run("decluster_3d", INPUT=samples, VALUE="au", BOUNDARY=square(), TOP_RASTER=ground, Z_RANGE="0,999")
    assert [outputs["VOLUME"], outputs["MEAN"]] == approx([500_000, 4])


def test_gauge_weights_need_no_readings():
    outputs = run("gauge_weights", INPUT=pair(), ID="name", BOUNDARY=square(), WEIGHTS=TEMPORARY, POLYGONS=TEMPORARY)
    assert column(outputs["WEIGHTS"], "weight") == approx([0.4, 0.6])
    assert column(outputs["POLYGONS"], "area") == approx([4000, 6000])
    assert run("gauge_weights", INPUT=pair(), BOUNDARY=square(), VALUE="au", WEIGHTS=TEMPORARY)["MEAN"] == approx(4)


def test_annual_maxima_from_several_files(tmp_path):
    for gauge, days in {"a": (10, 0), "b": (20, 5)}.items():
        (tmp_path / f"{gauge}.csv").write_text("date,rain\n2020-01-01,{}\n2020-01-02,{}\n".format(*days))
    files = [str(path) for path in tmp_path.iterdir()]
    inputs = {"INPUT": pair(), "ID": "name", "SERIES_FILES": files, "BOUNDARY": square()}
    outputs = run("annual_maxima", **inputs, DURATIONS="1d,2d", MAXIMA=TEMPORARY)
    assert column(outputs["MAXIMA"], "depth") == approx([16, 19])
    assert run("annual_maxima", **inputs, DURATIONS="2d", MAXIMA=TEMPORARY)["GREATEST"] == approx(19)
    assert run("rainfall", **inputs)["TOTAL"] == approx(19)


def test_validating_lists_faults_at_their_collars_and_does_not_fail():
    assays = table(SPANS, ("a", 0, 2, 1.0), ("a", 1, 3, 1.0), ("b", 5, 4, 1.0), ("b", 0, 1, 1.0))
    outputs = run("validate_drillholes", INPUT=pair(), ASSAYS=assays, VALUE="cu", FINDINGS=TEMPORARY)
    assert outputs["FAULT_COUNT"] == 2
    assert places(outputs["FINDINGS"]) == [("overlaps", "a", (20, 50)), ("bad_intervals", "b", (60, 50))]
    assert (
        '"When intervals overlap" (a setting of Composite drillholes)'
        in json.loads(outputs["SUMMARY"])["findings"][0]["message"]
    )
    sound = table(SPANS, ("a", 0, 2, 1.0), ("b", 0, 1, 1.0))
    assert run("validate_drillholes", INPUT=pair(), ASSAYS=sound, VALUE="cu", FINDINGS=TEMPORARY)["FAULT_COUNT"] == 0
    with pytest.raises(QgsProcessingException, match="zinc"):
        run("validate_drillholes", INPUT=pair(), ASSAYS=sound, VALUE="zinc", FINDINGS=TEMPORARY)


def test_a_swapped_collar_can_be_zoomed_to():
    rows = [(350_000 + 50 * row, 6_600_000 + 9 * row * row, f"DH{row}", 1.0) for row in range(8)]
    collars = points(*rows, (6_600_100, 350_100, "DH8", 1.0))
    assays = table(SPANS, *[(f"DH{row}", 0, 1, 1.0) for row in range(9)])
    [layer] = run_in_dialog("validate_drillholes", INPUT=collars.id(), ASSAYS=assays.id(), VALUE=["cu"])
    assert places(layer) == [("stray_samples", "DH8", (6_600_100, 350_100))]
    assert layer.crs().authid() == "EPSG:28351"
    assert [text for text in column(layer, "option") + column(layer, "message") if text and "--" in text] == []


def test_a_run_that_fails_loads_its_findings_and_nothing_else():
    assays = table(SPANS, ("a", 0, 2, 1.0), ("a", 1, 3, 1.0), ("b", 0, 1, 1.0))
    [layer] = run_in_dialog("composite", INPUT=pair().id(), ASSAYS=assays.id(), VALUE=["cu"])
    assert places(layer) == [("overlaps", "a", (20, 50))]


def test_a_repair_of_the_boundary_is_placed_in_the_samples_crs():
    # The ring crosses itself on the zone's central meridian, at the equator.
    ring = "Polygon((122.99 -0.01, 123.01 0.01, 123.01 -0.01, 122.99 0.01, 122.99 -0.01))"
    bow_tie = memory_layer("Polygon", [], [(ring,)], "EPSG:4283")
    samples = points((499_500, 10_000_000, "a", 1.0), (500_500, 10_000_000, "b", 1.0))
    [(code, _, at)] = places(run("polygons", INPUT=samples, BOUNDARY=bow_tie, FINDINGS=TEMPORARY)["FINDINGS"])
    assert (code, at) == ("repaired_boundary", approx((500_000, 10_000_000), abs=0.1))


def test_messages_name_a_layer_and_not_the_folder_of_its_copy():
    holes, log = points((1, 1, "a", 1.0), (9, 9, "b", -999.0), (1, 9, "c", 2.0)), Log()
    holes.setName("my holes")
    run("polygons", log, INPUT=holes, BOUNDARY=square(), VALUE="au")
    assert any(warning.startswith("warning: my_holes.gpkg") for warning in log.warnings), log.warnings


def test_what_is_left_empty_is_named_by_its_label():
    with pytest.raises(QgsProcessingException, match=r'not provided:\s+"Gauges"'):
        run("rainfall", BOUNDARY=square())
    with pytest.raises(QgsProcessingException, match='no heights in their geometry: choose an "Elevation column"'):
        run("decluster_3d", INPUT=pair(), VALUE="au")


def test_a_result_on_a_local_grid_has_no_crs_and_can_be_used_again(demo):
    holes = QgsProject.instance().addMapLayer(QgsVectorLayer(str(demo / "drillholes.csv")))
    [weights] = run_in_dialog("decluster_cells", INPUT=holes.id(), VALUE=["au"], CELL_SIZE=300, SWEEP=None)
    assert not weights.crs().isValid()
    outputs = run("polygons", INPUT=weights, BOUNDARY=str(demo / "lease.geojson"), VALUE="au")
    assert outputs["MEAN"] == approx(1.926638036079)
