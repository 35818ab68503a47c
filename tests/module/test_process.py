"""How the module lives in a process: with threads, signals, forks and other copies of PROJ and SQLite."""

import contextlib
import json
import os
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
import thiessen
from places import FIXTURES
from pytest import approx

HOLES, LEASE = str(FIXTURES / "demo/drillholes.csv"), str(FIXTURES / "demo/lease.geojson")
# From GEOS.
MEAN = 1.926638036079


def test_python_runs_on_while_a_job_works(script):
    """The job cannot end until another thread has filled its pipe."""
    code = f"""
import os, pathlib, threading, thiessen
os.mkfifo("holes.csv")
def fill():
    with open("holes.csv", "w") as pipe:
        pipe.write(pathlib.Path({HOLES!r}).read_text())
threading.Thread(target=fill).start()
print(thiessen.polygons("holes.csv", boundary={LEASE!r}, value="au").results["mean"][0])
"""
    assert float(script(code)) == approx(MEAN)


def test_ctrl_c_stops_a_single_tessellation_and_leaves_no_thread_or_file(script):
    """Left alone, this one stage would take many minutes."""
    code = """
import os, pathlib, signal, threading, time, numpy, pandas, thiessen
# A job in a shell's background starts with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
rng = numpy.random.default_rng(1)
samples = pandas.DataFrame(rng.random((20_000, 2)), columns=["x", "y"])
stages = []
def interrupt(stage, percent):
    stages.append(stage)
    if stage == "Tessellating":
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    thiessen.polygons(samples, crs="local", extent=(0, 0, 1, 1), order=20, output="a.gpkg", progress=interrupt)
except KeyboardInterrupt:
    names = lambda: os.popen(f"cat /proc/{os.getpid()}/task/*/comm").read().split()
    while "thiessen" in names():
        time.sleep(0.05)
    print(stages[-1], os.listdir(), len(thiessen.polygons(samples[:9], crs="local", extent=(0, 0, 1, 1)).data))
"""
    assert script(code) == "Tessellating [] 9"


def test_progress_rises_to_the_end_and_may_stop_the_run(holes, lease, capsys):
    seen = []
    thiessen.decluster(holes, boundary=lease, value="au", method="both", progress=lambda *stage: seen.append(stage))
    percents = [percent for _, percent in seen]
    assert percents == sorted(percents) and len(set(percents)) > 3 and seen[-1] == ("Done", 100)
    with pytest.raises(ZeroDivisionError):
        thiessen.polygons(holes, boundary=lease, progress=lambda *_: 1 / 0)
    assert capsys.readouterr().err == ""
    thiessen.polygons(holes, boundary=lease, progress=True)
    assert "100% Done" in capsys.readouterr().err


def test_it_works_in_threads_and_after_a_fork(script):
    code = f"""
import concurrent.futures as futures, multiprocessing, thiessen
def mean(_):
    result = thiessen.polygons({HOLES!r}, boundary={LEASE!r}, value="au", output_crs=4326)
    return result.summary["results"][0]["mean"], result.data.total_bounds[0]
answers = {{mean(0), *futures.ThreadPoolExecutor(4).map(mean, range(8))}}
answers.update(futures.ProcessPoolExecutor(2, multiprocessing.get_context("fork")).map(mean, range(4)))
print(len(answers))
"""
    assert script(code) == "1"


OURS = f"""
import thiessen
result = thiessen.polygons({HOLES!r}, boundary={LEASE!r}, value="au", output_crs=4326)
result.write("ours.gpkg", overwrite=True)
print("ours", result.summary["results"][0]["mean"], *result.data.total_bounds)
"""
PYPROJ_AND_PYOGRIO = f"""
import pyogrio, pyproj
shift = pyproj.Transformer.from_crs(27700, 4326)
pyogrio.write_dataframe(pyogrio.read_dataframe({LEASE!r}), "theirs.gpkg")
print("theirs", pyproj.proj_version_str, shift.transform(4e5, 3e5), pyogrio.read_info("theirs.gpkg")["crs"])
"""
QGIS = f"""
from qgis.core import *
app = QgsApplication.instance() or QgsApplication([], False)
app.initQgis()
systems = [QgsCoordinateReferenceSystem(f"EPSG:{{code}}") for code in (27700, 4326)]
QgsVectorFileWriter.writeAsVectorFormat(QgsVectorLayer({LEASE!r}), "theirs.gpkg", "utf-8")
place = QgsCoordinateTransform(*systems, QgsProject.instance()).transform(4e5, 3e5)
print("theirs", QgsProjUtils.projVersionMinor(), place.asWkt(), QgsVectorLayer("theirs.gpkg").crs().authid())
"""
# QGIS is not made to be left to Python's own clearing up.
LEAVE = "import os, sys; sys.stdout.flush(); os._exit(0)"


@pytest.mark.parametrize("theirs", [PYPROJ_AND_PYOGRIO, QGIS], ids=["pyproj and pyogrio", "QGIS"])
def test_other_copies_of_proj_and_sqlite_work_as_they_do_alone(script, theirs):
    python = os.environ["WHEEL_IN_QGIS"] if theirs is QGIS else sys.executable
    ours_alone, theirs_alone = (script(code + LEAVE, python) for code in (OURS, theirs))
    assert float(ours_alone.split()[1]) == approx(MEAN) and "EPSG:28351" in theirs_alone
    assert script(OURS + theirs + OURS + LEAVE, python).splitlines() == [ours_alone, theirs_alone, ours_alone]
    assert script(theirs + OURS + theirs + LEAVE, python).splitlines() == [theirs_alone, ours_alone, theirs_alone]


def test_the_package_can_be_used_in_qgis_where_the_plugin_has_its_name(script, command):
    command("qgis", "install", "--profile-folder", ".")
    code = """
import os, sys
from qgis.core import QgsApplication
app = QgsApplication([], False)
app.initQgis()
sys.path[:0] = ["python/plugins", os.path.join(app.pkgDataPath(), "python/plugins")]
import thiessen
print(callable(thiessen.classFactory), issubclass(thiessen.InputError, ValueError), end=" ")
"""
    printed = script(code + OURS + LEAVE, os.environ["WHEEL_IN_QGIS"]).split()
    assert printed[:2] == ["True", "True"] and float(printed[3]) == approx(MEAN)


def test_the_module_neither_lends_nor_borrows_their_symbols_and_sets_no_variable(script):
    symbols = subprocess.run(["nm", "-D", thiessen._native.__file__], capture_output=True, text=True, check=True).stdout
    assert "PyInit__native" in symbols
    assert not [line for line in symbols.splitlines() if any(word in line for word in ("sqlite3", "proj_", "osgeo"))]
    variables = "print(hash(os.popen('env').read()))\n"
    before, _, after = script("import os, geopandas\n" + variables + OURS + variables).splitlines()
    assert before == after


def test_a_geopackage_that_another_sqlite_here_has_open_is_left_alone(holes, lease):
    holes.to_file("holes.gpkg")
    result = thiessen.polygons("holes.gpkg", boundary=lease)
    with contextlib.closing(sqlite3.connect("holes.gpkg")) as other:
        other.executescript("PRAGMA journal_mode = WAL; CREATE TABLE notes (text); INSERT INTO notes VALUES ('kept');")
        with pytest.raises(thiessen.InputError, match="has it open; close it, or give a data frame"):
            thiessen.polygons("holes.gpkg", boundary=lease)
        with pytest.raises(thiessen.InputError, match="has it open; close it, or write another file"):
            thiessen.polygons(holes, boundary=lease, output="holes.gpkg", output_layer="weights")
        assert Path("holes.gpkg-wal").exists()
    result.write("holes.gpkg", output_layer="weights")
    with contextlib.closing(sqlite3.connect("holes.gpkg")) as other:
        assert other.execute("SELECT text FROM notes").fetchall() == [("kept",)]


def test_the_wheels_command_is_the_command(command):
    program, line = Path(sys.executable).with_name("thiessen"), ["polygons", HOLES, "-b", LEASE, "--value", "au"]

    def run(*words):
        return subprocess.run([program, *words], capture_output=True, text=True, env={})

    assert json.loads(run(*line, "--json", "--report", "a.html").stdout) == command(
        *line, "--report=a.html", "--overwrite"
    )
    assert [run(*words).returncode for words in (["--version"], ["polygons", "nowhere.csv"], ["polygons"])] == [0, 1, 2]
    assert run("qgis", "install", "--profile-folder", ".").returncode == 0
    assert Path("python/plugins/thiessen/installed_by.txt").read_text() == str(program)


def test_importing_it_leaves_pandas_until_it_is_needed(script):
    assert script("import sys, thiessen; print('pandas' in sys.modules)") == "False"
