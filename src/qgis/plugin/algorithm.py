"""One Processing algorithm, which stands for any one task."""

from __future__ import annotations

import html
import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QIcon

from . import installation, layers, loading, outcome, program, summary
from .arguments import Values
from .destinations import Destination, destinations, refuse_to_replace
from .inputs import Inputs
from .parameters import parameters_of
from .tasks import Task

ICON = str(Path(__file__).with_name("icon.svg"))
# Validating has done its work when it stops on these.
ROW_FAULTS = {"overlaps", "bad_intervals", "bad_surveys", "duplicate_collars", "unreadable"}


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, task: Task) -> None:
        super().__init__()
        self.task = task
        self.written: list[Destination] = []

    def createInstance(self) -> Algorithm:
        return Algorithm(self.task)

    def name(self) -> str:
        return self.task.name

    def displayName(self) -> str:
        return self.task.title

    def group(self) -> str:
        return self.task.group

    def groupId(self) -> str:
        return self.group().lower().replace(" ", "")

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def tags(self) -> list[str]:
        return ["thiessen", "voronoi", "delaunay", self.task.command]

    def shortDescription(self) -> str:
        return self.task.about

    def shortHelpString(self) -> str:
        options = self.task.offered()
        main = [self.parameterDefinition(options[name].key) for name in self.task.main.split()]
        notes = [f"<b>{html.escape(each.description().partition(' (')[0])}</b>: {each.help()}" for each in main]
        return "\n".join([self.task.about, *notes, "The rest are under Advanced Parameters; hover over one for help."])

    def initAlgorithm(self, _configuration: object = None) -> None:
        for parameter in parameters_of(self.task):
            self.addParameter(parameter)
        for output in outcome.outputs_of(self.task):
            self.addOutput(output)

    def canExecute(self) -> tuple[bool, str]:
        try:
            installation.find()
        except QgsProcessingException as error:
            return False, html.escape(str(error), quote=False)
        return True, ""

    def createCustomParametersWidget(self, parent: object = None) -> object:
        try:
            from .dialog import dialog_for
        except ImportError:
            # Where Processing keeps its dialog elsewhere, it makes the plain one itself.
            return None
        return dialog_for(self, self.task, parent)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        values = Values(self, self.task, parameters, context)
        if "z" in self.task.implied and not values.is_given("Z"):
            samples = values.read("Source", "INPUT")
            if (
                samples is not None
                and not QgsWkbTypes.hasZ(samples.wkbType())
                and samples.fields().lookupField("z") < 0
            ):
                return False, 'These samples have no heights in their geometry: choose an "Elevation column".'
        return super().checkParameterValues(parameters, context)

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> bool:
        # This is the last step that runs on the main thread.
        self.inputs = Inputs(Values(self, self.task, parameters, context), feedback or QgsProcessingFeedback())
        self.being_edited = [layers.origin(layer) for layer in loading.open_layers(context) if layer.isEditable()]
        self.callers_context = context
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        feedback, values = feedback or QgsProcessingFeedback(), Values(self, self.task, parameters, context)
        feedback.setProgress(0)
        executable, targets = installation.find(), destinations(values)
        # The program sees only a copy of a selection, so it cannot protect the original itself.
        refuse_to_replace(targets, self.inputs.origins, "an input")
        refuse_to_replace(targets, self.being_edited, "a layer that is being edited")
        folder = tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder())
        try:
            arguments = [*values.arguments(), *self.inputs.arguments(values, Path(folder), feedback)]
            call = program.Call(executable, self.task.command, arguments, targets, self.inputs.labels(values), folder)
            answer = None if feedback.isCanceled() else program.run(call, feedback)
        finally:
            # On Windows a virus scanner may still hold a file. QGIS clears the folder when it closes.
            shutil.rmtree(folder, ignore_errors=True)
        if answer is None:
            feedback.pushInfo("The run was cancelled, and no file was changed.")
            return {}
        if answer.failure:
            self.settle_failure(answer, targets, context, feedback)
        self.written = targets
        summary.show(answer.summary, feedback)
        if answer.summary.get("work_crs") == "local" and values.given_of_type("distance"):
            feedback.pushInfo("On a local grid, distances are in the grid's own unit, whether or not that is metres.")
        self.load(targets, answer.summary, context)
        numbers = outcome.numbers(self.task, answer.summary, feedback)
        return {
            **{each.option.key: each.uri for each in targets},
            **numbers,
            outcome.SUMMARY: json.dumps(answer.summary),
        }

    def settle_failure(
        self,
        answer: program.Answer,
        targets: list[Destination],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        errors = [each for each in answer.summary.get("findings", []) if each["severity"] == "error"]
        if self.name() == "validate_drillholes" and errors and all(each["code"] in ROW_FAULTS for each in errors):
            for error in errors:
                feedback.reportError(error["message"])
            return
        findings = [each for each in targets if each.option.name == "findings" and Path(each.target.path).exists()]
        # After a failure, QGIS 3.22 drops this thread's context, and later versions put it in place of the caller's.
        for each in (context, self.callers_context) if outcome.has_places(answer.summary) else ():
            self.load(findings, answer.summary, each)
        hint = " In the dialog, a distance that is left at meters counts as a plain number."
        raise QgsProcessingException(answer.failure + (hint if "give a plain number" in answer.failure else ""))

    def load(self, targets: list[Destination], found: dict[str, Any], context: QgsProcessingContext) -> None:
        for each in targets:
            label = self.parameterDefinition(each.option.key).description()
            # Findings that nobody asked for are worth a layer only to zoom to, or if a warning points to them.
            is_unasked = each.option.name == "findings" and each.is_temporary and not each.option.required
            if not is_unasked or outcome.has_places(found) or any(f'"{label}"' in it for it in found["warnings"]):
                loading.load(each, label, context)

    def postProcessAlgorithm(self, context: QgsProcessingContext, _feedback: object) -> dict[str, Any]:
        loading.refresh(self.written, context)
        return {}
