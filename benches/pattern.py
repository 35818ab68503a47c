"""The tests of randomness beside SciPy, their power, and the graphs at a million samples."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benches.harness import Bench, Command, Failed, Row, Skipped, Table, memory, seconds, times
from benches.harness.timing import time_once
from benches.harness.workloads import CENTRE, DISTRICT, PROVINCE, Points, unit_circle

UNIT_SQUARE = ("--extent", "0,0,1,1", "--crs", "local")
POWER_COLUMNS = ("voronoi_edge", "circumradius", "triangle_area", "min_angle", "mid_angle")
POWER_PATTERNS = 200


def write_points(points: Points, path: Path) -> None:
    np.savetxt(path, points, fmt="%.17g", delimiter=",", header="x,y", comments="")


def p_values(stdout: str) -> dict[str, float]:
    return {f"{row['characteristic']} {row['statistic']}": row["p_value"] for row in json.loads(stdout)["results"]}


def speed(bench: Bench, edge: str) -> Row:
    samples = bench.cached("random-1000.csv", partial(write_points, np.random.default_rng(4).random((1000, 2))))
    simulations = bench.sized(999)
    ours, theirs = bench.race(
        bench.thiessen("pattern", samples, *UNIT_SQUARE, "--edge", edge, "--simulations", simulations),
        bench.baseline("pattern_scipy.py", samples, edge, simulations),
    )
    their_p = json.loads(theirs.stdout)
    difference = np.mean([abs(p - their_p[name]) for name, p in p_values(ours.stdout).items()])
    if difference > 0.1 + simulations**-0.5:
        raise Failed(f"the p-values differ by {difference:.2f} on average")
    return {
        "thiessen": seconds(ours.seconds),
        "SciPy": seconds(theirs.seconds),
        "Speed-up": times(theirs.seconds / ours.seconds),
        "Mean difference in p": f"{difference:.2f}",
    }


def inhibition(rng: np.random.Generator) -> Points:
    points = rng.random((1, 2))
    while len(points) < 100:
        point = rng.random(2)
        if np.hypot(*((points - point + 0.5) % 1 - 0.5).T).min() >= 0.04:
            points = np.vstack([points, point])
    return points


def clusters(rng: np.random.Generator) -> Points:
    radii, turns = 0.2 * np.sqrt(rng.random(100)), 2 * np.pi * rng.random(100)
    offsets = radii[:, None] * np.stack([np.cos(turns), np.sin(turns)], axis=1)
    return np.asarray((rng.choice(rng.random((20, 2)), 100) + offsets) % 1)


# Each draws 100 points on the unit torus. Beside it is the power that an independent SciPy implementation found.
ALTERNATIVES: dict[str, tuple[Callable[[np.random.Generator], Points], tuple[float, ...]]] = {
    "inhibition": (inhibition, (0.28, 0.60, 1.00, 1.00, 0.11)),
    "matern": (clusters, (0.50, 0.69, 0.68, 0.10, 0.09)),
    "poisson": (lambda rng: rng.random((100, 2)), (0.05,) * 5),
}


def power(bench: Bench, case: str) -> Row:
    if bench.prepare_only:
        raise Skipped("has no inputs to keep")
    draw, reference = ALTERNATIVES[case]
    rng, samples, count = np.random.default_rng(5), bench.scratch / "alternative.csv", bench.sized(POWER_PATTERNS)
    summaries = []
    for seed in range(count):
        write_points(draw(rng), samples)
        job = bench.thiessen("pattern", samples, *UNIT_SQUARE, "--edge", "torus", "--simulations", 199, "--seed", seed)
        summaries.append(time_once(job, bench.limit).stdout)
    row = {}
    for name, want in zip(POWER_COLUMNS, reference, strict=True):
        got = np.mean([p_values(summary)[f"{name} cvm"] <= 0.05 for summary in summaries])
        spread = np.sqrt(max(want * (1 - want), 0.01) * (1 / count + 1 / POWER_PATTERNS))
        if abs(got - want) > 3.5 * spread:
            raise Failed(f"{name} rejects {got:.2f} of the patterns, and the reference {want:.2f}")
        row[f"`{name}`"] = f"{got:.2f} ({want:.2f})"
    row["Verdict"] = f"{np.mean([json.loads(summary)['verdict'] != 'random' for summary in summaries]):.2f}"
    return row


QUESTIONS = {
    **{kind: ("graph", "--kind", kind) for kind in ("delaunay", "neighbours", "gabriel", "relative", "spanning-tree")},
    "hull": ("graph", "--kind", "hull"),
    "contours": ("contours", "--value", "grade", "--levels", "1,3"),
    "gaps": ("locate", "--kind", "gap", "--count", "100"),
    "centre": ("locate", "--kind", "centre"),
}


def growth(bench: Bench, case: str) -> Row:
    jobs: list[Command] = []
    for workload in (DISTRICT, PROVINCE):
        samples = workload.samples(bench)
        if case == "assign":
            jobs.append(bench.thiessen("assign", samples, "--to", samples, "--count", 2))
        else:
            command, *options = QUESTIONS[case]
            jobs.append(bench.thiessen(command, samples, "--boundary", workload.boundary(bench), *options))
    small, large = bench.race(*jobs)
    return {
        "district": seconds(small.seconds),
        "province": seconds(large.seconds),
        "Growth": times(large.seconds / small.seconds),
        "Memory": memory(large.peak_bytes),
    }


def tied_points(shape: str, count: int) -> Points:
    if shape == "wheel":
        return np.vstack([50_000 * unit_circle(count - 1), [0, 0]]) + CENTRE
    columns = count if shape == "line" else round(count**0.5)
    return np.stack(np.divmod(np.arange(count), columns), axis=1) * 12.5 + CENTRE


def ties(bench: Bench, shape: str) -> Row:
    samples = bench.cached(f"tied-{shape}.csv", partial(write_points, tied_points(shape, bench.sized(1_000_000))))
    kinds = ("relative", "spanning-tree")
    timings = bench.race(*(bench.thiessen("graph", samples, "--crs", "local", "--kind", kind) for kind in kinds))
    return {kind: seconds(timing.seconds) for kind, timing in zip(kinds, timings, strict=True)}


TABLES = [
    Table("999 simulations of 1,000 points", ["exclude", "torus"], speed),
    Table("Power of the Cramer-von Mises tests at the 5% level (reference in brackets)", list(ALTERNATIVES), power),
    Table("Graphs and other answers, from shapefile to summary", [*QUESTIONS, "assign"], growth),
    Table("Graphs of a million tied samples", ["grid", "line", "wheel"], ties),
]
