"""Each tessellation model at 10,000 and 100,000 evenly spread samples."""

import math

import geopandas as gpd
import numpy as np
import shapely

from benches.harness import Bench, Command, Row, Table, agreement, jobs, memory, seconds, times
from benches.harness.workloads import LEASE, evenly, features, layer

OPTIONS = {
    "straight": "",
    "multiplicative": "--distance multiplicative --strength rate",
    "additive": "--distance additive --strength start",
    "power": "--distance power --strength power",
    "manhattan": "--distance manhattan",
    "anisotropy": "--anisotropy 30,3",
    "order-2": "--order 2",
    "farthest": "--farthest",
    "lines": "",
    "polygons": "",
    "sphere": "--extent=-180,-90,180,90",
}
WGS84_AREA = 5.10065621724089e14


def points(bench: Bench, count: int) -> gpd.GeoDataFrame:
    """Strengths shrink with the spacing, so that the pattern has the same character at both sizes."""
    rng, domain = np.random.default_rng(5), LEASE.domain(bench)
    start = rng.uniform(0, 0.5 * math.sqrt(domain.area / count), count)
    places = shapely.points(evenly(rng, domain, count))
    return features(places, rate=rng.uniform(1, 2, count), start=start, power=start**2)


def lines(bench: Bench, count: int) -> gpd.GeoDataFrame:
    """Segments that stay clear of each other, at any angle."""
    centres = points(bench, count).geometry.to_numpy()
    _, gaps = shapely.STRtree(centres).query_nearest(centres, exclusive=True, all_matches=False, return_distance=True)
    angle = np.random.default_rng(6).uniform(0, np.pi, count)
    reach = 0.3 * gaps[:, None] * np.stack([np.cos(angle), np.sin(angle)], axis=1)
    middle = shapely.get_coordinates(centres)
    return features(shapely.linestrings(np.stack([middle - reach, middle + reach], axis=1)))


def polygons(bench: Bench, count: int) -> gpd.GeoDataFrame:
    segments = lines(bench, count).geometry.to_numpy()
    return features(shapely.buffer(segments, shapely.length(segments) / 3, cap_style="flat"))


def sphere(_: Bench, count: int) -> gpd.GeoDataFrame:
    rng = np.random.default_rng(7)
    places = shapely.points(rng.uniform(-180, 180, count), np.degrees(np.arcsin(rng.uniform(-1, 1, count))))
    return gpd.GeoDataFrame(geometry=places, crs="EPSG:4326")


def job(bench: Bench, case: str, count: int) -> Command:
    make = {"lines": lines, "polygons": polygons, "sphere": sphere}.get(case, points)
    samples = layer(bench, f"even-{make.__name__}-{count}.shp", lambda: make(bench, bench.sized(count)))
    boundary = [] if case == "sphere" else ["-b", LEASE.boundary(bench)]
    return bench.thiessen("polygons", samples, *boundary, *OPTIONS[case].split(), output=f"model-{count}.gpkg")


def measure(bench: Bench, case: str) -> Row:
    large_job = job(bench, case, 100_000)
    small, large = bench.race(job(bench, case, 10_000), large_job)
    whole = WGS84_AREA if case == "sphere" else LEASE.domain(bench).area
    return {
        "10,000 samples": seconds(small.seconds),
        "100,000 samples": seconds(large.seconds),
        "Growth": times(large.seconds / small.seconds),
        "Memory": memory(large.peak_bytes),
        "Areas close to": agreement(jobs.areas(large_job).sum(), whole, 1e-9),
    }


TABLES = [Table("Tessellation models", list(OPTIONS), measure)]
