"""Weighted Thiessen polygons with GeoPandas and GEOS: SAMPLES BOUNDARY OUTPUT.

It takes the quickest route known: Arrow in and out, cells in sample order with no join, and an overlay only for
the cells that are not wholly inside the prepared boundary.
"""

import sys

import geopandas as gpd
import numpy as np
import shapely

samples_file, boundary_file, output_file = sys.argv[1:]
samples = gpd.read_file(samples_file, use_arrow=True)
outline = gpd.read_file(boundary_file).to_crs(samples.crs).union_all()
shapely.prepare(outline)

diagram = shapely.voronoi_polygons(shapely.multipoints(samples.geometry.array), extend_to=outline, ordered=True)
polygons = shapely.get_parts(diagram)
cut = np.flatnonzero(~shapely.contains_properly(outline, polygons))
polygons[cut] = shapely.intersection(polygons[cut], outline)

area = shapely.area(polygons)
weighted = samples.assign(area=area, weight=area / area.sum()).set_geometry(polygons, crs=samples.crs)
weighted.to_file(output_file, use_arrow=True)
