"""Turns each option into the Processing parameter that suits it."""

from __future__ import annotations

import html
from typing import Iterator

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProcessingParameterVectorDestination,
)

from .commands import (
    COLUMN_OWNERS,
    DRAWN,
    FILE_OUTPUTS,
    LABELS,
    LAYER_INPUTS,
    LAYER_OUTPUTS,
    RASTER_INPUTS,
    Command,
    Option,
    key_of,
)

# These have no option of their own: they are other ways to give the gauges, --series and --crs.
STATION_LIST, SERIES_FILE, SERIES_FOLDER, LOCAL_GRID = "STATION_LIST", "SERIES_FILE", "SERIES_FOLDER", "LOCAL_GRID"
ADVANCED = QgsProcessingParameterDefinition.Flag.FlagAdvanced


def file_key(name: str) -> str:
    """The parameter that gives one of DRAWN as a file."""
    return key_of(f"{name}-file")


def file_in_place_of(name: str) -> QgsProcessingParameterFile:
    label = f"{name.capitalize()} file (in place of a layer: {DRAWN[name]})"
    return QgsProcessingParameterFile(file_key(name), label, optional=True)


def parameters_of(command: Command) -> Iterator[QgsProcessingParameterDefinition]:
    for option in command.offered():
        name, _, detail = option.name.partition("-")
        if name in DRAWN and name != "top" and detail == "layer":
            file = file_in_place_of(name)
            file.setFlags(file.flags() | ADVANCED)
            yield file
        parameter = file_parameter(command, option) if option.kind == "path" else value_parameter(command, option)
        parameter.setHelp(html.escape(option.help))
        if option.name not in command.form.main.split() and not parameter.isDestination():
            parameter.setFlags(parameter.flags() | ADVANCED)
        yield parameter
        # The ground is more often a grid than a layer of points, so this one is in plain view.
        if option.name == "top":
            yield file_in_place_of("top")
        # QGIS cannot open most of what weather services publish as a layer.
        if (command.name, option.name) == ("rainfall", "input"):
            yield QgsProcessingParameterFile(STATION_LIST, "Or a publisher's list of stations", optional=True)
        if option.name == "series":
            yield QgsProcessingParameterFile(SERIES_FILE, "Or a download, as published", optional=True)
            folder = QgsProcessingParameterFile.Behavior.Folder
            yield QgsProcessingParameterFile(SERIES_FOLDER, "Or a folder of downloads", folder, optional=True)
        if option.name == "crs":
            local = QgsProcessingParameterBoolean(LOCAL_GRID, "Local grid: ignore the layers' CRS", False)
            local.setFlags(local.flags() | ADVANCED)
            yield local


def label_of(command: Command, option: Option) -> str:
    words = option.name.replace("-", " ").capitalize().replace("crs", "CRS").replace("Crs", "CRS")
    if option.value_name == "COL":
        words += " column"
    return command.look_up(LABELS, option, words)


def file_parameter(command: Command, option: Option) -> QgsProcessingParameterDefinition:
    form, key, label = command.form, option.key, label_of(command, option)
    if option.name == "input":
        return QgsProcessingParameterFeatureSource(key, form.input_label, [form.input_type], None, not option.required)
    if option.name == "output":
        return QgsProcessingParameterVectorDestination(key, form.output_label, form.output_type)
    if option.name == "intervals":
        return QgsProcessingParameterMultipleLayers(key, label, LAYER_INPUTS[option.name], None, True)
    if option.name in LAYER_INPUTS:
        return QgsProcessingParameterFeatureSource(key, label, [LAYER_INPUTS[option.name]], None, not option.required)
    if option.name in RASTER_INPUTS:
        return QgsProcessingParameterRasterLayer(key, label, None, True)
    if option.name in LAYER_OUTPUTS:
        return QgsProcessingParameterVectorDestination(key, label, LAYER_OUTPUTS[option.name], None, True, False)
    if option.name in FILE_OUTPUTS:
        return QgsProcessingParameterFileDestination(key, label, FILE_OUTPUTS[option.name], None, True, False)
    behaviors = QgsProcessingParameterFile.Behavior
    behavior = behaviors.Folder if option.value_name == "FOLDER" else behaviors.File
    return QgsProcessingParameterFile(key, label, behavior, optional=not option.required)


def value_parameter(command: Command, option: Option) -> QgsProcessingParameterDefinition:
    key, label, default = option.key, label_of(command, option), option.default
    optional = not option.required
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
    if option.name == "extent":
        return QgsProcessingParameterExtent(key, label, optional=True)
    if option.value_name == "CRS":
        return QgsProcessingParameterCrs(key, label, optional=True)
    owner = command.look_up(COLUMN_OWNERS, option, "input")
    if option.value_name == "COL" and owner:
        return QgsProcessingParameterField(
            key, label, parentLayerParameterName=key_of(owner), allowMultiple=option.repeatable, optional=optional
        )
    return QgsProcessingParameterString(key, label + hint_of(option), default, option.repeatable, optional)


def hint_of(option: Option) -> str:
    """How to fill in a text box."""
    forms = {
        "DIST": "metres, or such as 500ft",
        "DURATION": "such as 15min, 1h, 1d or 1month",
        "DURATION,..": "such as 1h,6h,1d",
        "GAUGE_COL,ZONE_COL": "the gauges' column and the boundary's, such as normal,normal",
        "HH:MM": "such as 09:00",
        "COL|NUMBER": "a column or a number",
        "NAME=DIST,..": "such as measured=50,indicated=100",
        "COL=VALUE": "column=value",
        "[COL=]LIMIT": "a number, or column=number",
        "[COL=]UNIT": "g/t, ppm, ppb or %, or column=unit",
        **dict.fromkeys(["A,B", "A,B,.."], "numbers with commas between"),
        **dict.fromkeys(["COL", "NAME", "TEXT", "FORMAT", "UNIT", "CHAR", "MARK"], ""),
    }
    hints = [forms.get(option.value_name, option.value_name.lower().replace("_", " "))]
    if option.repeatable:
        hints.append("one per line")
    hint = "; ".join(filter(None, hints))
    return f" ({hint})" if hint else ""
