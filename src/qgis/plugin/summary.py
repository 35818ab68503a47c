"""Shows the program's JSON summary in the Processing log."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingFeedback

MOST_RESULTS = 30
TABLES = ["results", "heights", "validation", "maxima"]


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
