"""Shapes on which tessellation and clipping are apt to turn quadratic, each against an ordinary job of its size."""

import math
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from benches.harness import Bench, Row, Table, agreement, jobs, memory, seconds, times
from benches.harness.workloads import CENTRE, DISTRICT, PROVINCE, drillholes, evenly, features, layer, unit_circle

Inputs = tuple[Path, Path]


def grid(bench: Bench) -> Inputs:
    side = math.isqrt(bench.sized(1_000_000))
    nodes = CENTRE + 50 * np.indices((side, side)).reshape(2, -1).T
    outline = shapely.box(*(nodes[0] - 25), *(nodes[-1] + 25))
    return layer(bench, "grid.shp", lambda: drillholes(nodes)), layer(bench, "box.shp", lambda: features([outline]))


def line(bench: Bench) -> Inputs:
    points = CENTRE + np.outer(np.linspace(-1, 1, bench.sized(100_000)), [12_000, 5_000])
    return layer(bench, "line.shp", lambda: drillholes(points)), DISTRICT.boundary(bench)


def circle(bench: Bench) -> Inputs:
    points = CENTRE + 10_000 * unit_circle(bench.sized(100_000))
    return layer(bench, "circle.shp", lambda: drillholes(points)), DISTRICT.boundary(bench)


def long_boundary(bench: Bench) -> Inputs:
    workload = replace(PROVINCE, name="long", sample_count=20, vertex_count=1_000_000)
    return workload.samples(bench), workload.boundary(bench)


def zones(bench: Bench) -> Inputs:
    def tenements() -> gpd.GeoDataFrame:
        domain = DISTRICT.domain(bench)
        seeds = shapely.multipoints(evenly(np.random.default_rng(4), domain, bench.sized(5_000)))
        cells = shapely.get_parts(shapely.voronoi_polygons(seeds, extend_to=domain))
        cut = ~shapely.contains_properly(domain, cells)
        cells[cut] = shapely.intersection(cells[cut], domain)
        return features(cells, name=[f"T{row}" for row in range(len(cells))])

    return DISTRICT.samples(bench), layer(bench, "zones.shp", tenements)


CASES = {
    "grid": ("1000 by 1000 samples", grid, PROVINCE),
    "line": ("100,000 samples on a line", line, DISTRICT),
    "circle": ("100,000 samples on a circle", circle, DISTRICT),
    "long-boundary": ("20 samples, a million boundary vertices", long_boundary, PROVINCE),
    "zones": ("5,000 zones over 100,000 samples", zones, DISTRICT),
}


def measure(bench: Bench, case: str) -> Row:
    description, inputs, yardstick = CASES[case]
    samples, boundary = inputs(bench)
    options = ["--zone", "name"] if inputs is zones else []
    job = bench.thiessen("polygons", samples, "-b", boundary, *options, output="polygons.gpkg")
    ours, usual = bench.race_against(job, jobs.polygons(bench, yardstick))
    return {
        "Input": description,
        "Time": seconds(ours.seconds),
        "Against": f"{times(ours.seconds / usual.seconds)} {yardstick.name}",
        "Memory": memory(ours.peak_bytes),
        "Areas close to": agreement(jobs.areas(job).sum(), gpd.read_file(boundary).area.sum(), 1e-9),
    }


TABLES = [Table("Awkward shapes", list(CASES), measure)]
