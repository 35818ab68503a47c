"""The cell-size sweep beside GeostatsPy, and Voronoi volumes beside voro++."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benches.harness import Bench, Command, Row, Table, agreement, memory, seconds, times
from benches.harness.workloads import DISTRICT, Points

# No multiple of these sizes falls on the samples' millimetres, where rounding would decide between two cells.
SIZES, OFFSETS = "200.000137:5000.000137:24", 5
SIDE = 1000
SAMPLES_PER_HOLE = 100


def column(job: Command, name: str) -> NDArray[np.float64]:
    assert job.output is not None
    numbers: NDArray[np.float64] = pd.read_csv(job.output, usecols=[name])[name].to_numpy()
    return numbers


def write_clustered_in_high_grades(bench: Bench, path: Path) -> None:
    """The district's samples, richer where they crowd, so that the sweep has a minimum to find."""
    samples = pd.DataFrame(DISTRICT.points(bench), columns=["x", "y"])
    crowding = samples.groupby([samples["x"] // 1000, samples["y"] // 1000])["x"].transform("size")
    grades = np.log1p(crowding) * np.random.default_rng(3).lognormal(sigma=0.5, size=len(samples))
    samples.assign(grade=grades.round(3)).to_csv(path, index=False)


def sweep(bench: Bench, _case: str) -> Row:
    samples = bench.cached("sweep.csv", partial(write_clustered_in_high_grades, bench))
    options = ["--crs", "local", "--value", "grade", "--method", "cell", "--cell-sizes", SIZES, "--offsets", OFFSETS]
    our_job = bench.thiessen("decluster", samples, *options, output="ours.csv")
    their_job = bench.baseline("declus_geostatspy.py", samples, SIZES, OFFSETS, output="theirs.csv")
    ours, theirs = bench.race(our_job, their_job)
    in_declus = float(theirs.stdout.split()[-1])
    return {
        "Samples": f"{bench.sized(DISTRICT.sample_count):,}",
        "thiessen, file to file": seconds(ours.seconds),
        "`declus` alone": seconds(in_declus),
        "Speed-up": times(in_declus / ours.seconds),
        "Our memory": memory(ours.peak_bytes),
        "Weights differ by": agreement(column(our_job, "weight_n"), column(their_job, "weight_n"), 1e-6),
    }


def even(rng: np.random.Generator, count: int) -> Points:
    return rng.uniform(1, SIDE - 1, (count, 3))


def drilled(rng: np.random.Generator, count: int) -> Points:
    """Steep straight holes from top to bottom, whose cells are thin slabs."""
    holes = -(-count // SAMPLES_PER_HOLE)
    tops = rng.uniform(101, SIDE - 101, (holes, 1, 2))
    depths = (np.arange(SAMPLES_PER_HOLE) + rng.uniform(0.1, 0.9, (holes, 1)))[..., None] / SAMPLES_PER_HOLE
    plan = tops + depths * rng.uniform(-100, 100, (holes, 1, 2))
    return np.concatenate([plan, SIDE * (1 - depths)], axis=2).reshape(-1, 3)[:count]


LAYOUTS = {"box": even, "holes": drilled}


def volumes(bench: Bench, case: str) -> Row:
    count = bench.sized(100_000)
    table = pd.DataFrame(LAYOUTS[case](np.random.default_rng(1), count).round(3), columns=["x", "y", "z"])
    samples = bench.cached(f"{case}.csv", lambda path: table.assign(grade=table["z"]).to_csv(path, index=False))
    particles = bench.cached(f"{case}-particles", lambda path: table.to_csv(path, sep=" ", header=False))
    box = ["--extent", f"0,0,{SIDE},{SIDE}", "--z", "z", "--z-range", f"0,{SIDE}"]
    options = ["decluster", samples, "--crs", "local", "--value", "grade", *box]
    our_job = bench.thiessen(*options, output="ours.csv")
    on_one_thread = bench.thiessen(*options, "--threads", 1, output="one-thread.csv")
    their_job = Command(("voro++", *["0", str(SIDE)] * 3, str(particles)))
    ours, alone, theirs = bench.race(our_job, on_one_thread, their_job)
    their_volumes = pd.read_csv(f"{particles}.vol", sep=" ", header=None, index_col=0).sort_index().iloc[:, -1]
    # voro++ prints six digits, so each volume is compared with its own.
    ratios = column(our_job, "volume") / their_volumes.to_numpy()
    return {
        "Samples": f"{count:,}",
        "thiessen": seconds(ours.seconds),
        "On one thread": seconds(alone.seconds),
        "voro++": seconds(theirs.seconds),
        "Our time over its": times(ours.seconds / theirs.seconds),
        "Our memory": memory(ours.peak_bytes),
        "Volumes differ by": agreement(ratios, np.ones(count), 1e-5),
    }


TABLES = [
    Table("Cell declustering, 25 sizes by 5 origins (target: 20 times as fast as GeostatsPy)", ["sweep"], sweep),
    Table("Voronoi volumes in a box, file to file (target: twice voro++'s time at most)", list(LAYOUTS), volumes),
]
