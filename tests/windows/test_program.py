"""What differs on Windows. THIESSEN is thiessen.exe; on any other system it runs under Wine."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from pytest import approx

IS_NATIVE = sys.platform == "win32"
WINE = [] if IS_NATIVE else ["wine"]
THIESSEN = [*WINE, os.environ["THIESSEN"]]
DEMO = Path(__file__).parents[2] / "fixtures" / "demo"
MEAN_FROM_GEOS = 1.926638036079
AWKWARD = "Año Nuevo & Ørsted 100% #2 (Łódź, 雨)"
JOB = ["polygons", "holes.csv", "-b", "lease.geojson", "--value", "au"]
# This is how the QGIS plugin starts the program.
HOSTED = {"env": {**os.environ, "THIESSEN_LAYERS": "{}"}, "stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
CANCELLED = 130


def windows(path):
    """With a drive letter and backslashes."""
    return str(path) if IS_NATIVE else "Z:" + str(path).replace("/", "\\")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    folder = tmp_path / AWKWARD
    folder.mkdir()
    shutil.copy(DEMO / "drillholes.csv", folder / "holes.csv")
    shutil.copy(DEMO / "lease.geojson", folder)
    monkeypatch.chdir(folder)
    return folder


def call(*arguments, **more):
    return subprocess.run(
        [*THIESSEN, *arguments], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", **more
    )


def mean(*arguments, **more):
    done = call(*arguments, "--json", **more)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["results"][0]["mean"]


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def layers(path):
    with closing(sqlite3.connect(path)) as package:
        return {
            name for (name,) in package.execute("SELECT table_name FROM gpkg_contents WHERE data_type = 'features'")
        }


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def held_open(name):
    """As Excel holds a file: others may read it, but neither change nor replace it."""
    if IS_NATIVE:
        import _winapi as api

        share_read = 1
        handle = api.CreateFile(name, api.GENERIC_READ | api.GENERIC_WRITE, share_read, 0, api.OPEN_EXISTING, 0, 0)
        yield
        api.CloseHandle(handle)
        return
    with subprocess.Popen(
        ["wine", os.environ["HOLDER"], name], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        assert holder.stdout.readline().strip() == b"held"
        yield


SPELLINGS = {
    "drive": windows,
    "forward slashes": lambda path: windows(path).replace("\\", "/"),
    "other case": lambda path: windows(path.parent.parent).swapcase() + f"\\{path.parent.name}\\{path.name}",
    "verbatim": lambda path: "\\\\?\\" + windows(path),
    "relative": lambda path: f"..\\{AWKWARD}\\{path.name}",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "xlsx", "parquet", "csv"])
def test_results_are_written_replaced_and_read_back_by_any_spelling(folder, spelling, suffix):
    holes, lease, result = (
        SPELLINGS[spelling](folder / name) for name in ["holes.csv", "lease.geojson", f"pesée 1.{suffix}"]
    )
    for _ in range(2):
        found = mean("decluster", holes, "-b", lease, "--value", "au", "-o", result, "--overwrite")
        assert found == approx(MEAN_FROM_GEOS)
    assert mean("polygons", result, "-b", lease, "--value", "au") == approx(MEAN_FROM_GEOS)
    assert not list(folder.glob(".thiessen-*"))


def test_a_path_of_over_260_characters(folder):
    deep = folder.joinpath(*["a long name for a folder of results"] * 8)
    Path("\\\\?\\" + str(deep) if IS_NATIVE else deep).mkdir(parents=True)
    result = windows(deep / "cells.gpkg")
    for layer in "first", "second":
        assert mean(*JOB, "-o", result, "--output-layer", layer) == approx(MEAN_FROM_GEOS)
    assert mean("polygons", "holes.csv", "-b", result, "--boundary-layer", "second", "--value", "au") == approx(
        MEAN_FROM_GEOS
    )


@pytest.mark.parametrize("spelling", ["HOLES.CSV", ".\\holes.csv", f"..\\{AWKWARD}\\Holes.csv"])
def test_an_input_is_not_replaced_under_another_spelling(folder, spelling):
    before = contents(folder)
    assert "would overwrite the input" in call(*JOB, "-o", spelling, "--overwrite").stderr
    assert contents(folder) == before


def test_the_folders_that_qgis_sets_for_proj_are_ignored(folder):
    (folder / "proj.db").write_text("of another version")
    env = {**os.environ, "PROJ_DATA": windows(folder), "PROJ_LIB": windows(folder)}
    assert mean(*JOB, "--output-crs", "EPSG:4326", "-o", "degrees.gpkg", env=env) == approx(MEAN_FROM_GEOS)


@pytest.mark.parametrize(("output", "held"), [("w.csv", "w.csv"), ("w.xlsx", "w.xlsx"), ("w.shp", "w.dbf")])
def test_a_file_that_another_program_holds_is_named_and_nothing_changes(folder, output, held):
    arguments = [*JOB, "-o", output, "--report", "report.html", "--overwrite"]
    mean(*arguments)
    with held_open(held):
        before = contents(folder)
        done = call(*arguments, "--radius", "100")
        assert done.returncode == 1 and f"{held}: another program has this file open" in done.stderr
        assert contents(folder) == before
    assert mean(*arguments, "--radius", "100") != approx(MEAN_FROM_GEOS)


def test_a_held_geopackage_is_named_too(folder):
    mean(*JOB, "-o", "w.gpkg")
    with held_open("w.gpkg"):
        before = contents(folder)
        done = call(*JOB, "-o", "w.gpkg", "--overwrite")
        assert done.returncode == 1 and "w.gpkg" in done.stderr and "program" in done.stderr
        assert contents(folder) == before


def test_an_input_that_another_program_holds_is_read():
    with held_open("holes.csv"):
        assert mean(*JOB) == approx(MEAN_FROM_GEOS)


def test_text_in_a_pipe_is_utf_8_whatever_the_code_page(folder):
    (folder / "ids.csv").write_text("id,x,y,Größe\nŁódź,1,1,1\n雨,1,1,2\nc,5,9,3\nd,9,2,4\n", encoding="utf-8")
    done = call("polygons", "ids.csv", "--value", "Größe", "--crs", "local", "--json")
    assert "Łódź" in done.stderr and "雨" in done.stderr
    assert json.loads(done.stdout)["results"][0]["value"] == "Größe"


@pytest.mark.skipif(IS_NATIVE, reason="Wine makes its console from a pseudo-terminal")
def test_text_in_a_console_keeps_its_letters():
    import pty

    ours, theirs = pty.openpty()
    with subprocess.Popen([*THIESSEN, *JOB, "-o", "Łódź-größe.csv"], stdin=theirs, stdout=theirs, stderr=theirs) as run:
        shown = b""
        while b".csv\r" not in shown.partition(b"Wrote")[2] and b"error" not in shown:
            shown += os.read(ours, 4096)
    assert run.returncode == 0 and "Łódź-größe.csv" in shown.decode()


def start_long_write():
    """Returns once a run has begun to write a large layer for w.gpkg."""
    arguments = ["simulate", "-b", "lease.geojson", "--count", "3000000", "-o", "w.gpkg", "--output-layer", "points"]
    run = subprocess.Popen([*THIESSEN, *arguments], **HOSTED)
    wait_for(lambda: list(Path().glob(".thiessen-unfinished-*/new/w.gpkg")))
    return run


def start_directly(line):
    return subprocess.Popen([*THIESSEN, *line.split()], **HOSTED)


def start_on_a_windows_pipe(line):
    if IS_NATIVE:
        return start_directly(line)
    environment = {**HOSTED["env"], "RELAYED": f'"{windows(os.environ["THIESSEN"])}" {line}'}
    return subprocess.Popen(["wine", os.environ["RELAY"]], **{**HOSTED, "env": environment})


@pytest.mark.parametrize("start", [start_directly, start_on_a_windows_pipe])
def test_a_run_that_is_not_cancelled_finishes(start):
    with start(" ".join(JOB) + " -o w.gpkg --progress lines") as run:
        assert any(b"Done" in line for line in run.stderr)
    assert run.returncode == 0 and layers("w.gpkg") == {"w"}


@pytest.mark.parametrize("start", [start_directly, start_on_a_windows_pipe])
def test_cancelling_ends_long_work(folder, start):
    before = contents(folder)
    with start("pattern holes.csv --simulations 99999 --threads 1 -o t.csv --progress lines") as run:
        assert any(b"Simulating" in line for line in run.stderr)
        run.stdin.close()
    assert run.returncode == CANCELLED and contents(folder) == before


def test_cancelling_while_it_writes_leaves_the_geopackage_as_it_was(folder):
    mean(*JOB, "-o", "w.gpkg")
    before = contents(folder)
    with start_long_write() as run:
        run.stdin.close()
    assert run.returncode == CANCELLED
    assert call("qgis", "tidy", "--", windows(folder / "w.gpkg")).returncode == 0
    assert contents(folder) == before


def test_the_next_run_clears_up_after_one_that_was_killed(folder):
    mean(*JOB, "-o", "w.gpkg")
    with start_long_write() as run:
        run.kill()
        run.wait()
    mean(*JOB, "-o", "w.gpkg", "--output-layer", "second")
    assert layers(folder / "w.gpkg") == {"w", "second"} and not list(folder.glob(".thiessen-*"))


def test_the_plugin_beside_it_describes_this_program():
    described = Path(os.environ["THIESSEN"]).parents[1] / "commands.json"
    assert json.loads(call("qgis", "describe").stdout) == json.loads(described.read_text(encoding="utf-8"))
