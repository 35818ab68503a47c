"""Long borders: polygons as samples that share one, and triangles that fan out to a curved one."""

import geopandas as gpd
import numpy as np
import shapely

from benches.harness import Bench, Command, Row, Table, agreement, jobs, memory, seconds, times
from benches.harness.workloads import CENTRE, features, layer

SIDE = 10_000.0
MARGIN = 1_000.0
CRACKS = {"shared": 0.0, "cracked": 0.001}
CAP = [(-180, -90), (180, -90), (180, -70), (90, -72), (0, -70), (-90, -75), (-180, -70)]


def catchments(bench: Bench, name: str, crack: float, gap: float) -> Command:
    """Two halves of a square with a winding border between them, the upper one shaken and moved."""

    def make() -> gpd.GeoDataFrame:
        rng, count = np.random.default_rng(8), bench.sized(10_000)
        border = np.stack([np.linspace(0, SIDE, count), SIDE / 2 + rng.normal(0, 1, count).cumsum()], axis=1)
        upper = border + rng.uniform(-crack, crack, border.shape) + (0, gap)
        rings = [[*border, (SIDE, 0), (0, 0)], [*upper, (SIDE, SIDE), (0, SIDE)]]
        return features([shapely.Polygon(CENTRE + np.array(ring)) for ring in rings])

    extent = ",".join(map(str, [*(CENTRE - MARGIN), *(CENTRE + SIDE + MARGIN)]))
    return bench.thiessen("polygons", layer(bench, f"{name}.shp", make), "--extent", extent, output=f"{name}.gpkg")


def measure_adjoining(bench: Bench, case: str) -> Row:
    job = catchments(bench, case, CRACKS[case], 0)
    ours, apart = bench.race_against(job, catchments(bench, "apart", 0, 50))
    return {
        "Time": seconds(ours.seconds),
        "Against 50 m apart": times(ours.seconds / apart.seconds),
        "Memory": memory(ours.peak_bytes),
        "Areas close to": agreement(jobs.areas(job).sum(), (SIDE + 2 * MARGIN) ** 2, 1e-9),
    }


def measure_cap(bench: Bench, _: str) -> Row:
    stations = shapely.points([(0, -80), (177, -90), (-120, -82)])
    samples = layer(bench, "polar.shp", lambda: gpd.GeoDataFrame(geometry=stations, crs="EPSG:4326"))
    cap = layer(bench, "cap.shp", lambda: gpd.GeoDataFrame(geometry=[shapely.Polygon(CAP)], crs="EPSG:4326"))
    job, cells = (
        bench.thiessen(name, samples, "-b", cap, output=f"{name}.gpkg") for name in ("triangulate", "polygons")
    )
    ours = bench.race_against(job, cells)[0]
    assert job.output
    return {
        "Time": seconds(ours.seconds),
        "Memory": memory(ours.peak_bytes),
        "File": memory(job.output.stat().st_size),
        "Areas close to": agreement(jobs.areas(job).sum(), jobs.areas(cells).sum(), 1e-6),
    }


TABLES = [
    Table("Two polygons with a border of 10,000 vertices", list(CRACKS), measure_adjoining),
    Table("Triangles in degrees", ["polar-cap"], measure_cap),
]
