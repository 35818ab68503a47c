"""The algorithms in the toolbox: one for each command, and shorter ones for single tasks."""

from __future__ import annotations

from typing import Mapping, NamedTuple, TypeVar

from .commands import COMMANDS, Option
from .roles import OTHER_WAYS, WITHHELD

Entry = TypeVar("Entry")


class Task(NamedTuple):
    name: str
    title: str
    group: str
    about: str
    # The options in plain view, in order, with the outputs last: at most eight. All others are advanced.
    main: str
    # For a single task: its command, and the options that it leaves out or insists on.
    of_command: str = ""
    without: str = ""
    required: str = "output"
    # The values of options that are left out or left empty.
    implied: Mapping[str, str] = {}

    @property
    def command(self) -> str:
        return self.of_command or self.name

    @property
    def options(self) -> dict[str, Option]:
        return COMMANDS[self.command]

    def look_up(self, table: Mapping[str, Entry], name: str, default: Entry) -> Entry:
        keys = f"{self.name} {name}", f"{self.command} {name}", name
        return next((table[key] for key in keys if key in table), default)

    def offered(self) -> dict[str, Option]:
        """The options that get a parameter, the main ones first."""
        left_out, offered = WITHHELD.union(self.without.split()), {}
        for name, option in self.options.items():
            if name not in left_out:
                offered[name] = option._replace(required=option.required or name in self.required.split())
                offered.update({other.name: other for other in self.look_up(OTHER_WAYS, name, [])})
        offered = {name: option for name, option in offered.items() if name not in left_out}
        return {**{name: offered[name] for name in self.main.split()}, **offered}


BARRIERS = "barriers barriers-layer barriers-crs"
BODY = """solid solid-layer solid-crs top top-layer top-crs top-z bottom bottom-layer bottom-crs bottom-z surface-x
    surface-y surface-unit"""
RECORDS = """series source time date-format series-id series-layer series-header-line every-step readings trace
    accumulated conflicts step stamps day-start min-coverage coverage totals period water-year-start filled gauge-table
    maxima durations"""

WEIGHTS, DRILLHOLES, RAINFALL = "Polygons and weights", "Drillholes", "Rainfall"
PATTERNS, TRIANGULATION = "Point patterns", "Triangulation"
TASKS = [
    Task(
        "polygons",
        "Thiessen polygons",
        WEIGHTS,
        "Gives each sample the ground that is nearest to it, cut to a boundary, and weighs it by that area.",
        "input boundary value zone buffer radius output report",
    ),
    Task(
        "decluster",
        "Decluster samples",
        WEIGHTS,
        "Weighs clustered samples by polygons or by cells, and gives their mean and distribution.",
        "input value boundary buffer by method output report",
    ),
    Task(
        "decluster_cells",
        "Cell declustering",
        WEIGHTS,
        "Weighs each sample by how few others share its cell. With no cell size, it tries a range of sizes.",
        "input value z cell-size criterion output sweep report",
        "decluster",
        f"method classes sensitivity outside radius distance tolerance {BARRIERS} {BODY}",
        implied={"method": "cell"},
    ),
    Task(
        "decluster_3d",
        "3D declustering",
        WEIGHTS,
        "Weighs each sample by the volume that is nearest to it, inside a wireframe or under the ground of a lease.",
        "input value z solid boundary top-raster output report",
        "decluster",
        f"thickness down-hole distance tolerance {BARRIERS}",
        implied={"z": "z"},
    ),
    Task(
        "validate_drillholes",
        "Validate drillholes",
        DRILLHOLES,
        "Lists overlaps, impossible surveys, stray collars and other faults, as a layer with a point at each collar.",
        "input assays value surveys intervals findings",
        "composite",
        "output output-layer output-crs report title length min-length remainder cap faults overlaps",
        "findings",
    ),
    Task(
        "composite",
        "Composite drillholes",
        DRILLHOLES,
        "Turns collars, assays and surveys into samples in space: one for each hole, or for each run of some length.",
        "input assays value surveys length intervals by output",
    ),
    Task(
        "gauge_weights",
        "Gauge weights",
        RAINFALL,
        "Gives each rain gauge's share of each catchment, and the polygons behind it. It needs no readings.",
        "input id boundary zone value weights polygons report",
        "rainfall",
        f"station-list output output-layer {RECORDS}",
        "input weights",
    ),
    Task(
        "rainfall",
        "Areal rainfall",
        RAINFALL,
        "Averages the gauges' readings over each catchment, step by step. Where a gauge has a gap, others cover it.",
        "input series series-files boundary zone output totals report",
    ),
    Task(
        "annual_maxima",
        "Annual maxima of areal rainfall",
        RAINFALL,
        "Finds each catchment's greatest depth of each year, for each duration.",
        "input series series-files boundary zone durations maxima report",
        "rainfall",
        required="durations maxima",
    ),
    Task(
        "pattern",
        "Test for clustering",
        PATTERNS,
        "Tests whether the samples are clustered, random or evenly spread.",
        "input boundary edge simulations seed output report",
    ),
    Task(
        "simulate",
        "Simulate points",
        PATTERNS,
        "Scatters points in a boundary: at random, kept apart, or in clusters.",
        "boundary kind count spacing cluster-radius cluster-size seed output",
    ),
    Task(
        "triangulate",
        "Constrained Delaunay triangles",
        TRIANGULATION,
        "Joins the samples in triangles that keep to a boundary and cross no barrier.",
        "input boundary barriers output",
    ),
    Task(
        "graph",
        "Neighbour graph",
        TRIANGULATION,
        "Joins neighbouring samples with lines.",
        "input kind id boundary output",
    ),
    Task(
        "contours",
        "Contours from samples",
        TRIANGULATION,
        "Draws contour lines of a value, across triangles between the samples.",
        "input value interval levels boundary output",
    ),
    Task(
        "locate",
        "Widest gaps or centre",
        TRIANGULATION,
        "Finds the places that are farthest from any sample, or the centre of the samples.",
        "input kind count boundary output",
    ),
    Task(
        "assign",
        "Assign to nearest sample",
        TRIANGULATION,
        "Finds the nearest sample to each of a set of places.",
        "input to to-id value count radius output",
    ),
]
