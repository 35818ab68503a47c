"""Every algorithm, on inputs small enough to work out on paper."""

import gzip
import json
import math
from pathlib import Path

import pytest
from pytest import approx
from qgis.core import QgsApplication, QgsGeometry, QgsProcessingException, QgsVectorLayer
from support import column, memory_layer, pair, points, rectangles, results, run, square, table


def three():
    """A right triangle with sides of 30, 40 and 50."""
    return points((0, 0, "a", 0.0), (40, 0, "b", 40.0), (0, 30, "c", 0.0))


def test_every_file_option_has_a_role():
    algorithms = QgsApplication.processingRegistry().providerById("thiessen").algorithms()
    plain_files = {each.name() for one in algorithms for each in one.parameterDefinitions() if each.type() == "file"}
    drawn = {f"{name}_FILE" for name in ["BOUNDARY", "BARRIERS", "TOP", "BOTTOM"]}
    assert plain_files == {"STATION_LIST", "SERIES_FOLDER", "GRIDS", "SOLID", *drawn}


def test_polygons():
    outputs = run("polygons", INPUT=pair(), BOUNDARY=square(), VALUE="au")
    assert column(outputs["OUTPUT"], "name") == ["a", "b"]
    assert column(outputs["OUTPUT"], "weight") == approx([0.4, 0.6])
    assert results(outputs)[0]["mean"] == approx(4.0)


def test_polygons_by_zone():
    output = run("polygons", INPUT=pair(), BOUNDARY=rectangles(west=(0, 50), east=(50, 100)), ZONE="basin")["OUTPUT"]
    assert column(output, "zone") == ["west", "west", "east"]
    assert column(output, "area") == approx([4000, 1000, 5000])


@pytest.mark.parametrize(
    ("options", "areas"),
    [
        ({"DISTANCE": "power", "STRENGTH": "au"}, [3993.75, 6006.25]),
        ({"DISTANCE": "manhattan"}, [4000, 6000]),
        ({"DISTANCE": "constrained"}, [4000, 6000]),
        # The circle of Apollonius for a ratio of 6 has a radius of 40 * 6 / 35.
        ({"DISTANCE": "multiplicative", "STRENGTH": "au"}, [math.pi * (48 / 7) ** 2, 1e4 - math.pi * (48 / 7) ** 2]),
        ({"FARTHEST": True}, [6000, 4000]),
        ({"ORDER": 2}, [10_000]),
    ],
)
def test_polygon_models(options, areas):
    output = run("polygons", INPUT=pair(), BOUNDARY=square(), **options)["OUTPUT"]
    assert column(output, "area") == approx(areas, rel=1e-3 if "multiplicative" in options.values() else 1e-9)


def test_anisotropy_tilts_the_border():
    # Shrinking y by 2 puts the samples on a diagonal, so the border is y = 125 - 2x.
    samples = points((27.5, 30, "a", 1.0), (47.5, 70, "b", 1.0))
    output = run("polygons", INPUT=samples, BOUNDARY=square(), ANISOTROPY="0,2")["OUTPUT"]
    first = next(QgsVectorLayer(output).getFeatures()).geometry()
    assert first.symDifference(QgsGeometry.fromWkt("Polygon((0 0, 62.5 0, 12.5 100, 0 100, 0 0))")).area() < 1e-6


def test_a_barrier_and_the_ground_that_it_seals_off():
    fault = memory_layer("LineString", [], [("LineString(80 -10, 80 110)",)])
    outputs = run("polygons", INPUT=pair(), BOUNDARY=square(), BARRIERS=fault, UNASSIGNED="TEMPORARY_OUTPUT")
    assert column(outputs["OUTPUT"], "area") == approx([4000, 4000])
    assert column(outputs["UNASSIGNED"], "area") == approx([2000])


def test_decluster_with_a_table_and_a_report(demo):
    outputs = run(
        "decluster",
        INPUT=str(demo / "drillholes.csv"),
        BOUNDARY=str(demo / "lease.geojson"),
        VALUE=["au"],
        CUTOFFS="0,1000",
        GRADE_TONNAGE="TEMPORARY_OUTPUT",
        REPORT="TEMPORARY_OUTPUT",
    )
    mean_from_geos = 1.926638036079
    weights, grades = column(outputs["OUTPUT"], "weight"), column(outputs["OUTPUT"], "au")
    assert sum(weight * grade for weight, grade in zip(weights, grades, strict=True)) == approx(mean_from_geos)
    assert column(outputs["GRADE_TONNAGE"], "cutoff") == [0, 1000]
    assert "drillholes.csv" in Path(outputs["REPORT"]).read_text()


def test_cell_declustering():
    samples = points((1, 1, "a", 1.0), (2, 2, "b", 1.0), (90, 90, "c", 5.0))
    output = run("decluster", INPUT=samples, VALUE="au", METHOD="cell", CELL_SIZE=50, OFFSETS=1)["OUTPUT"]
    assert column(output, "weight") == approx([0.25, 0.25, 0.5])


def test_composite():
    assays = table(
        ["name:string", "from:double", "to:double", "cu:double", "rock:string"],
        ("a", 0, 1, 1.0, "ore"),
        ("a", 1, 4, 5.0, "ore"),
        ("a", 4, 9, 0.0, "waste"),
        ("b", 0, 2, 3.0, "ore"),
    )
    outputs = run("composite", INPUT=pair(), ID="name", HOLE="name", ASSAYS=assays, VALUE=["cu"], WHERE="rock=ore")
    assert column(outputs["OUTPUT"], "cu") == approx([4.0, 3.0])
    assert column(outputs["OUTPUT"], "length") == approx([4.0, 2.0])


def test_composites_by_code_from_several_tables_and_their_means(tmp_path):
    spans = ["name:string", "from:double", "to:double"]
    assays = table([*spans, "cu:double"], ("a", 0, 4, 1.0), ("a", 3, 6, 9.0), ("b", 0, 2, 3.0))
    rocks = table([*spans, "rock:string"], ("a", 0, 1, "cap"), ("a", 1, 6, "ore"), ("b", 0, 2, "ore"))
    (tmp_path / "sg.csv").write_text("name,from,to,sg\na,0,4,2\na,4,6,3\nb,0,2,2\n")
    tables = {"ASSAYS": assays, "INTERVALS": [rocks, str(tmp_path / "sg.csv")]}
    options = {"VALUE": ["cu"], "BY": "rock", "DENSITY": "sg", "OVERLAPS": "first", "CAP": "cu=5"}
    composites = run("composite", INPUT=pair(), **tables, **options)["OUTPUT"]
    assert column(composites, "rock") == ["cap", "ore", "ore"]
    assert column(composites, "cu") == approx([1.0, 3.0, 3.0])
    outputs = run("decluster", INPUT=composites, BOUNDARY=square(), VALUE=["cu"], BY="rock", CAP="2")
    results = json.loads(outputs["SUMMARY"])["results"]
    assert [(each["by"], each["mean"], each["capped"]) for each in results] == [("cap", 1, 0), ("ore", 2, 2)]


def test_rainfall_from_a_table():
    series = table(["date:string", "a:double", "b:double"], ("2020-01-01", 10.0, 20.0), ("2020-01-02", None, 5.0))
    basins = rectangles(west=(0, 50), east=(50, 100))
    output = run("rainfall", INPUT=pair(), ID="name", SERIES=series, BOUNDARY=basins, ZONE="basin")["OUTPUT"]
    assert column(output, "west") == approx([12.0, 5.0])
    assert column(output, "east") == approx([20.0, 5.0])


def test_rainfall_from_a_folder(tmp_path):
    for gauge, rain in {"a": 10, "b": 20}.items():
        (tmp_path / f"{gauge}.csv").write_text(f"date,rain\n2020-01-01,{rain}\n")
    output = run("rainfall", INPUT=pair(), ID="name", SERIES_FOLDER=str(tmp_path), BOUNDARY=square())["OUTPUT"]
    assert column(output, "mean") == approx([16.0])


def test_rainfall_from_a_download_that_holds_its_positions(tmp_path):
    days = [("A", 2.25, 20210301, 2), ("A", 2.25, 20210302, 4), ("B", 2.75, 20210301, 6), ("B", 2.75, 20210302, 8)]
    rows = "".join(f"{name};48.5;{lon};{day};{rain}\n" for name, lon, day, rain in days)
    download = tmp_path / "Q_01.csv.gz"
    download.write_bytes(gzip.compress(f"NUM_POSTE;LAT;LON;AAAAMMJJ;RR\n{rows}".encode()))
    options = {"EXTENT": "2,3,48.25,48.75 [EPSG:4326]", "STEP": "2d", "GAUGE_TABLE": "TEMPORARY_OUTPUT"}
    outputs = run("rainfall", SERIES_FILES=[str(download)], **options)
    assert column(outputs["OUTPUT"], "mean") == approx([10.0], rel=1e-4)
    assert column(outputs["GAUGE_TABLE"], "total") == approx([6.0, 14.0])
    assert '"source": "Meteo-France"' in outputs["SUMMARY"]


def test_rainfall_with_a_station_list_that_is_no_layer(tmp_path):
    stations, rain = tmp_path / "stations.txt", tmp_path / "rain.csv"
    stations.write_text("id name       lon  lat\n-- ---------- ---- ----\nA  Upper Mill 2.25 48.5\n")
    rain.write_text("date,A\n2021-03-01,500\n2021-03-02,503\n")
    options = {"EXTENT": "2,3,48,49 [EPSG:4326]", "READINGS": "cumulative"}
    output = run("rainfall", STATION_LIST=str(stations), SERIES_FILES=[str(rain)], **options)["OUTPUT"]
    assert column(output, "mean")[1] == approx(3.0)
    with pytest.raises(QgsProcessingException, match='either "Gauges" or "List of stations", not both'):
        run("rainfall", INPUT=pair(), STATION_LIST=str(stations), SERIES_FILES=[str(rain)], **options)


def test_triangulate():
    assert column(run("triangulate", INPUT=three())["OUTPUT"], "area") == approx([600])
    assert sum(column(run("triangulate", INPUT=pair(), BOUNDARY=square())["OUTPUT"], "area")) == approx(10_000)


def test_pattern_finds_the_demo_clustered(demo):
    samples, lease = str(demo / "drillholes.csv"), str(demo / "lease.geojson")
    outputs = run("pattern", INPUT=samples, BOUNDARY=lease, SIMULATIONS=199, SEED=1)
    assert '"verdict": "clustered"' in outputs["SUMMARY"]
    assert column(outputs["OUTPUT"], "p_value")[:2] == approx([1 / 200] * 2)


def test_simulate_takes_its_crs_from_the_extent():
    options = {"KIND": "inhibition", "COUNT": 20, "SPACING": "10", "SEED": 3}
    layer = QgsVectorLayer(run("simulate", EXTENT="350000,350100,6600000,6600100 [EPSG:28351]", **options)["OUTPUT"])
    places = [feature.geometry().asPoint() for feature in layer.getFeatures()]
    assert (len(places), layer.crs().authid()) == (20, "EPSG:28351")
    assert all(350_000 <= place.x() <= 350_100 and 6_600_000 <= place.y() <= 6_600_100 for place in places)
    assert min(a.distance(b) for index, a in enumerate(places) for b in places[:index]) >= 10


def test_graph():
    assert sorted(column(run("graph", INPUT=three(), KIND="spanning-tree")["OUTPUT"], "length")) == approx([30, 40])


def test_contours():
    output = run("contours", INPUT=three(), VALUE="au", LEVELS="10,20")["OUTPUT"]
    assert column(output, "length") == approx([22.5, 15])


def test_locate():
    assert column(run("locate", INPUT=three(), KIND="centre")["OUTPUT"], "radius") == approx([25])


def test_assign():
    targets = points((20, 53, "near a", 0.0), (64, 50, "near b", 0.0))
    output = run("assign", INPUT=targets, TO=pair(), TO_ID="name")["OUTPUT"]
    assert column(output, "to_id") == ["a", "b"]
    assert column(output, "distance") == approx([3, 4])
