"""Weighted Thiessen polygons with GeoPandas and GEOS: SAMPLES BOUNDARY OUTPUT.

It takes the quickest route known: Arrow in and out, cells in sample order with no join, and an overlay only for
the cells that are not wholly inside the prepared boundary.
"""

import sys

import geopandas as gpd
import numpy as np
import shapely


def weighted_polygons(samples: gpd.GeoDataFrame, boundary: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    outline = boundary.to_crs(samples.crs).union_all()
    shapely.prepare(outline)

    diagram = shapely.voronoi_polygons(shapely.multipoints(samples.geometry.array), extend_to=outline, ordered=True)
    polygons = shapely.get_parts(diagram)
    cut = np.flatnonzero(~shapely.contains_properly(outline, polygons))
    polygons[cut] = shapely.intersection(polygons[cut], outline)

    area = shapely.area(polygons)
    return samples.assign(area=area, weight=area / area.sum()).set_geometry(polygons, crs=samples.crs)


if __name__ == "__main__":
    samples_file, boundary_file, output_file = sys.argv[1:]
    weighted = weighted_polygons(gpd.read_file(samples_file, use_arrow=True), gpd.read_file(boundary_file))
    weighted.to_file(output_file, use_arrow=True)
