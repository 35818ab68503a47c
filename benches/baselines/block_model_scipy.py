"""A nearest-neighbour block model inside a wireframe of triangles. Usage: SAMPLES.csv SOLID.obj BLOCK_SIZE."""

import sys

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

Numbers = NDArray[np.float64]


def counting(counts: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each of `counts[i]` items of each i: that i, and the item's own number from 0."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def blocks_inside(triangles: Numbers) -> Numbers:
    """The whole-numbered places inside, found from where each column of them crosses the faces."""
    low = np.ceil(triangles[..., :2].min(axis=1)).astype(int)
    spans = np.floor(triangles[..., :2].max(axis=1)).astype(int) - low + 1
    face, number = counting(spans.prod(axis=1))
    columns = low[face] + np.column_stack(np.divmod(number, spans[face, 1]))
    corners = triangles[face, :, :2] - columns[:, None]
    following, last = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
    areas = following[..., 0] * last[..., 1] - following[..., 1] * last[..., 0]
    hit = (areas > 0).all(axis=1) | (areas < 0).all(axis=1)
    heights = (areas[hit] * triangles[face[hit], :, 2]).sum(axis=1) / areas[hit].sum(axis=1)
    order = np.lexsort((heights, *columns[hit].T))
    floors, roofs = np.ceil(heights[order]).astype(int).reshape(-1, 2).T
    run, step = counting(roofs - floors)
    return np.column_stack([columns[hit][order][::2][run], floors[run] + step]).astype(float)


def main() -> None:
    samples, size = pd.read_csv(sys.argv[1]), float(sys.argv[3])
    lines = pd.read_csv(sys.argv[2], sep=" ", header=None, index_col=0)
    # The odd origin keeps block centres off the faces' edges.
    origin = np.array([0.318309886, 0.271828183, 0.141421356])
    triangles = lines.loc["v"].to_numpy()[lines.loc["f"].to_numpy().astype(int) - 1]
    centres = blocks_inside((triangles - origin) / size) * size + origin
    nearest = KDTree(samples[["x", "y", "z"]]).query(centres, workers=-1)[1]
    print(len(centres) * size**3, samples["grade"].to_numpy()[nearest].mean())


if __name__ == "__main__":
    main()
