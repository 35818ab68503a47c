"""Inputs for the tests: the project's fixtures, and files written to the current folder."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

FIXTURES = Path(__file__).parents[2] / "fixtures"
DEMO = [FIXTURES / "demo/drillholes.csv", "-b", FIXTURES / "demo/lease.geojson"]
VALLEY = FIXTURES / "rainfall"
HOLES = FIXTURES / "drillholes"
DRILLING = [HOLES / "collars.csv", "--assays", HOLES / "assays.csv", "--surveys", HOLES / "surveys.csv"]
CRS = "EPSG:28351"
CENTRE = np.array([400_000.0, 6_600_000.0])


def near(east, north):
    return CENTRE + np.array([east, north])


def csv(name, **columns):
    pd.DataFrame(columns).to_csv(name, index=False)
    return name


def layer(name, shapes, /, crs=CRS, **columns):
    gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs).to_file(name)
    return name


def ragged_domain(rng):
    """About 2 km across, with a hole, and an island to the east."""
    turn = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    shell = CENTRE + rng.uniform(600, 1000, (60, 1)) * np.stack([np.cos(turn), np.sin(turn)], axis=1)
    hole, island = (shapely.Point(CENTRE + shift).buffer(120, quad_segs=3) for shift in ([90, 40], [1300, 0]))
    return shapely.MultiPolygon([shapely.Polygon(shell, [hole.exterior]), island])


def clustered_points(rng, count):
    """Some lie outside the ragged domain."""
    spread, cluster = rng.uniform(-1000, 1000, (count // 2, 2)), rng.normal(-250, 60, (count - count // 2, 2))
    return CENTRE + np.vstack([spread, cluster])


def codes(summary):
    return {finding["code"] for finding in summary["findings"]}
