"""What the dialogs call each option, and their help. The program's messages use the same words."""

from __future__ import annotations

import html
import re

from .commands import Option
from .roles import LOCAL_GRID
from .tasks import TASKS, Task

# Keys are as in roles.py. What stands in brackets is left out of messages.
LABELS = {
    "input": "Samples",
    "composite input": "Collars",
    "rainfall input": "Gauges",
    "assign input": "Targets",
    "assign to": "Samples",
    "polygons output": "Thiessen polygons",
    "decluster output": "Declustering weights",
    "composite output": "Composites",
    "rainfall output": "Areal rainfall",
    "pattern output": "Pattern tests",
    "simulate output": "Simulated points",
    "triangulate output": "Triangles",
    "graph output": "Graph",
    "contours output": "Contours",
    "locate output": "Locations",
    "assign output": "Assigned targets",
    "output-layer": "Name of the result's layer or sheet",
    "findings": "Warnings and notes",
    "validate_drillholes findings": "Faults and warnings",
    "title": "Title of the report",
    "colour-by": "Colour by",
    # The domain
    "rainfall boundary": "Catchments",
    "zone": "Zone name column",
    "rainfall zone": "Catchment name column",
    "buffer": "Guard zone round the boundary",
    "boundary-layer": "Layer in the boundary file",
    "boundary-crs": "CRS of the boundary file",
    "barriers": "Barriers (such as faults)",
    "barriers-layer": "Layer in the barriers file",
    "barriers-crs": "CRS of the barriers file",
    "outside": "Samples outside the boundary",
    "radius": "Greatest reach",
    "distance": "Kind of distance",
    "anisotropy": "Anisotropy (azimuth in degrees and ratio, such as 30,2)",
    "tolerance": "Tolerance of curved borders",
    "order": "Number of nearest samples",
    "farthest": "Use the farthest sample",
    "clip": "Clipping method",
    "snap": "Take as one location within",
    "classes": "Classes by distance (metres, such as measured=50,indicated=100)",
    "unassigned": "Unassigned ground",
    # Reading
    "local-grid": "Local grid (ignore the layers' CRS)",
    "work-crs": "CRS to measure in",
    "grids": "Folder of datum grids",
    "allow-distant": "Allow distant samples",
    "id": "Id column",
    "where": "Only rows where",
    "nodata": "Marks of a missing value",
    "encoding": "Text encoding",
    "decimal": "Decimal mark",
    "separator": "Column separator",
    "header-line": "Line of the column names",
    "below-detection": "Assays below detection count as",
    "negatives": "Negative values are",
    # Declustering
    "decluster value": "Grade columns",
    "by": "Domain code column",
    "cap": "Top-cut",
    "trim": "Trimming limits",
    "thickness": "Thickness (a column or a number, in the unit of the heights)",
    "decluster density": "Density (t/m³, as a column or a number)",
    "down-hole": "Samples of one hole, in plan",
    "support": "Sample length or mass column",
    "cell-sizes": "Cell sizes to try (least:greatest:steps in metres, such as 50:500:9)",
    "offsets": "Number of grid origins",
    "cell-anisotropy": "Cell shape (y over x, and then z over x, such as 1,0.2)",
    "criterion": "Choose the cell size by its mean",
    "target": "Target mean",
    "lag": "Variogram lag",
    "lags": "Number of lags",
    "sweep": "Mean at each cell size",
    "sensitivity": "Boundary sensitivity",
    "grade-tonnage": "Grade-tonnage curve",
    "z": "Elevation column",
    "decluster z": "Elevation column (or z for the geometry's)",
    "decluster_cells z": "Elevation column (for cells in 3D)",
    "decluster_3d z": "Elevation column (empty for the geometry's)",
    "z-range": "Elevation range",
    "z-anisotropy": "Vertical reach over that in plan",
    "z-unit": "Unit of the heights",
    "solid": "Wireframe of the ore body (OBJ, STL or DXF)",
    "solid-layer": "Layer in the wireframe file",
    "solid-crs": "CRS of the wireframe file",
    "top": "Top surface (collars, points or contours)",
    "top-raster": "Top surface as a grid (such as a DEM)",
    "top-layer": "Layer in the top file",
    "top-crs": "CRS of the top file",
    "top-z": "Elevation column of the top",
    "bottom": "Bottom surface (points or contours)",
    "bottom-raster": "Bottom surface as a grid",
    "bottom-layer": "Layer in the bottom file",
    "bottom-crs": "CRS of the bottom file",
    "bottom-z": "Elevation column of the bottom",
    "surface-x": "X column of a surface",
    "surface-y": "Y column of a surface",
    "surface-unit": "Unit of a surface's heights",
    # Drillholes
    "composite value": "Grade columns",
    "composite id": "Collars' hole column",
    "composite hole": "Assays' hole column",
    "survey-hole": "Surveys' hole column",
    "depth": "Survey depth column",
    "composite from": "Interval top column",
    "composite to": "Interval bottom column",
    "composite length": "Composite length",
    "composite where": "Only intervals where",
    "min-length": "Least assayed length",
    "intervals": "Lithology or domain tables",
    "remainder": "A short last run",
    "overlaps": "When intervals overlap",
    "faults": "When rows cannot be right",
    "loose-ids": "Join hole ids in spite of case, spacing or zeros",
    "dips": "Sign of the dips",
    "declination": "Magnetic declination (degrees east)",
    # Rainfall
    "station-list": "List of stations (in place of a layer of gauges)",
    "rainfall id": "Gauge id column",
    "rainfall value": "Readings column",
    "gauge_weights value": "Depth column (to average one storm or year)",
    "series": "Table of readings",
    "series-files": "Files of readings (in place of a table)",
    "series-folder": "Folder of readings",
    "series-id": "Readings' gauge column",
    "series-layer": "Sheet of the readings",
    "series-header-line": "Line of the readings' column names",
    "source": "Publisher's layout",
    "every-step": "Add a row for each absent step",
    "allow-negative": "Allow negative readings",
    "readings": "The readings are",
    "scale": "Multiply readings by",
    "unit": "Unit of the readings",
    "trace": "Marks of a trace",
    "accumulated": "Column of steps that a reading covers",
    "conflicts": "When readings conflict",
    "step": "Sum to steps of",
    "stamps": "A time is its interval's",
    "day-start": "Rain day starts at",
    "missing": "When readings are missing",
    "min-coverage": "Least coverage (a share from 0 to 1)",
    "power": "Power of inverse distance",
    "index": "Scale by long-term depths",
    "dem": "Elevation grid",
    "gradient": "Rain gradient (% for each 100 m)",
    "rainfall z": "Gauge height column",
    "rainfall z-unit": "Unit of the gauges' heights",
    "dem-unit": "Unit of the grid's heights",
    "totals": "Monthly or yearly totals",
    "period": "Period of the totals",
    "water-year-start": "First month of the water year (1 to 12)",
    "weights": "Gauge weights",
    "polygons": "Thiessen polygons",
    "filled": "Filled series",
    "gauge-table": "Table of gauges",
    "validate": "Leave-one-out errors",
    "validate-all": "List the errors of all three methods",
    "maxima": "Annual maxima",
    "durations": "Durations of the annual maxima",
    # Patterns and graphs
    "edge": "At the boundary's edge",
    "simulations": "Number of simulations",
    "seed": "Random seed",
    "simulate kind": "Kind of pattern",
    "simulate count": "Number of points",
    "intensity": "Mean number of points (per km²)",
    "spacing": "Least spacing (for inhibition)",
    "cluster-radius": "Cluster radius (for matern)",
    "cluster-size": "Mean points in a cluster (for matern)",
    "graph kind": "Kind of graph",
    "gal": "GAL weights file",
    "interval": "Contour interval (in the unit of the value)",
    "levels": "Contour levels",
    "locate kind": "What to find",
    "locate count": "Number of gaps",
    "to-id": "Samples' id column",
    "to-x": "Samples' X column",
    "to-y": "Samples' Y column",
    "assign count": "Samples for each target",
}

# How to fill in a text box, by the form of its value.
HINTS = {
    "DURATION": "such as 15min, 1h or 1d",
    "DURATION,..": "such as 1h,6h,1d",
    "GAUGE_COL,ZONE_COL": "the gauges' column and the boundary's, such as normal,normal",
    "HH:MM": "such as 09:00",
    "COL=VALUE": "column=value",
    "[COL=]LIMIT": "a number, or column=number",
    "[COL=]UNIT": "g/t, ppm, ppb or %, or column=unit",
    "UNIT": "such as m or ft",
    "MIN,MAX": "least,greatest",
    **dict.fromkeys(["A,B", "A,B,.."], "numbers with commas between"),
}

# Where the command's own help speaks of files, or of what a dialog does not show.
HELP = {
    "input": "A layer of points, or a table with columns of coordinates",
    "polygons input": "A layer of points, or a table with columns of coordinates. Lines and polygons will do too",
    "composite input": "A row for each hole, with its name and coordinates",
    "rainfall input": "A layer of points, or a table with ids and coordinates. Not needed if the readings hold those",
    "rainfall id": "The ids by which the gauges are known in the readings and results",
    "boundary": "A lease, a catchment or any other polygons. The weights of samples near its edge depend on it",
    "cell-size": "The side of a square cell",
    "decluster_cells z": "With elevations, the cells are boxes",
    "step": "Sums each gauge first. One with any gap in a step is missing for all of it, so for months use --totals",
    "totals": "Each catchment's totals, with incomplete ones marked. They are monthly unless --period is set",
    "criterion": "Leave this unset if you give --cell-size. Otherwise it is min unless you choose another",
    "durations": "Each must be a whole number of time steps",
    "locate kind": "A gap is a place to drill, or to put a new gauge",
    "output": "Where the result goes. A temporary layer is lost when QGIS closes",
    "findings": "Every warning and note. In a GeoPackage, each that has a place is a point that you can zoom to",
    "report": "A page of results, maps and charts. It is listed in the Results Viewer",
    "series": "A table with a column for each gauge, or a row for each reading",
    "intervals": "Further from-to tables, such as lithology, at whose contacts assays are cut",
    "decluster value": "The measured quantities. Samples that lack one do not compete for it",
    "composite value": "The grades to composite",
    "validate_drillholes value": "The grades to check",
    "gauge_weights input": "A layer of points, or a table with ids and coordinates",
    "gauge_weights value": "A depth at each gauge, to be averaged over each catchment",
    "decluster_3d z": "The samples' elevations",
    "rainfall boundary": "The catchments, as polygons",
    "rainfall zone": "Each name in this column is a catchment of its own. With none, all the polygons are one",
    "buffer": "Widens the boundary by this much; a negative distance shrinks it",
    "crs": "The samples' CRS, in place of that of their layer",
    "extent": "A rectangle in place of a boundary",
    "top": "A surface that bounds the volume from above: points such as the collars, or contours",
    "dem": "A grid of heights; it shows how much of each catchment is above its gauges",
    "grids": "A folder of datum grids, as NTv2 or PROJ's GeoTIFF; without it, none is used",
}


def label_of(task: Task, option: Option) -> str:
    words = option.name.replace("-", " ").capitalize().replace("crs", "CRS").replace("Crs", "CRS")
    label = task.look_up(LABELS, option.name, f"{words} column" if option.value_name == "COL" else words)
    if option.kind != "text" or option.value_name == "COL" or option.choices:
        return label
    hint = "; ".join(filter(None, [HINTS.get(option.value_name), "one per line" if option.repeatable else ""]))
    return f"{label} ({hint})" if hint else label


def quoted(task: Task, option: Option) -> str:
    return f'"{label_of(task, option).partition(" (")[0]}"'


def spellings(task: Task) -> dict[str, str]:
    """What to call every option. One that this dialog lacks is named with a dialog that has it."""
    names, whole = {}, next(each for each in TASKS if each.name == task.command)
    for other in [*reversed(TASKS), whole, task]:
        where = "" if other is task else f" (a setting of {other.title})"
        names.update({name: quoted(other, option) + where for name, option in other.offered().items()})
    names["crs=local"] = names[LOCAL_GRID.name]
    if task.command == "assign":
        names["id"] = names["to-id"]
    return names


def help_of(task: Task, option: Option, names: dict[str, str]) -> str:
    """As HTML. `names` are the task's spellings."""
    text = re.sub(r"^Write (\w)", lambda start: start[1].upper(), task.look_up(HELP, option.name, option.help))
    lines = [text, *(f"{choice}: {about}" for choice, about in zip(option.choices, option.choice_help) if about)]
    lines = [re.sub(r"\[default([^:]*): (.*)\]", r"(if not set\1: \2)", line) for line in lines]
    lines = [re.sub(r"--([a-z][a-z-]*)", lambda flag: names[flag[1]], line) for line in lines]
    return "<br>".join(f"{html.escape(line, quote=False)}." for line in lines)
