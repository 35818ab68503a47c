"""Monte Carlo tests of the nine characteristics and Ripley's K in the unit square, vectorised with SciPy.

Usage: pattern_scipy.py SAMPLES.csv torus|exclude SIMULATIONS
Prints each p-value as JSON. It leaves out the polygons' entropy and side counts, which thiessen also computes.
"""

import json
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree

Floats = NDArray[np.float64]
PILOT = 20


def with_copies(points: Floats) -> Floats:
    margin = 4 / np.sqrt(len(points))
    copies = np.vstack([points + np.array([x, y]) for x in (0, -1, 1) for y in (0, -1, 1)])
    return np.asarray(copies[(abs(copies - 0.5) < 0.5 + margin).all(axis=1)])


def characteristics(points: Floats, torus: bool) -> dict[str, Floats]:
    mesh = Delaunay(with_copies(points) if torus else points)
    corners = mesh.points[mesh.simplices]
    u, v = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    cross = u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]
    towards = v * (u**2).sum(axis=1, keepdims=True) - u * (v**2).sum(axis=1, keepdims=True)
    offset = towards[:, ::-1] * (1, -1) / (2 * cross[:, None])
    centre, radius = corners[:, 0] + offset, np.hypot(*offset.T)
    kept = (abs(centre - 0.5) + (0 if torus else radius[:, None]) < 0.5).all(axis=1)

    # Side k lies opposite corner k, as does neighbour k.
    sides = np.linalg.norm(corners[kept][:, [1, 2, 0]] - corners[kept][:, [2, 0, 1]], axis=2)
    squares, area = sides**2, abs(cross[kept]) / 2
    angles = np.sort(np.arctan2(4 * area[:, None], squares.sum(axis=1, keepdims=True) - 2 * squares), axis=1)
    across = mesh.neighbors[kept]
    both_kept = (across >= 0) & (torus | kept[across])
    once = (corners[kept][:, [1, 2, 0], 0] < corners[kept][:, [2, 0, 1], 0]) | ~both_kept
    borders = np.linalg.norm(centre[kept][:, None] - centre[across], axis=2)
    return {
        "voronoi_edge": borders[once & both_kept],
        "circumradius": radius[kept],
        "triangle_area": area,
        "triangle_perimeter": sides.sum(axis=1),
        "delaunay_edge": sides[once],
        "angle": angles.ravel(),
        "min_angle": angles[:, 0],
        "mid_angle": angles[:, 1],
        "max_angle": angles[:, 2],
    }


def ripley(points: Floats, torus: bool) -> float:
    count = len(points)
    distances = np.linspace(0, min(0.25, 2.5 / np.sqrt(count)), 101)
    pairs = KDTree(points, boxsize=1 if torus else None).query_pairs(distances[-1], output_type="ndarray")
    steps = abs(points[pairs[:, 0]] - points[pairs[:, 1]])
    steps = np.minimum(steps, 1 - steps)
    weights = None if torus else 1 / (1 - steps).prod(axis=1)
    within = np.histogram(np.hypot(*steps.T), 100, (0, distances[-1]), weights=weights)[0].cumsum()
    return float(abs(np.sqrt(2 * within / (count * (count - 1) * np.pi)) - distances[1:]).max())


def statistics(points: Floats, torus: bool, quantiles: dict[str, Floats]) -> dict[str, float]:
    found = {"ripley": ripley(points, torus)}
    for name, values in characteristics(points, torus).items():
        count = len(values)
        gaps = np.interp(np.sort(values), quantiles[name], np.linspace(0, 1, 501)) - (np.arange(count) + 0.5) / count
        found[f"{name} ks"] = (abs(gaps).max() + 0.5 / count) * np.sqrt(count)
        found[f"{name} cvm"] = float(gaps @ gaps) + 1 / (12 * count)
    return found


def main() -> None:
    points = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
    torus, simulations = sys.argv[2] == "torus", int(sys.argv[3])
    rng = np.random.default_rng(1)
    pilot = [characteristics(rng.random(points.shape), torus) for _ in range(PILOT)]
    pooled = {name: np.concatenate([pattern[name] for pattern in pilot]) for name in pilot[0]}
    quantiles = {name: np.quantile(values, np.linspace(0, 1, 501)) for name, values in pooled.items()}
    own = statistics(points, torus, quantiles)
    others = [statistics(rng.random(points.shape), torus, quantiles) for _ in range(simulations)]
    ranks = {name: 1 + sum(bool(other[name] >= value) for other in others) for name, value in own.items()}
    print(json.dumps({name: rank / (simulations + 1) for name, rank in ranks.items()}))


if __name__ == "__main__":
    main()
