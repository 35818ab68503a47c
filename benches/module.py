"""The Python package beside the GeoPandas baseline, from frame to frame in this interpreter."""

import cProfile
import importlib
import statistics
import sys
import time
import zipfile
from collections.abc import Callable
from types import ModuleType

import geopandas as gpd

from benches.baselines.geopandas_polygons import weighted_polygons
from benches.harness import Bench, Row, Skipped, Table, agreement, seconds, times
from benches.harness.workloads import WORKLOADS

# The functions whose time is shown.
PARTS = {"To Arrow": "prepared", "The job": "_native.run", "From the job": "'frame' of", "Shapely objects": "shapes"}


def package(bench: Bench) -> ModuleType:
    wheel, folder = next(bench.wheels.glob("*.whl"), None), bench.scratch / "wheel"
    if wheel is None:
        raise Skipped("needs make wheel")
    if not folder.exists():
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(folder)
        sys.path.insert(0, str(folder))
    return importlib.import_module("thiessen")


def parts(job: Callable[[], object]) -> dict[str, float]:
    with cProfile.Profile() as profile:
        job()
    named = [(getattr(entry.code, "co_name", str(entry.code)), entry.totaltime) for entry in profile.getstats()]
    return {part: sum(spent for name, spent in named if word in name) for part, word in PARTS.items()}


def measure(bench: Bench, case: str) -> Row:
    workload = WORKLOADS[case]
    samples, boundary = (gpd.read_file(path) for path in (workload.samples(bench), workload.boundary(bench)))
    if bench.prepare_only:
        raise Skipped("inputs written")
    thiessen = package(bench)
    jobs: list[Callable[[], gpd.GeoDataFrame]] = [
        lambda: thiessen.polygons(samples, boundary=boundary).data,
        lambda: weighted_polygons(samples, boundary),
    ]
    difference = agreement(jobs[0]()["area"], jobs[1]()["area"], 1e-6)

    def timed(job: Callable[[], object]) -> float:
        start, _frame = time.perf_counter(), job()
        return time.perf_counter() - start

    rounds = [[timed(job) for job in jobs] for _ in range(bench.repeats)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    profiles = [parts(jobs[0]) for _ in range(bench.repeats)]
    return {
        "thiessen": seconds(ours),
        "GeoPandas": seconds(theirs),
        "Speed-up": times(theirs / ours),
        **{part: seconds(statistics.median(each[part] for each in profiles)) for part in PARTS},
        "Areas differ by": difference,
    }


TABLES = [Table("GeoDataFrame to GeoDataFrame", ["lease", "district"], measure)]
