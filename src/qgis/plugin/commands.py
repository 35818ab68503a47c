"""The program's commands and options, from commands.json, with what only QGIS needs to know about them."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Mapping, NamedTuple, TypeVar

from qgis.core import QgsProcessing

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
SHAPES = QgsProcessing.SourceType.TypeVectorAnyGeometry
TABLE = QgsProcessing.SourceType.TypeVector

Entry = TypeVar("Entry")


class Form(NamedTuple):
    title: str
    group: str
    # The options in plain view, in order. All others are advanced.
    main: str
    output_label: str
    output_type: object
    input_label: str = "Samples"
    input_type: object = POINTS


WEIGHTS, PATTERNS, TRIANGULATION = "Polygons and weights", "Point patterns", "Triangulation"
FORMS = {
    "polygons": Form(
        "Thiessen polygons",
        WEIGHTS,
        "input value boundary zone buffer radius classes distance barriers strength",
        "Thiessen polygons",
        POLYGONS,
        input_type=SHAPES,
    ),
    "decluster": Form(
        "Decluster samples",
        WEIGHTS,
        "input value method boundary zone by cap buffer cell-size cell-sizes z solid top classes",
        "Declustering weights",
        POINTS,
    ),
    "composite": Form(
        "Composite drillholes",
        WEIGHTS,
        "input assays surveys intervals value length by where overlaps",
        "Composites",
        POINTS,
        "Collars",
        TABLE,
    ),
    "rainfall": Form(
        "Areal rainfall",
        WEIGHTS,
        "input id series value readings step boundary zone method missing dem gradient z durations",
        "Areal rainfall",
        TABLE,
        "Gauges",
    ),
    "pattern": Form("Test for clustering", PATTERNS, "input boundary edge simulations seed", "Pattern tests", TABLE),
    "simulate": Form(
        "Simulate points",
        PATTERNS,
        "boundary extent kind count intensity spacing cluster-radius cluster-size seed",
        "Simulated points",
        POINTS,
    ),
    "triangulate": Form(
        "Constrained Delaunay triangles", TRIANGULATION, "input boundary barriers", "Triangles", POLYGONS
    ),
    "graph": Form("Neighbour graph", TRIANGULATION, "input kind id boundary", "Graph", LINES),
    "contours": Form("Contours from samples", TRIANGULATION, "input value interval levels boundary", "Contours", LINES),
    "locate": Form("Widest gaps or centre", TRIANGULATION, "input kind count boundary", "Locations", POINTS),
    "assign": Form(
        "Assign to nearest sample",
        TRIANGULATION,
        "input to to-id value count radius",
        "Assigned targets",
        POINTS,
        "Targets",
    ),
}

LAYER_INPUTS = {
    "boundary": POLYGONS,
    "barriers": LINES,
    "to": POINTS,
    "assays": TABLE,
    "surveys": TABLE,
    "intervals": TABLE,
    "series": TABLE,
    "top": TABLE,
    "bottom": TABLE,
}
# These may be a file instead, since QGIS opens no Surpac string or OBJ mesh, and merges the layers of a drawing.
DRAWN = {
    **dict.fromkeys(["boundary", "barriers"], "DXF, Surpac string or any other"),
    **dict.fromkeys(["top", "bottom"], "GeoTIFF, ASCII grid, DXF, OBJ or STL"),
}
RASTER_INPUTS = {"dem"}
LAYER_OUTPUTS = {
    "unassigned": POLYGONS,
    "polygons": POLYGONS,
    **dict.fromkeys(["sweep", "distribution", "grade-tonnage", "variogram", "sensitivity"], TABLE),
    **dict.fromkeys(["weights", "coverage", "totals", "filled", "gauge-table", "findings"], TABLE),
    **dict.fromkeys(["validate", "maxima"], TABLE),
}
FILE_OUTPUTS = {"report": "HTML files (*.html)", "gal": "GAL files (*.gal)"}

# In these two tables, a key is an option's name, or a command's and an option's.

# The layer that a column belongs to, where it is not the input. None has the name typed, as it is in no one layer.
COLUMN_OWNERS: dict[str, str | None] = {
    "zone": "boundary",
    **dict.fromkeys(["to-x", "to-y", "to-id", "assign value"], "to"),
    **dict.fromkeys(["composite value", "composite from", "composite to", "composite hole"], "assays"),
    **dict.fromkeys(["survey-hole", "composite depth"], "surveys"),
    **dict.fromkeys(["azimuth", "dip", "decluster z", "rainfall value", "time", "series-id", "accumulated"], None),
    **dict.fromkeys(["composite by", "composite density", "top-z", "bottom-z", "surface-x", "surface-y"], None),
}

LABELS = {
    "assign to": "Samples",
    "to-id": "Samples' id column",
    "assign count": "Samples for each target",
    "to-x": "Samples' X column",
    "to-y": "Samples' Y column",
    "composite from": "Interval top column",
    "composite to": "Interval bottom column",
    "composite length": "Composite length",
    "intervals": "Lithology or domain tables",
    "grids": "Folder of datum grids",
    "boundary-layer": "Layer in the boundary file",
    "boundary-crs": "CRS of the boundary file",
    "barriers-layer": "Layer in the barriers file",
    "barriers-crs": "CRS of the barriers file",
    "solid": "Wireframe of the ore body (OBJ, STL or DXF)",
    "solid-layer": "Layer in the wireframe file",
    "solid-crs": "CRS of the wireframe file",
    "top": "Top surface (collars, points or contours)",
    "top-layer": "Layer in the top file",
    "top-crs": "CRS of the top file",
    "top-z": "Elevation column of the top",
    "bottom": "Bottom surface (points or contours)",
    "bottom-layer": "Layer in the bottom file",
    "bottom-crs": "CRS of the bottom file",
    "bottom-z": "Elevation column of the bottom",
    "surface-x": "X column of a surface",
    "surface-y": "Y column of a surface",
    "surface-unit": "Unit of a surface's heights",
    "classes": "Classes by distance",
    "by": "Domain code column",
    "cap": "Top-cut",
    "remainder": "A short last run",
    "overlaps": "When intervals overlap",
    "faults": "When rows cannot be right",
    "loose-ids": "Join hole ids in spite of case, spacing or zeros",
    "declination": "Magnetic declination",
    "negatives": "Negative values are",
    "down-hole": "Samples of one hole, in plan",
    "support": "Sample length or mass column",
    "decluster z": "Elevation column, or z for the geometry's",
    "rainfall id": "Gauge id column",
    "rainfall value": "Readings column",
    "series": "Table of readings",
    "source": "Publisher's layout",
    "readings": "The readings are",
    "scale": "Multiply readings by",
    "rainfall unit": "Unit of the readings",
    "trace": "Marks of a trace",
    "accumulated": "Column of steps that a reading covers",
    "conflicts": "When readings conflict",
    "rainfall step": "Sum to steps of",
    "stamps": "A time is its interval's",
    "day-start": "Rain day starts at",
    "gauge-table": "Table of gauges",
    "power": "Power of inverse distance",
    "index": "Scale by long-term depths",
    "dem": "Elevation grid",
    "gradient": "Rain gradient (% for each 100 m)",
    "rainfall z": "Gauge height column",
    "rainfall z-unit": "Unit of the gauges' heights",
    "dem-unit": "Unit of the grid's heights",
    "validate": "Leave-one-out errors",
    "validate-all": "List the errors of all three methods",
    "maxima": "Annual maxima",
    "durations": "Durations of the annual maxima",
    "missing": "When readings are missing",
    "where": "Only rows where",
    "composite where": "Only intervals where",
    "findings": "Table of warnings and notes",
    "outside": "Samples outside the boundary",
    "radius": "Greatest reach",
    "nodata": "Marks of a missing value",
    "unassigned": "Unassigned ground",
    "sweep": "Mean at each cell size",
    "sensitivity": "Boundary sensitivity",
    "weights": "Gauge weights",
    "filled": "Filled series",
    "gal": "GAL weights file",
}

# The plugin sets these itself, or QGIS does their job.
WITHHELD = {"json", "quiet", "progress", "overwrite", "layer"} | {
    f"{layer}-{detail}" for layer in (LAYER_INPUTS.keys() | RASTER_INPUTS) - DRAWN.keys() for detail in ("layer", "crs")
}


class Option(NamedTuple):
    name: str
    help: str
    value_name: str
    kind: str
    choices: list[str]
    default: str | None
    required: bool
    repeatable: bool

    @property
    def key(self) -> str:
        """The parameter's name in Processing."""
        return key_of(self.name)


class Command(NamedTuple):
    name: str
    about: str
    form: Form
    options: dict[str, Option]

    def offered(self) -> list[Option]:
        """The options that get a parameter, the main ones first."""
        main = self.form.main.split()
        rest = [name for name in self.options if name not in main and name not in WITHHELD]
        return [self.options[name] for name in main + rest]

    def look_up(self, table: Mapping[str, Entry], option: Option, default: Entry) -> Entry:
        return table.get(f"{self.name} {option.name}", table.get(option.name, default))


def key_of(name: str) -> str:
    return name.upper().replace("-", "_")


DESCRIBED = json.loads(Path(__file__).with_name("commands.json").read_text(encoding="utf-8"))
COMMANDS = [
    Command(each["name"], each["about"], FORMS[each["name"]], {one["name"]: Option(**one) for one in each["options"]})
    for each in DESCRIBED
    if each["name"] in FORMS
]
