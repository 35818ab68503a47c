"""Areal rainfall beside a GeoPandas loop that caches its weights by pattern of reporting gauges."""

import tarfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from benches.harness import Bench, Command, Row, Table, Timing, agreement, memory, seconds, times
from benches.harness.workloads import CENTRE, features, layer

HALF_WIDTH = 150_000
DAYS = 10_957
# The loop would take about an hour over the whole record, so its rate comes from the first days.
BASELINE_DAYS = 20


def gauges(count: int) -> gpd.GeoDataFrame:
    places = CENTRE + np.random.default_rng(1).uniform(-HALF_WIDTH, HALF_WIDTH, (count, 2))
    return features(shapely.points(places), id=[f"G{number}" for number in range(count)])


def catchments(count: int) -> gpd.GeoDataFrame:
    """A coverage with winding divides, of about 200 vertices to a catchment."""
    seeds = np.random.default_rng(2).uniform(-HALF_WIDTH, HALF_WIDTH, (count, 2))
    region = shapely.box(-HALF_WIDTH, -HALF_WIDTH, HALF_WIDTH, HALF_WIDTH)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(seeds), extend_to=region))
    dense = shapely.segmentize(shapely.intersection(cells, region), 250)
    winding = shapely.transform(dense, lambda at: CENTRE + at + 400 * np.sin(at[:, ::-1] / 900))
    return features(shapely.buffer(winding, 0), name=[f"C{number}" for number in range(count)])


def write_series(count: int, days: int, path: Path) -> None:
    """Rain on two days in five, and one reading in twenty missing. A shorter record is the start of a longer one."""
    wet, depth, missing = np.moveaxis(np.random.default_rng(3).random((days, count, 3)), 2, 0)
    readings = np.where(missing < 0.05, np.nan, np.where(wet < 0.4, -6 * np.log1p(-depth), 0).round(1))
    dates = pd.date_range("1991-01-01", periods=days, name="date")
    pd.DataFrame(readings, index=dates, columns=[f"G{number}" for number in range(count)]).to_csv(path)


def unpack(archive: Path, folder: Path) -> None:
    with tarfile.open(archive) as files:
        files.extractall(folder.parent, filter="data")


def means(job: Command, steps: int | None = None) -> NDArray[np.float64]:
    assert job.output is not None
    table: NDArray[np.float64] = pd.read_csv(job.output, index_col=0, nrows=steps).fillna(-1).to_numpy().ravel()
    return table


def row(ours: Timing, their_seconds: float, note: str, difference: str) -> Row:
    return {
        "thiessen": seconds(ours.seconds),
        "GeoPandas": seconds(their_seconds) + note,
        "Speed-up": times(their_seconds / ours.seconds),
        "Our memory": memory(ours.peak_bytes),
        "Means differ by": difference,
    }


def nechako(bench: Bench) -> Row:
    data = bench.data_set("nechako")
    stations, basin = data / "Stations.csv", data / "nechakoBound_dissolve.zip"
    series = bench.cached("climate_daily_downloads", partial(unpack, data / "climate_daily_downloads.tar.xz"))
    columns = ["--crs", "EPSG:4269", "--id", "STATION_ID", "--value", "Total_Precip_mm"]
    our_job = bench.thiessen("rainfall", stations, "-b", basin, "--series", series, *columns, output="ours.csv")
    their_job = bench.baseline("rainfall_geopandas.py", stations, basin, series, output="theirs.csv")
    ours, theirs = bench.race(our_job, their_job)
    return row(ours, theirs.seconds, "", agreement(means(our_job), means(their_job), 1e-6))


@dataclass(frozen=True)
class National:
    gauges: Path
    catchments: Path
    series: Path
    # The first days of the series.
    start: Path
    days: int

    @property
    def arguments(self) -> list[object]:
        return ["rainfall", self.gauges, "-b", self.catchments, "--zone", "name", "--series", self.series]


def national_inputs(bench: Bench) -> National:
    count, days = bench.sized(1_000), bench.sized(DAYS, BASELINE_DAYS)
    return National(
        layer(bench, "gauges.gpkg", partial(gauges, count)),
        layer(bench, "catchments.gpkg", partial(catchments, bench.sized(500))),
        bench.cached("rain.csv", partial(write_series, count, days)),
        bench.cached("rain-start.csv", partial(write_series, count, BASELINE_DAYS)),
        days,
    )


def national(bench: Bench) -> Row:
    inputs = national_inputs(bench)
    our_job, days = bench.thiessen(*inputs.arguments, output="ours.csv"), inputs.days
    files = [inputs.gauges, inputs.catchments, inputs.start]
    their_job = bench.baseline("rainfall_geopandas.py", *files, output="theirs.csv")
    ours, theirs = bench.race(our_job, their_job)
    difference = agreement(means(our_job, BASELINE_DAYS), means(their_job), 1e-6)
    return row(ours, float(theirs.stdout) * days / BASELINE_DAYS, f" (scaled from {BASELINE_DAYS} days)", difference)


def write_stations(count: int, days: int, folder: Path) -> None:
    """The national record as a file for each gauge, in the layout of the DWD."""
    folder.mkdir()
    wide = folder.with_suffix(".csv")
    write_series(count, days, wide)
    readings = pd.read_csv(wide, index_col=0, parse_dates=True).fillna(-999)
    wide.unlink()
    dates = pd.DatetimeIndex(readings.index).strftime("%Y%m%d")
    for gauge in readings:
        table = pd.DataFrame({"STATIONS_ID": gauge, "MESS_DATUM": dates, "RS": readings[gauge].to_numpy()})
        table.to_csv(folder / f"produkt_{gauge}.txt", sep=";", index=False)


def stations(bench: Bench, case: str) -> Row:
    count = bench.sized(int(case.removeprefix("stations-")))
    points = layer(bench, f"gauges-{count}.gpkg", partial(gauges, count))
    basin = layer(bench, "catchment.gpkg", partial(catchments, 2))
    series = bench.cached(f"stations-{count}", partial(write_stations, count, bench.sized(DAYS, BASELINE_DAYS)))
    (ours,) = bench.race(bench.thiessen("rainfall", points, "-b", basin, "--series", series, output="ours.csv"))
    return {"thiessen": seconds(ours.seconds), "Our memory": memory(ours.peak_bytes)}


CASES = {"nechako": nechako, "national": national}
TABLES = [
    Table("Areal rainfall, file to file", list(CASES), lambda bench, case: CASES[case](bench)),
    Table("Areal rainfall from a file for each gauge", ["stations-500", "stations-1000"], stations),
]
