"""Areal rainfall as a careful GeoPandas user writes it, with the weights cached by pattern of reporting gauges.

Usage: rainfall_geopandas.py GAUGES CATCHMENTS SERIES OUTPUT
SERIES is a wide table, or the Nechako folder. It prints the seconds spent in the loop over time steps.
"""

import sys
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray


def read_nechako(stations_path: str, folder: Path) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    stations = pd.read_csv(stations_path, index_col="STATION_ID", dtype={"STATION_ID": str})
    places = gpd.points_from_xy(stations["LONGITUDE"], stations["LATITUDE"], crs=4269)
    columns = {
        path.name.split("_")[0]: pd.read_csv(path, index_col="Date", usecols=["Date", "Total_Precip_mm"]).iloc[:, 0]
        for path in sorted(folder.glob("*.csv"))
    }
    return gpd.GeoDataFrame(stations, geometry=places), pd.DataFrame(columns).sort_index()


def areas(places: NDArray[np.float64], catchments: NDArray[np.object_], frame: shapely.Polygon) -> NDArray[np.float64]:
    """The area of each gauge in each catchment. Gauges at one place share it."""
    sites, site_of, counts = np.unique(places, axis=0, return_inverse=True, return_counts=True)
    cells = np.array([frame])
    if len(sites) > 1:
        cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=frame, ordered=True))
    catchment, cell = shapely.STRtree(cells).query(catchments, predicate="intersects")
    pieces = cells[cell]
    crossing = ~shapely.contains_properly(catchments[catchment], pieces)
    pieces[crossing] = shapely.intersection(pieces[crossing], catchments[catchment][crossing])
    table = np.zeros((len(catchments), len(sites)))
    table[catchment, cell] = shapely.area(pieces)
    shared: NDArray[np.float64] = (table / counts)[:, site_of]
    return shared


def main(gauges_path: str, catchments_path: str, series_path: str, output_path: str) -> None:
    catchments = gpd.read_file(catchments_path)
    if Path(series_path).is_dir():
        gauges, series = read_nechako(gauges_path, Path(series_path))
    else:
        gauges, series = gpd.read_file(gauges_path).set_index("id"), pd.read_csv(series_path, index_col=0)
    places = shapely.get_coordinates(gauges.to_crs(catchments.crs).geometry[series.columns])
    shapes, frame = catchments.geometry.to_numpy(), shapely.box(*catchments.total_bounds)
    shapely.prepare(shapes)

    start = time.perf_counter()
    known = {}
    means = np.full((len(series), len(shapes)), np.nan)
    for step, readings in enumerate(series.to_numpy(dtype=float)):
        reporting = readings >= 0
        if reporting.any():
            pattern = reporting.tobytes()
            if pattern not in known:
                table = areas(places[reporting], shapes, frame)
                known[pattern] = table / table.sum(axis=1, keepdims=True)
            means[step] = known[pattern] @ readings[reporting]
    print(time.perf_counter() - start)
    pd.DataFrame(means, index=series.index).to_csv(output_path)


if __name__ == "__main__":
    main(*sys.argv[1:])
