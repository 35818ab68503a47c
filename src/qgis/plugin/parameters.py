"""Turns each option into the Processing parameter that suits it."""

from __future__ import annotations

from typing import Iterator

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterDistance,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsUnitTypes,
)

from .commands import Option, key_of
from .labels import help_of, label_of, spellings
from .roles import (
    COLUMN_OWNERS,
    FILE_OUTPUTS,
    LAYER_INPUTS,
    LAYER_OUTPUTS,
    NUMBER_COLUMNS,
    POINTS,
    RASTER_INPUTS,
    SHAPES,
    TABLE,
)
from .tasks import Task

ADVANCED = QgsProcessingParameterDefinition.Flag.FlagAdvanced


class Distance(QgsProcessingParameterDistance):
    """A number of metres, or text such as "500ft", which the program checks."""

    def checkValueIsAcceptable(self, value: object, context: QgsProcessingContext | None = None) -> bool:
        return isinstance(value, str) or super().checkValueIsAcceptable(value, context)

    def valueAsPythonString(self, value: object, context: QgsProcessingContext) -> str:
        return repr(value) if isinstance(value, str) else super().valueAsPythonString(value, context)


def parameters_of(task: Task) -> Iterator[QgsProcessingParameterDefinition]:
    names = spellings(task)
    for option in task.offered().values():
        make = file_parameter if option.kind == "path" else value_parameter
        parameter = make(task, option, label_of(task, option))
        parameter.setHelp(help_of(task, option, names))
        if option.name not in task.main.split():
            parameter.setFlags(parameter.flags() | ADVANCED)
        yield parameter


def with_widget(name: str, parameter: QgsProcessingParameterDefinition) -> QgsProcessingParameterDefinition:
    """Names a class of widgets.py, which is imported only when a dialog opens."""
    parameter.setMetadata({"widget_wrapper": {"class": f"{__package__}.widgets.{name}"}})
    return parameter


def file_parameter(task: Task, option: Option, label: str) -> QgsProcessingParameterDefinition:
    key, optional = option.key, not option.required
    # Totals need a series, which not every run has.
    is_made = option.name in ["findings", "report", *task.main.split()] and option.name != "totals"
    taken, made = (task.look_up(table, option.name, None) for table in (LAYER_INPUTS, LAYER_OUTPUTS))
    if made is not None:
        return QgsProcessingParameterFeatureSink(key, label, made, None, optional, is_made)
    if option.name in FILE_OUTPUTS:
        return QgsProcessingParameterFileDestination(key, label, FILE_OUTPUTS[option.name], None, True, is_made)
    if option.name in RASTER_INPUTS:
        return QgsProcessingParameterRasterLayer(key, label, None, True)
    if option.repeatable and option.name != "series":
        kind = QgsProcessing.SourceType.TypeFile if taken is None else taken
        return QgsProcessingParameterMultipleLayers(key, label, kind, None, True)
    if taken in (POINTS, SHAPES):
        return with_widget("Samples", QgsProcessingParameterFeatureSource(key, label, [taken, TABLE], None, optional))
    if taken is not None:
        return QgsProcessingParameterFeatureSource(key, label, [taken], None, optional)
    behaviors = QgsProcessingParameterFile.Behavior
    behavior = behaviors.Folder if option.value_name == "FOLDER" else behaviors.File
    return QgsProcessingParameterFile(key, label, behavior, optional=optional)


def value_parameter(task: Task, option: Option, label: str) -> QgsProcessingParameterDefinition:
    key, default, optional = option.key, option.default, not option.required
    if option.kind == "switch":
        return QgsProcessingParameterBoolean(key, label, False)
    if option.choices:
        # Models keep the choice's name, where an index would change its meaning when a choice is added.
        return QgsProcessingParameterEnum(key, label, option.choices, False, default, optional and not default, True)
    if option.kind in {"integer", "number"}:
        types = QgsProcessingParameterNumber.Type
        number_type = types.Integer if option.kind == "integer" else types.Double
        number = QgsProcessingParameterNumber(key, label, number_type, default, optional and not default)
        if option.kind == "integer":
            number.setMinimum(0)
        return number
    if option.value_name == "DIST":
        # It has no parent layer, as the program counts in metres whatever the layer's own unit.
        distance = Distance(key, label, optional=True)
        distance.setDefaultUnit(QgsUnitTypes.DistanceUnit.DistanceMeters)
        if option.name != "buffer":
            distance.setMinimum(0)
        return with_widget("Distance", distance)
    if option.name == "extent":
        return QgsProcessingParameterExtent(key, label, optional=True)
    if option.value_name == "CRS":
        return QgsProcessingParameterCrs(key, label, optional=True)
    owner = task.look_up(COLUMN_OWNERS, option.name, "input")
    if option.value_name == "COL" and owner:
        types = QgsProcessingParameterField.DataType
        kind = types.Numeric if option.name in NUMBER_COLUMNS else types.Any
        field = QgsProcessingParameterField(key, label, None, key_of(owner), kind, option.repeatable, optional)
        return with_widget("NumberColumn", field) if option.name in NUMBER_COLUMNS else field
    return QgsProcessingParameterString(key, label, default, option.repeatable, optional)
