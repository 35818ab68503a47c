"""Voronoi volumes inside a wireframe, beside the same samples in a box and a SciPy block model."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benches.decluster import SIDE, drilled
from benches.harness import Bench, Failed, Row, Table, memory, seconds, times
from benches.harness.timing import Timing
from benches.harness.workloads import Points

# Each body's half-axes, and the degrees by which it dips.
BODIES = {"lens": ((440, 400, 300), 20), "vein": ((450, 430, 25), 70)}
# The block model is made finer by these steps, until its mean is this near the exact one.
BLOCK_SIZES, TOLERANCE = (20, 14, 10, 7, 5, 3.5, 2.5, 1.75), 1e-3


def write_body(case: str, triangles: int, path: Path) -> None:
    """A lumpy ellipsoid, with bays and folds."""
    (half_axes, dip), rings = BODIES[case], round((triangles / 4) ** 0.5) + 1
    down, around = np.meshgrid(np.linspace(0, np.pi, rings + 1), np.arange(2 * rings) * np.pi / rings, indexing="ij")
    across = np.sin(down).round(12)
    lumps = 1 + across**2 * (0.08 * np.sin(5 * around) * np.sin(4 * down) + 0.02 * np.sin(23 * around + 17 * down))
    x, y, z = np.stack([across * np.cos(around), across * np.sin(around), np.cos(down)]) * lumps
    x, y, z = x * half_axes[0], y * half_axes[1], z * half_axes[2] + 25 * np.sin(5 * x)
    cos, sin = np.cos(np.radians(dip)), np.sin(np.radians(dip))
    vertices = np.stack([x, y * cos - z * sin, y * sin + z * cos], axis=-1).reshape(-1, 3) + SIDE / 2
    first = np.arange(1, len(vertices) + 1).reshape(rings + 1, -1)
    beside = np.roll(first, -1, axis=1)
    with path.open("w") as file:
        np.savetxt(file, vertices, fmt="v %.3f %.3f %.3f")
        for corners in [(first[:-1], first[1:], beside[1:]), (first[:-1], beside[1:], beside[:-1])]:
            np.savetxt(file, np.stack(corners, axis=-1).reshape(-1, 3), fmt="f %d %d %d")


def write_samples(places: Points, path: Path) -> None:
    """Grades are lognormal, and richer towards the middle."""
    trend = np.exp(-(((places - SIDE / 2) / 300) ** 2).sum(axis=1))
    grades = (0.2 + trend) * np.random.default_rng(2).lognormal(sigma=1, size=len(places))
    pd.DataFrame(places.round(3), columns=["x", "y", "z"]).assign(grade=grades.round(3)).to_csv(path, index=False)


def solid(bench: Bench, case: str) -> Row:
    count = bench.sized(100_000, least=1000)
    samples = bench.cached("graded.csv", partial(write_samples, drilled(np.random.default_rng(1), count)))
    body = bench.cached(f"{case}.obj", partial(write_body, case, count))
    options = ["decluster", samples, "--crs", "local", "--value", "grade", "--z", "z"]
    in_box = bench.thiessen(*options, "--extent", f"0,0,{SIDE},{SIDE}", "--z-range", f"0,{SIDE}", output="box.csv")
    ours, box = bench.race(bench.thiessen(*options, "--solid", body, output="ours.csv"), in_box)
    exact = json.loads(ours.stdout)["results"][0]

    # A coarse model may be near by chance, so the next finer one has to be near too.
    near: list[tuple[float, Timing, float]] = []
    for size in BLOCK_SIZES:
        (theirs,) = bench.race(bench.baseline("block_model_scipy.py", samples, body, size))
        error = abs(float(theirs.stdout.split()[-1]) / exact["mean"] - 1)
        near = [*near, (size, theirs, error)] if error <= TOLERANCE else []
        if len(near) == 2:
            break
    else:
        raise Failed("no block model came within 0.1% of our mean")
    size, theirs, error = near[0]
    return {
        "Samples and triangles": f"{count:,}",
        "thiessen": seconds(ours.seconds),
        "In a box": seconds(box.seconds),
        "Over the box": times(ours.seconds / box.seconds),
        "Our memory": memory(ours.peak_bytes),
        "Block size": f"{size:g}",
        "Its mean is out by": f"{error:.3%}",
        "Block model": seconds(theirs.seconds),
        "Its memory": memory(theirs.peak_bytes),
    }


TABLES = [Table("Voronoi volumes in a wireframe, file to file (target: 5 times a box, and 1 GB)", list(BODIES), solid)]
