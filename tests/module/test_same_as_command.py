"""Each function on data frames against the command on files, to the bit."""

import datetime
import shlex

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
import thiessen
from places import FIXTURES

pytestmark = pytest.mark.filterwarnings("ignore::thiessen.ThiessenWarning")
HOLES, LEASE = "demo/drillholes.csv", "demo/lease.geojson"
DEMO = {"boundary": LEASE, "crs": 28351}
IN_DEMO = f"{HOLES} -b {LEASE} --crs EPSG:28351"
GAUGES = "rainfall/gauges.csv"
VALLEY = {"series": "rainfall/rain.csv", "boundary": "rainfall/catchments.geojson", "zone": "name"}
IN_VALLEY = f"{GAUGES} --series rainfall/rain.csv -b rainfall/catchments.geojson --zone name"
TABLES = {name: f"drillholes/{name}.csv" for name in ("assays", "surveys")}

CASES = [
    (f"polygons {IN_DEMO} --value au", HOLES, {**DEMO, "value": "au"}),
    (
        f"polygons {IN_DEMO} --anisotropy=-30,2.5 --radius 300ft --buffer=-1e-3 --classes a=20,b=40.5 "
        "--output-crs EPSG:4326",
        HOLES,
        {
            **DEMO,
            "anisotropy": (-30, 2.5),
            "radius": "300ft",
            "buffer": -1e-3,
            "classes": {"a": 20, "b": np.float32(40.5)},
            "output_crs": pyproj.CRS(4326),
        },
    ),
    (f"polygons {IN_DEMO} --farthest", HOLES, {**DEMO, "farthest": True}),
    (
        f"decluster {IN_DEMO} --value au --method both --cell-sizes 50:400:7 --cap au=12 --trim 0.1,99 --thickness 2 "
        "--density 2.7 --grade-unit g/t --cell-anisotropy 2",
        HOLES,
        {
            **DEMO,
            "value": ["au"],
            "method": "both",
            "cell_sizes": (50, 400, 7),
            "cap": {"au": 12},
            "trim": np.array([0.1, 99]),
            "thickness": 2,
            "density": 2.7,
            "grade_unit": "g/t",
            "cell_anisotropy": 2,
        },
    ),
    (
        "decluster lens/composites.csv --crs local --value cu --z z --solid lens/lens.obj --where rock=ore",
        "lens/composites.csv",
        {"crs": "local", "value": "cu", "z": "z", "solid": FIXTURES / "lens/lens.obj", "where": {"rock": ["ore"]}},
    ),
    (
        "composite drillholes/collars.csv --assays drillholes/assays.csv --surveys drillholes/surveys.csv --value ni "
        "--length 2 --from from --crs EPSG:28351",
        "drillholes/collars.csv",
        {**TABLES, "value": "ni", "length": 2, "from_": "from", "crs": pyproj.CRS(28351)},
    ),
    (f"rainfall {IN_VALLEY}", GAUGES, VALLEY),
    (
        f"rainfall {IN_VALLEY} --method idw --step 7d --min-coverage 50%",
        GAUGES,
        {**VALLEY, "method": "idw", "step": datetime.timedelta(7), "min_coverage": 0.5},
    ),
    (f"triangulate {IN_DEMO} --value au", HOLES, {**DEMO, "value": "au"}),
    (f"pattern {IN_DEMO} --simulations 19 --seed 7", HOLES, {**DEMO, "simulations": 19, "seed": np.int64(7)}),
    (f"simulate -b {LEASE} --count 30 --seed 2", None, {"boundary": LEASE, "count": 30, "seed": 2}),
    (f"graph {IN_DEMO} --kind gabriel", HOLES, {**DEMO, "kind": "gabriel"}),
    (f"contours {IN_DEMO} --value au --levels 1,2.5", HOLES, {**DEMO, "value": "au", "levels": [1, 2.5]}),
    (f"locate {IN_DEMO} --count 3", HOLES, {**DEMO, "count": 3}),
    (
        f"assign gallery/holes.csv --to {HOLES} --crs EPSG:28351 --value au --count 2",
        "gallery/holes.csv",
        {"to": HOLES, "crs": 28351, "value": "au", "count": 2},
    ),
]


def as_path(word):
    return FIXTURES / word if isinstance(word, str) and "/" in word and (FIXTURES / word).is_file() else word


def as_frame(word):
    if as_path(word) is word:
        return word
    path = as_path(word)
    return pd.read_csv(path, engine="pyarrow") if path.suffix == ".csv" else gpd.read_file(path)


def test_every_function_has_a_case():
    assert {case[0].split()[0] for case in CASES} == {name for name in thiessen.__all__ if name.islower()}


@pytest.mark.parametrize("given_as", [as_frame, as_path])
@pytest.mark.parametrize("line, first, keywords", CASES, ids=[case[0][:40] for case in CASES])
def test_a_function_gives_what_its_command_does(command, line, first, keywords, given_as):
    summary = command(*map(as_path, shlex.split(line)), "-o", "theirs.parquet")
    arguments, keywords = [given_as(first)] if first else [], {name: given_as(it) for name, it in keywords.items()}
    result = getattr(thiessen, line.split()[0])(*arguments, **keywords)

    assert result.summary["results"] == summary["results"]
    pd.testing.assert_frame_equal(result.results, pd.DataFrame(summary["results"]), check_exact=True)
    ours = result.data.reset_index(drop=result.data.index.name is None)
    codes = [
        {it["code"] for it in each["findings"] if it["severity"] == "warning"} for each in (result.summary, summary)
    ]
    assert codes[0] == codes[1]
    theirs = pd.read_parquet("theirs.parquet")
    if isinstance(ours, gpd.GeoDataFrame):
        theirs = gpd.read_parquet("theirs.parquet")
        assert list(shapely.to_wkb(ours.pop("geometry"))) == list(shapely.to_wkb(theirs.geometry))
        assert result.data.crs == theirs.crs
        del theirs["geometry"]
    if "time" in theirs:
        theirs["time"] = pd.to_datetime(theirs["time"]).astype(ours["time"].dtype)
    assert len(ours) > 0
    ours = ours.astype({name: float for name in ours if ours[name].dtype == "Int64"})
    pd.testing.assert_frame_equal(pd.DataFrame(ours), pd.DataFrame(theirs), check_exact=True, check_dtype=False)

    result.write("ours.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet("ours.parquet"), pd.read_parquet("theirs.parquet"), check_exact=True)


@pytest.mark.parametrize("crs", [28351, 4326, 4283, 3857, "+proj=tmerc +lon_0=121 +ellps=GRS80 +units=us-ft"])
def test_a_frames_own_crs_is_read_as_a_files_is(command, holes, lease, crs):
    holes = holes.to_crs(crs)
    holes.to_file("holes.gpkg")
    summary = command("polygons", "holes.gpkg", "-b", FIXTURES / LEASE, "--value", "au")
    result = thiessen.polygons(holes, boundary=lease, value="au")
    assert result.summary["results"] == summary["results"]
    assert result.data.crs is holes.crs or result.data.crs.is_exact_same(holes.crs)


def test_further_tables_are_the_commands(command, valley):
    names = ["weights", "coverage", "totals", "validate", "maxima", "gauge_table"]
    files = [word for name in names for word in (f"--{name.replace('_', '-')}", f"{name}.parquet")]
    command("rainfall", *map(as_path, IN_VALLEY.split()), "--durations", "1d,3d", *files)
    result = thiessen.rainfall(**valley, validate=True, maxima=True, durations=["1d", pd.Timedelta(days=3)])
    for name in names:
        ours, theirs = result.table(name), pd.read_parquet(f"{name}.parquet")
        assert list(ours) == list(theirs) and len(ours) > 0
        numbers = theirs.select_dtypes("number")
        pd.testing.assert_frame_equal(ours[list(numbers)], numbers, check_exact=True, check_dtype=False)


def test_the_count_of_threads_changes_nothing(holes, lease):
    one, five = (thiessen.decluster(holes, boundary=lease, value="au", threads=count).data for count in (1, 5))
    pd.testing.assert_frame_equal(one, five, check_exact=True)
