"""What a run came to, from its JSON summary: numbers for the model builder, and a line for the dialog."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterator

from qgis.core import (
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)

from .summary import shown
from .tasks import Task

SUMMARY = "SUMMARY"
MOST_IN_HEADLINE = 4

# By output, alone or after a command: its label, and the field of a result that it gives.
NUMBERS = {
    "MEAN": ("Weighted mean", "mean"),
    "NAIVE_MEAN": ("Plain mean", "naive_mean"),
    "CELL_MEAN": ("Mean by cells", "cell_mean"),
    "CHOSEN_CELL_SIZE": ("Cell size (m)", "cell_size"),
    "SAMPLES": ("Number of samples", "samples"),
    "EFFECTIVE_SAMPLES": ("Effective number of samples", "effective_samples"),
    "AREA": ("Area (m²)", "area"),
    "VOLUME": ("Volume (m³)", "volume"),
    "TONNES": ("Tonnes", "tonnes"),
    "METAL_TONNES": ("Metal (t)", "metal_tonnes"),
    "HOLES": ("Number of holes", "holes"),
    "LENGTH_WEIGHTED_MEAN": ("Mean weighted by length", "length_weighted_mean"),
    "TOTAL": ("Total depth", "total"),
    "GREATEST": ("Greatest depth", "greatest"),
    "rainfall MEAN": ("Mean depth", "mean"),
    "rainfall SAMPLES": ("Number of gauges", "samples"),
    "P_VALUE": ("P-value", "p_value"),
    "POINTS": ("Number of points", "points"),
    "TRIANGLES": ("Number of triangles", "triangles"),
    "EDGES": ("Number of edges", "edges"),
    "CIRCLE_RADIUS": ("Radius (m)", "radius"),
    "MEAN_DISTANCE": ("Mean distance (m)", "mean_distance"),
}
OFFERED = {
    "polygons": "MEAN NAIVE_MEAN SAMPLES EFFECTIVE_SAMPLES AREA",
    "decluster": "MEAN NAIVE_MEAN CELL_MEAN CHOSEN_CELL_SIZE SAMPLES EFFECTIVE_SAMPLES AREA VOLUME TONNES METAL_TONNES",
    "decluster_cells": "MEAN NAIVE_MEAN CHOSEN_CELL_SIZE SAMPLES EFFECTIVE_SAMPLES",
    "decluster_3d": "MEAN NAIVE_MEAN VOLUME SAMPLES EFFECTIVE_SAMPLES TONNES METAL_TONNES",
    "composite": "HOLES SAMPLES LENGTH_WEIGHTED_MEAN",
    "gauge_weights": "MEAN SAMPLES AREA",
    "rainfall": "TOTAL MEAN GREATEST SAMPLES AREA",
    "annual_maxima": "GREATEST",
    "pattern": "P_VALUE SAMPLES",
    "simulate": "POINTS AREA",
    "triangulate": "TRIANGLES AREA",
    "graph": "EDGES",
    "locate": "CIRCLE_RADIUS",
    "assign": "MEAN_DISTANCE",
}


def numbers_of(task: Task) -> dict[str, tuple[str, str]]:
    return {key: task.look_up(NUMBERS, key, NUMBERS[key]) for key in OFFERED.get(task.name, "").split()}


def outputs_of(task: Task) -> Iterator[QgsProcessingOutputDefinition]:
    for key, (label, _) in numbers_of(task).items():
        yield QgsProcessingOutputNumber(key, label)
    if task.name == "validate_drillholes":
        yield QgsProcessingOutputNumber("FAULT_COUNT", "Number of faults that would stop compositing")
    yield QgsProcessingOutputNumber("WARNING_COUNT", "Number of warnings")
    yield QgsProcessingOutputString(SUMMARY, "Summary as JSON")


def results_of(task: Task, summary: dict[str, Any]) -> list[dict[str, Any]]:
    """One for each zone, value and code. With both methods it is that by polygons, which also gets the cells' mean."""
    rows = summary[{"pattern": "patterns", "annual_maxima": "maxima"}.get(task.name, "results")]
    by_cells = [row for row in rows if row.get("method") == "cell"]
    rows = [row for row in rows if row.get("method") != "cell"] or by_cells
    if len(by_cells) == 1:
        return [{**row, "cell_mean": by_cells[0]["mean"], "cell_size": by_cells[0]["cell_size"]} for row in rows]
    return rows


def fault_count(summary: dict[str, Any]) -> int:
    return sum(each["count"] for each in summary["findings"] if each["severity"] == "error")


def numbers(task: Task, summary: dict[str, Any], feedback: QgsProcessingFeedback) -> dict[str, Any]:
    """Of several results none is given, as a model would take the first for the whole."""
    rows = results_of(task, summary)
    found = {key: rows[0].get(field) if len(rows) == 1 else None for key, (_, field) in numbers_of(task).items()}
    if found and len(rows) > 1:
        feedback.pushInfo(f"There are {len(rows)} results, so the outputs that hold a single number are empty.")
    if task.name == "validate_drillholes":
        found["FAULT_COUNT"] = fault_count(summary)
    return {**found, "WARNING_COUNT": len(summary["warnings"])}


def has_places(summary: dict[str, Any]) -> bool:
    """Whether a warning or an error has a position."""
    grave = [each for each in summary.get("findings", []) if each["severity"] != "note"]
    return any("x" in place for each in grave for place in each["places"])


def headline(task: Task, summary: dict[str, Any]) -> tuple[str, bool]:
    """The outcome in a line, and whether there is reason to doubt it."""
    rows, faults, warnings = results_of(task, summary), fault_count(summary), summary["warnings"]
    if task.name == "validate_drillholes":
        text = f"Faults that would stop compositing: {faults or 'none'}."
    else:
        named = [each for each in numbers_of(task).values() if rows and rows[0].get(each[1]) is not None]
        facts = [f"{label}: {listed(rows, field)}." for label, field in named[: 3 if len(rows) == 1 else 1]]
        text = " ".join(facts) or "Done." if len(rows) <= MOST_IN_HEADLINE else f"The log lists {len(rows)} results."
        text += f" Depths are in {summary['depth_unit']}." if summary.get("depth_unit") else ""
    if warnings:
        text += f" Warning: {warnings[0]}" if len(warnings) == 1 else f" Warning 1 of {len(warnings)}: {warnings[0]}"
    for file in {each["file"] for each in summary["findings"] if "file" in each}:
        text = text.replace(file, Path(file).name)
    return text, bool(faults or warnings)


def listed(rows: list[dict[str, Any]], field: str) -> str:
    """The field of each result, with whatever tells it from the others."""
    keys = [key for key in ("zone", "value", "by", "duration", "rank") if len({row.get(key) for row in rows}) > 1]
    names = [", ".join(str(row[key]) for key in keys) for row in rows]
    figures = ["none" if row.get(field) is None else shown(row[field]) for row in rows]
    return "; ".join(f"{figure} for {name}" if name else figure for figure, name in zip(figures, names))
