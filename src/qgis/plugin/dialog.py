"""Processing's own dialog, with the rarer outputs folded away and the outcome shown above the log."""

from __future__ import annotations

import json
import textwrap
from typing import Any

from processing.gui.AlgorithmDialog import AlgorithmDialog
from qgis.core import Qgis, QgsProcessingAlgorithm
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy

from .outcome import SUMMARY, headline
from .parameters import ADVANCED
from .tasks import Task

LONGEST = 450


def dialog_for(algorithm: QgsProcessingAlgorithm, task: Task, parent: object) -> AlgorithmDialog:
    dialog = AlgorithmDialog(algorithm, parent=parent)
    panel = dialog.mainWidget()
    # Processing itself leaves every output in plain view.
    for output in algorithm.destinationParameterDefinitions():
        if output.flags() & ADVANCED:
            wrapper = panel.wrappers[output.name()]
            panel.addParameterLabel(output, wrapper.wrappedLabel())
            panel.addParameterWidget(output, wrapper.wrappedWidget(), 0)

    dialog.algorithmFinished.connect(lambda _is_successful, outputs: show_outcome(dialog, task, outputs))
    return dialog


def show_outcome(dialog: AlgorithmDialog, task: Task, outputs: dict[str, Any]) -> None:
    dialog.messageBar().clearWidgets()
    if SUMMARY not in outputs:
        return
    summary = json.loads(outputs[SUMMARY])
    text, is_doubtful = headline(task, summary)
    # A message of QGIS's own shows only its first line.
    label = QLabel(textwrap.shorten(text, LONGEST, placeholder=" ... (see the log)"))
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Minimum)
    dialog.messageBar().pushWidget(label, Qgis.MessageLevel.Warning if is_doubtful else Qgis.MessageLevel.Success, 0)
    # Processing has just logged every output in full, which pushes the warnings out of sight.
    for finding in summary["findings"]:
        if finding["severity"] != "note":
            dialog.pushWarning(f"{finding['severity']}: {finding['message']}")
