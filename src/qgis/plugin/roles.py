"""What only QGIS needs to know about the options: which are layers, and of what kind, and whose columns they name."""

from __future__ import annotations

from qgis.core import QgsProcessing

from .commands import Option

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
SHAPES = QgsProcessing.SourceType.TypeVectorAnyGeometry
TABLE = QgsProcessing.SourceType.TypeVector

# In each table, a key is an option's name. It may follow the name of a task or a command, to hold for that alone.

# Points may also be a table with columns of coordinates.
LAYER_INPUTS = {
    **dict.fromkeys(["input", "assign to"], POINTS),
    "polygons input": SHAPES,
    "boundary": POLYGONS,
    "barriers": LINES,
    **dict.fromkeys(["assays", "surveys", "intervals", "series", "top", "bottom"], TABLE),
}
RASTER_INPUTS = {"dem", "top-raster", "bottom-raster"}
LAYER_OUTPUTS = {
    **dict.fromkeys(["output", "findings"], POINTS),
    **dict.fromkeys(["polygons output", "triangulate output", "unassigned", "polygons"], POLYGONS),
    **dict.fromkeys(["graph output", "contours output"], LINES),
    **dict.fromkeys(["rainfall output", "pattern output", "validate", "maxima"], TABLE),
    **dict.fromkeys(["sweep", "distribution", "grade-tonnage", "variogram", "sensitivity"], TABLE),
    **dict.fromkeys(["weights", "coverage", "totals", "filled", "gauge-table"], TABLE),
}
FILE_OUTPUTS = {"report": "HTML files (*.html)", "gal": "GAL files (*.gal)"}

# The layer that a column belongs to, where it is not the input. None has the name typed, as it is in no one layer.
COLUMN_OWNERS: dict[str, str | None] = {
    "zone": "boundary",
    **dict.fromkeys(["to-x", "to-y", "to-id", "assign value"], "to"),
    **dict.fromkeys(["composite value", "composite from", "composite to", "composite hole"], "assays"),
    **dict.fromkeys(["survey-hole", "composite depth"], "surveys"),
    **dict.fromkeys(["azimuth", "dip", "decluster z", "rainfall value", "time", "series-id", "accumulated"], None),
    **dict.fromkeys(["composite by", "composite density", "top-z", "bottom-z", "surface-x", "surface-y"], None),
    **dict.fromkeys(["decluster_cells z", "decluster_3d z", "gauge_weights value"], "input"),
}
NUMBER_COLUMNS = {"value", "strength", "support", "x", "y", "z", "to-x", "to-y", "from", "to", "depth"}

# These may be a file instead, since QGIS opens no Surpac string or OBJ mesh, and merges the layers of a drawing.
DRAWN = {
    **dict.fromkeys(["boundary", "barriers"], "A DXF, a Surpac string or any other file"),
    **dict.fromkeys(["top", "bottom"], "A mesh as DXF, OBJ or STL, or a grid as GeoTIFF or ESRI ASCII"),
}


def other_way(option: str, name: str, value_name: str, about: str, repeatable: bool = False) -> Option:
    kind = "path" if value_name else "switch"
    return Option(name, about, value_name, kind, repeatable=repeatable, in_place_of=option)


LOCAL_GRID = other_way("crs", "local-grid", "", "For a mine grid: take all coordinates as they are, and transform none")
# By option, the parameters that can stand in for it.
OTHER_WAYS = {
    **{
        name: [other_way(name, f"{name}-file", "FILE", f"{files}, in place of a layer")]
        for name, files in DRAWN.items()
    },
    "crs": [LOCAL_GRID],
    # QGIS cannot open most of what weather services publish as a layer.
    "rainfall input": [other_way("input", "station-list", "FILE", "A publisher's list of stations, as downloaded")],
    "series": [
        other_way("series", "series-files", "FILE", "Downloads from a weather service, workbooks or zips", True),
        other_way("series", "series-folder", "FOLDER", "A folder of downloads, all of which are read"),
    ],
}
for surface, side in ("top", "above"), ("bottom", "below"):
    about = f"A grid of heights that bounds the volume from {side}"
    OTHER_WAYS[surface].append(other_way(surface, f"{surface}-raster", "FILE", about))

# The plugin sets these itself, or QGIS does their job.
WITHHELD = {"json", "quiet", "progress", "overwrite", "layer"} | {
    f"{layer}-{detail}" for layer in ("to", "assays", "surveys", "intervals", "dem") for detail in ("layer", "crs")
}
