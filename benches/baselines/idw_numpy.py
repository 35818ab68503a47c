"""Catchment means of the inverse-distance surface in NumPy, with the weights cached by pattern of reporting gauges.

Usage: idw_numpy.py GAUGES CATCHMENTS SERIES OUTPUT
It prints the seconds for each time step, which leave out the setting up.
"""

import sys
import time

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

# Squares across a catchment. With half as many, means are out by up to 1.4%; with these, by 0.2%.
SQUARES = 34


def points_of(catchment: shapely.Geometry) -> tuple[NDArray[np.float64], NDArray[np.float32]]:
    """The centroid of each square's part in the catchment, and its share of the area."""
    west, south, east, north = catchment.bounds
    x, y = np.meshgrid(np.linspace(west, east, SQUARES + 1), np.linspace(south, north, SQUARES + 1))
    parts = shapely.intersection(shapely.box(x[:-1, :-1], y[:-1, :-1], x[1:, 1:], y[1:, 1:]).ravel(), catchment)
    parts = parts[shapely.area(parts) > 0]
    return shapely.get_coordinates(shapely.centroid(parts)), (shapely.area(parts) / catchment.area).astype(np.float32)


def main(gauges_path: str, catchments_path: str, series_path: str, output_path: str) -> None:
    series = pd.read_csv(series_path, index_col=0)
    places = shapely.get_coordinates(gpd.read_file(gauges_path).set_index("id").geometry[series.columns])
    kernels = [
        ((1 / ((points[:, None] - places) ** 2).sum(axis=2)).astype(np.float32), shares)
        for points, shares in map(points_of, gpd.read_file(catchments_path).geometry)
    ]

    start = time.perf_counter()
    known, means = {}, []
    for readings in series.to_numpy(dtype=np.float32):
        reporting = (readings >= 0).astype(np.float32)
        pattern = reporting.tobytes()
        if pattern not in known:
            known[pattern] = np.array([shares / (kernel @ reporting) @ kernel for kernel, shares in kernels])
        means.append(known[pattern] @ np.nan_to_num(readings))
    print((time.perf_counter() - start) / len(series))
    pd.DataFrame(means, index=series.index).to_csv(output_path)


if __name__ == "__main__":
    main(*sys.argv[1:])
