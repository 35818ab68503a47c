"""The program's JSON summary: as lines in the log, and as numbers for the model builder."""

from __future__ import annotations

from typing import Any, Iterator

from qgis.core import (
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)

from .tasks import Task

SUMMARY = "SUMMARY"
MOST_RESULTS = 30
MOST_IN_HEADLINE = 4
TABLES = ["results", "heights", "validation", "maxima"]

# By output: its label, and the field of a result that it gives.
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
    "GREATEST": ("Greatest depth of a step", "greatest"),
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
    **dict.fromkeys(["rainfall", "annual_maxima"], "TOTAL MEAN GREATEST SAMPLES AREA"),
    "pattern": "P_VALUE SAMPLES",
    "simulate": "POINTS AREA",
    "triangulate": "TRIANGLES AREA",
    "graph": "EDGES",
    "locate": "CIRCLE_RADIUS",
    "assign": "MEAN_DISTANCE",
}


def keys_of(task: Task) -> list[str]:
    return OFFERED.get(task.name, "").split()


def outputs_of(task: Task) -> Iterator[QgsProcessingOutputDefinition]:
    for key in keys_of(task):
        yield QgsProcessingOutputNumber(key, NUMBERS[key][0])
    if task.name == "validate_drillholes":
        yield QgsProcessingOutputNumber("FAULT_COUNT", "Number of faults that would stop compositing")
    yield QgsProcessingOutputNumber("WARNING_COUNT", "Number of warnings")
    yield QgsProcessingOutputString(SUMMARY, "Summary as JSON")


def results_of(summary: dict[str, Any]) -> list[dict[str, Any]]:
    """One for each zone, value and code. With both methods it is that by polygons, which also gets the cells' mean."""
    rows = summary.get("patterns") or summary["results"]
    by_cells = [row for row in rows if row.get("method") == "cell"]
    rows = [row for row in rows if row.get("method") != "cell"] or by_cells
    if len(by_cells) == 1:
        return [{**row, "cell_mean": by_cells[0]["mean"], "cell_size": by_cells[0]["cell_size"]} for row in rows]
    return rows


def fault_count(summary: dict[str, Any]) -> int:
    return sum(each["count"] for each in summary["findings"] if each["severity"] == "error")


def numbers(task: Task, summary: dict[str, Any], feedback: QgsProcessingFeedback) -> dict[str, Any]:
    """Of several results none is given, as a model would take the first for the whole."""
    rows = results_of(summary)
    found = {key: rows[0].get(NUMBERS[key][1]) if len(rows) == 1 else None for key in keys_of(task)}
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
    rows, faults, warnings = results_of(summary), fault_count(summary), summary["warnings"]
    if task.name == "validate_drillholes":
        text = f"Faults that would stop compositing: {faults or 'none'}."
    else:
        named = [NUMBERS[key] for key in keys_of(task) if rows and rows[0].get(NUMBERS[key][1]) is not None]
        named = named[: 2 if len(rows) == 1 else 1] if len(rows) <= MOST_IN_HEADLINE else []
        text = " ".join(f"{label}: {listed(rows, field)}." for label, field in named) or "Done."
    if warnings:
        text += " Warning: " if len(warnings) == 1 else f" The log has {len(warnings)} warnings. The gravest: "
        text += warnings[0]
    return text, bool(faults or warnings)


def listed(rows: list[dict[str, Any]], field: str) -> str:
    """The field of each result, with whatever tells it from the others."""
    keys = [key for key in ("zone", "value", "by", "rank") if len({row.get(key) for row in rows}) > 1]
    names = [", ".join(str(row[key]) for key in keys) for row in rows]
    figures = ["none" if row.get(field) is None else shown(row[field]) for row in rows]
    return "; ".join(f"{figure} for {name}" if name else figure for figure, name in zip(figures, names))


def show(summary: dict[str, Any], feedback: QgsProcessingFeedback) -> None:
    feedback.pushInfo(describe(summary))
    for table in TABLES:
        rows, title = summary.get(table, []), "" if table == "results" else f"{table.capitalize()}: "
        for row in rows[:MOST_RESULTS]:
            feedback.pushInfo(title + describe(row))
        if len(rows) > MOST_RESULTS:
            feedback.pushInfo(f"{title}{len(rows) - MOST_RESULTS} more results are in the SUMMARY output.")
    for note in summary["notes"]:
        feedback.pushInfo(note)


def describe(facts: dict[str, Any]) -> str:
    plain = {key: value for key, value in facts.items() if isinstance(value, (str, int, float))}
    return "; ".join(f"{key.replace('_', ' ')}: {shown(value)}" for key, value in plain.items())


def shown(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:.6g}"
