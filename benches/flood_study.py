"""Maxima, validation, inverse distance and heights, on the national record of the rainfall topic."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import tifffile
from numpy.typing import NDArray

from benches.harness import Bench, Row, Table, agreement, memory, seconds, times
from benches.harness.workloads import CENTRE
from benches.rainfall import BASELINE_DAYS, HALF_WIDTH, means, national_inputs

TILE = 256
# The grid reaches this far from the middle, as the catchments' divides wind beyond the gauges' square.
REACH = HALF_WIDTH + 1_000
GRADIENT = 5
# The baseline's raster of points is itself good to about this.
RASTER_ERROR = 1e-2


def write_grid(size: int, path: Path) -> None:
    """Hills from 200 to 1,400 m, as a tiled and compressed GeoTIFF of floats."""
    pixel = 2 * REACH / size

    def tiles() -> Iterator[NDArray[np.float32]]:
        for top in range(0, size, TILE):
            for left in range(0, size, TILE):
                x, y = pixel * np.mgrid[left : left + TILE, top : top + TILE].transpose(0, 2, 1)
                heights = 800 + 450 * np.sin(x / 9000) * np.cos(y / 7000) + 150 * np.sin(x / 700 + y / 1100)
                yield heights.round(1).astype(np.float32)

    corner = (0, 0, 0, CENTRE[0] - REACH, CENTRE[1] + REACH, 0)
    keys = (1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 28351)
    tags = [(33550, "d", 3, (pixel, pixel, 0), True), (33922, "d", 6, corner, True), (34735, "H", 12, keys, True)]
    tifffile.imwrite(
        path, tiles(), shape=(size, size), dtype="float32", tile=(TILE, TILE), compression="zlib", extratags=tags
    )


def beside_plain(bench: Bench, case: str) -> Row:
    inputs, table = national_inputs(bench), bench.scratch / "table.csv"
    options = {"maxima": ["--maxima", table, "--durations", "1d,2d,3d,5d,10d"], "validate": ["--validate", table]}[case]
    job = bench.thiessen(*inputs.arguments, *options, "--overwrite", output="ours.csv")
    ours, plain = bench.race(job, bench.thiessen(*inputs.arguments, output="plain.csv"))
    return {
        "thiessen": seconds(ours.seconds),
        "Without it": seconds(plain.seconds),
        "Ratio": times(ours.seconds / plain.seconds),
        "Our memory": memory(ours.peak_bytes),
    }


def beside_numpy(bench: Bench, case: str) -> Row:
    inputs = national_inputs(bench)
    files = [inputs.gauges, inputs.catchments, inputs.start]
    if case == "idw":
        our_job = bench.thiessen(*inputs.arguments, "--method", "idw", output="ours.csv")
        their_job = bench.baseline("idw_numpy.py", *files, output="theirs.csv")
    else:
        grid = bench.cached("hills.tif", partial(write_grid, bench.sized(10_000, TILE)))
        our_job = bench.thiessen(*inputs.arguments, "--dem", grid, "--gradient", GRADIENT, output="ours.csv")
        their_job = bench.baseline("gradient_numpy.py", *files, grid, GRADIENT, output="theirs.csv")
    ours, theirs = bench.race(our_job, their_job)
    scaled = float(theirs.stdout) * inputs.days
    tolerance = RASTER_ERROR if case == "idw" else 1e-5
    return {
        "thiessen": seconds(ours.seconds),
        "NumPy": f"{seconds(scaled)} (scaled from {BASELINE_DAYS} days)",
        "Speed-up": times(scaled / ours.seconds),
        "Our memory": memory(ours.peak_bytes),
        "Means differ by": agreement(means(our_job, BASELINE_DAYS), means(their_job), tolerance),
    }


TABLES = [
    Table("Maxima and validation", ["maxima", "validate"], beside_plain),
    Table("Inverse distance, and a gradient on 10,000 by 10,000 pixels", ["idw", "gradient"], beside_numpy),
]
