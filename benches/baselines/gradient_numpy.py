"""Thiessen means corrected for height, with the weights cached by pattern and exactextract's heights by polygon.

Usage: gradient_numpy.py GAUGES CATCHMENTS SERIES GRID PERCENT OUTPUT
It prints the seconds for each time step. They leave out exactextract, whose share falls as its cache fills.
"""

import sys
import time

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import tifffile
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource
from numpy.typing import NDArray


class Ground:
    def __init__(self, path: str) -> None:
        with tifffile.TiffFile(path) as file:
            tags = file.geotiff_metadata or {}
            self.heights = file.asarray()
        self.pixel, (self.west, self.north) = tags["ModelPixelScale"][0], tags["ModelTiepoint"][3:5]
        side, self.code = self.pixel * len(self.heights), int(tags["ProjectedCSTypeGeoKey"])
        self.source = NumPyRasterSource(self.heights, self.west, self.north - side, self.west + side, self.north)
        self.known: dict[tuple[float, ...], float] = {}
        self.seconds = 0.0

    def at(self, places: NDArray[np.float64]) -> NDArray[np.float64]:
        columns, rows = ((places - [self.west, self.north]) / [self.pixel, -self.pixel]).astype(int).T
        return np.asarray(self.heights[rows, columns], dtype=float)

    def over(self, polygons: NDArray[np.object_]) -> NDArray[np.float64]:
        start = time.perf_counter()
        keys = [tuple(key) for key in np.column_stack([shapely.bounds(polygons), shapely.area(polygons)]).round(2)]
        new = [index for index, key in enumerate(keys) if key not in self.known]
        if new:
            features = gpd.GeoDataFrame(geometry=polygons[new], crs=self.code)
            found = exact_extract(self.source, features, "mean", output="pandas")
            self.known.update(zip([keys[index] for index in new], found["mean"], strict=True))
        self.seconds += time.perf_counter() - start
        return np.array([self.known[key] for key in keys])


def main(gauges_path: str, catchments_path: str, series_path: str, grid_path: str, percent: str, output: str) -> None:
    series, catchments = pd.read_csv(series_path, index_col=0), gpd.read_file(catchments_path)
    places = shapely.get_coordinates(gpd.read_file(gauges_path).set_index("id").geometry[series.columns])
    shapes, frame, ground = catchments.geometry.to_numpy(), shapely.box(*catchments.total_bounds), Ground(grid_path)
    heights = ground.at(places)

    start = time.perf_counter()
    known, means = {}, []
    for readings in series.to_numpy(dtype=float):
        reporting = readings >= 0
        pattern = reporting.tobytes()
        if pattern not in known:
            diagram = shapely.voronoi_polygons(shapely.multipoints(places[reporting]), extend_to=frame, ordered=True)
            cells = shapely.get_parts(diagram)
            catchment, cell = shapely.STRtree(cells).query(shapes, predicate="intersects")
            pieces = shapely.intersection(cells[cell], shapes[catchment])
            factors = np.maximum(0, 1 + float(percent) * (ground.over(pieces) - heights[reporting][cell]) / 1e4)
            known[pattern] = catchment, cell, factors * shapely.area(pieces) / shapely.area(shapes)[catchment]
        catchment, cell, weights = known[pattern]
        means.append(np.bincount(catchment, weights * readings[reporting][cell], len(shapes)))
    print((time.perf_counter() - start - ground.seconds) / len(series))
    pd.DataFrame(means, index=series.index).to_csv(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
