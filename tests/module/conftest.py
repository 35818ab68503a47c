"""The installed package, and the separate command that THIESSEN names."""

import json
import os
import subprocess
import sys

import geopandas as gpd
import pandas as pd
import pytest
import thiessen
from places import FIXTURES, ROOT


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    assert not thiessen.__file__.startswith(str(ROOT))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    def run(*arguments):
        done = subprocess.run([os.environ["THIESSEN"], *map(str, arguments), "--json"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def script():
    """Runs code in a new interpreter, and gives what it prints. One that hangs fails."""

    def run(code, python=sys.executable):
        env = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        done = subprocess.run([python, "-c", code], capture_output=True, text=True, timeout=300, env=env)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run


@pytest.fixture
def lease():
    return gpd.read_file(FIXTURES / "demo/lease.geojson")


@pytest.fixture
def holes(lease):
    table = pd.read_csv(FIXTURES / "demo/drillholes.csv")
    return gpd.GeoDataFrame(
        table[["hole", "au"]], geometry=gpd.points_from_xy(table.easting, table.northing), crs=lease.crs
    )


@pytest.fixture
def valley():
    """The keywords of a rainfall run, all as frames."""
    catchments = gpd.read_file(FIXTURES / "rainfall/catchments.geojson")
    return {
        "gauges": pd.read_csv(FIXTURES / "rainfall/gauges.csv"),
        "series": pd.read_csv(FIXTURES / "rainfall/rain.csv", index_col="date", parse_dates=True),
        "boundary": catchments,
        "zone": "name",
        "crs": catchments.crs,
    }
