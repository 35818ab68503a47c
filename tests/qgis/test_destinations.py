"""Results that go into a GeoPackage which the project has open, and runs that are cancelled."""

import sqlite3
import sys
import threading
import time
from contextlib import closing

import pytest
from pytest import approx
from qgis.core import QgsDataSourceUri, QgsProcessingException, QgsProject, QgsVectorLayer
from support import Log, algorithm, assert_valid, column, pair, project_context, run, run_in_dialog, saved, square


def in_package(path, name):
    """What "Save to GeoPackage" gives."""
    address = QgsDataSourceUri()
    address.setDatabase(str(path))
    address.setDataSource("", name, "geom")
    return f"ogr:{address.uri()}"


@pytest.fixture
def package(tmp_path):
    return tmp_path / "Année d'essai.gpkg"


@pytest.fixture
def holes(package):
    return saved(pair(), package, "holes")


def test_save_to_geopackage_adds_layers_beside_the_open_ones(holes, package):
    choices = {"WEIGHTS": in_package(package, "my weights"), "POLYGONS": in_package(package, "cells")}
    loaded = run_in_dialog("gauge_weights", INPUT=holes.id(), BOUNDARY=square().id(), **choices)
    assert sorted(layer.source().partition("|")[2] for layer in loaded) == ["layername=cells", "layername=my weights"]
    assert [column(layer, "weight") for layer in loaded] == [approx([0.4, 0.6])] * 2
    assert column(holes, "name") == ["a", "b"]
    QgsProject.instance().clear()
    assert_valid(str(package))


def test_outputs_that_share_a_file_get_a_layer_each(package):
    outputs = run("gauge_weights", INPUT=pair(), BOUNDARY=square(), WEIGHTS=str(package), POLYGONS=str(package))
    assert [QgsVectorLayer(outputs[key]).isSpatial() for key in ("WEIGHTS", "POLYGONS")] == [False, True]


def test_an_open_result_follows_a_second_run_unless_it_is_being_edited(holes, package):
    choices = {"INPUT": holes, "BOUNDARY": square(), "OUTPUT": in_package(package, "cells")}
    cells = QgsProject.instance().addMapLayer(QgsVectorLayer(run("polygons", **choices)["OUTPUT"]))
    assert column(cells, "area") == approx([4000, 6000])
    run("polygons", **choices, BUFFER=-10, ZONE="basin")
    assert (column(cells, "area"), column(cells, "zone")) == (approx([2400, 4000]), ["whole"] * 2)
    holes.startEditing()
    run("polygons", **choices)
    holes.rollBack()
    cells.startEditing()
    with pytest.raises(QgsProcessingException, match="a layer that is being edited"):
        run("polygons", **choices)
    cells.rollBack()


def test_an_input_layer_is_not_replaced_and_a_database_is_declined(holes, package):
    with pytest.raises(QgsProcessingException, match="overwrite an input"):
        run("polygons", INPUT=holes, BOUNDARY=square(), OUTPUT=in_package(package, "HOLES"))
    polygons = algorithm("polygons")
    is_supported, reason = polygons.parameterDefinition("OUTPUT").isSupportedOutputValue(
        "postgres://dbname='mine' table=\"cells\" (geom)", project_context()
    )
    assert not is_supported and "files and GeoPackage layers" in reason


@pytest.mark.parametrize("name", ["map.png", "weights.dat"])
def test_files_that_are_no_layers_are_written_and_not_loaded(tmp_path, name):
    choices = {"INPUT": pair().id(), "BOUNDARY": square().id(), "VALUE": ["au"], "OUTPUT": str(tmp_path / name)}
    assert run_in_dialog("decluster", **choices, FINDINGS=None) == []
    assert (tmp_path / name).stat().st_size > 0


def test_cancelling_ends_long_work(demo, tmp_path):
    log = Log()
    threading.Timer(0.5, log.cancel).start()
    samples = str(demo / "drillholes.csv")
    assert run("pattern", log, INPUT=samples, SIMULATIONS=99_999, THREADS=1, OUTPUT=str(tmp_path / "tests.csv")) == {}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="tests/windows covers it")
def test_cancelling_while_results_are_written_leaves_nothing(demo, tmp_path, package):
    run("polygons", INPUT=pair(), BOUNDARY=square(), OUTPUT=str(package))
    before, log = package.read_bytes(), Log()
    with closing(sqlite3.connect(package, check_same_thread=False)) as reader:
        # A reader holds the run up once its files are written, and before any is in place.
        reader.execute("BEGIN").execute("SELECT * FROM gpkg_contents").fetchall()

        def cancel_when_staged():
            while not list(tmp_path.glob(".thiessen-unfinished-*/new/report.html")):
                time.sleep(0.005)
            log.cancel()

        threading.Thread(target=cancel_when_staged, daemon=True).start()
        outputs = {"OUTPUT": str(package), "REPORT": str(tmp_path / "report.html")}
        assert run("polygons", log, INPUT=str(demo / "drillholes.csv"), **outputs) == {}
    assert (list(tmp_path.iterdir()), package.read_bytes()) == ([package], before)


def test_an_output_that_a_script_leaves_empty_is_skipped():
    import processing

    choices = {"INPUT": pair(), "BOUNDARY": square(), "VALUE": "au", "OUTPUT": "memory:", "SWEEP": "", "REPORT": ""}
    outputs = processing.runAndLoadResults("thiessen:decluster", choices, feedback=Log(), context=project_context())
    assert outputs["MEAN"] == approx(4) and not {"SWEEP", "REPORT"} & outputs.keys()
