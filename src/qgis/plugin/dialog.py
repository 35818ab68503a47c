"""Processing's own dialog, with the rarer outputs folded away and the outcome shown above the log."""

from __future__ import annotations

import html
import json
from typing import Any

from processing.gui.AlgorithmDialog import AlgorithmDialog
from qgis.core import Qgis, QgsProcessingAlgorithm

from .parameters import ADVANCED
from .summary import SUMMARY, headline
from .tasks import Task


def dialog_for(algorithm: QgsProcessingAlgorithm, task: Task, parent: object) -> AlgorithmDialog:
    dialog = AlgorithmDialog(algorithm, parent=parent)
    panel, bar = dialog.mainWidget(), dialog.messageBar()
    # Processing itself leaves every output in plain view.
    for output in algorithm.destinationParameterDefinitions():
        if output.flags() & ADVANCED:
            wrapper = panel.wrappers[output.name()]
            panel.addParameterLabel(output, wrapper.wrappedLabel())
            panel.addParameterWidget(output, wrapper.wrappedWidget(), 0)

    # The log ends with every output in full, which pushes the warnings out of sight.
    def show_outcome(_is_successful: bool, outputs: dict[str, Any]) -> None:
        bar.clearWidgets()
        if SUMMARY in outputs:
            text, is_doubtful = headline(task, json.loads(outputs[SUMMARY]))
            bar.pushMessage(
                html.escape(text), Qgis.MessageLevel.Warning if is_doubtful else Qgis.MessageLevel.Success, 0
            )

    dialog.algorithmFinished.connect(show_outcome)
    return dialog
