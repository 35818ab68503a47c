"""One Processing algorithm, which stands for any one command."""

from __future__ import annotations

import html
import json
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingOutputString,
    QgsProcessingUtils,
    QgsProperty,
)
from qgis.PyQt.QtGui import QIcon

from . import layers, program, rasters, summary
from .arguments import Values
from .commands import DRAWN, LAYER_INPUTS, RASTER_INPUTS, Command, Option, key_of
from .parameters import LOCAL_GRID, SERIES_FILE, SERIES_FOLDER, STATION_LIST, file_key, parameters_of

ICON = str(Path(__file__).with_name("icon.svg"))
SUMMARY = "SUMMARY"


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, command: Command) -> None:
        super().__init__()
        self.command = command
        # By option: the layers that the program can read where they are, and the files behind all input layers.
        self.stored: dict[str, layers.Stored] = {}
        self.origins: list[layers.Stored] = []
        # By option that takes several layers: the file of each, or else its features.
        self.several: dict[str, list[layers.Stored | QgsProcessingFeatureSource]] = {}
        self.grids: dict[str, rasters.Grid] = {}

    def createInstance(self) -> Algorithm:
        return Algorithm(self.command)

    def name(self) -> str:
        return self.command.name

    def displayName(self) -> str:
        return self.command.form.title

    def group(self) -> str:
        return self.command.form.group

    def groupId(self) -> str:
        return self.group().lower().replace(" ", "")

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def tags(self) -> list[str]:
        return ["thiessen", "voronoi", "delaunay", self.name()]

    def shortDescription(self) -> str:
        return self.command.about

    def shortHelpString(self) -> str:
        main = [self.command.options[name].key for name in self.command.form.main.split()]
        notes = [f"<b>{html.escape(self.label(key))}</b>: {self.parameterDefinition(key).help()}." for key in main]
        return "\n".join([f"{self.command.about}.", *notes, "Hover over any other parameter for its help."])

    def label(self, key: str) -> str:
        """A parameter's label, without its hint."""
        return self.parameterDefinition(key).description().partition(" (")[0]

    def labels(self, values: Values) -> dict[str, str]:
        """What the dialog calls each setting, for the program's messages."""
        labels = {option.name: f'"{self.label(option.key)}"' for option in self.command.offered()}
        labels["crs=local"] = f'"{self.label(LOCAL_GRID).partition(":")[0]}"'
        labels["layer"] = labels.get("input", "")
        labels.setdefault("id", labels.get("to-id", ""))
        for name in (LAYER_INPUTS.keys() | RASTER_INPUTS) & labels.keys():
            if name in DRAWN and values.is_given(file_key(name)):
                labels[name] = f'"{self.label(file_key(name))}"'
                continue
            # QGIS itself holds a layer's name and CRS.
            labels[f"{name}-layer"], labels[f"{name}-crs"] = labels[name], f"the CRS of the layer in {labels[name]}"
        return {name.replace("-", "_"): label for name, label in labels.items() if label}

    def initAlgorithm(self, _configuration: object = None) -> None:
        for parameter in parameters_of(self.command):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputString(SUMMARY, "Summary as JSON"))

    def options_of_type(self, *types: str) -> list[Option]:
        return [option for option in self.command.offered() if self.parameterDefinition(option.key).type() in types]

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> bool:
        # Layers belong to the main thread, and this is the last step that runs there.
        values = Values(self, parameters, context)
        for option in self.options_of_type("source"):
            layer, is_whole = (
                layers.behind(parameters.get(option.key), context) if values.is_given(option.key) else (None, False)
            )
            if layer is None:
                continue
            self.origins.append(layers.origin(layer))
            if feedback and is_whole and option.name in DRAWN:
                self.warn_of_merging(option, layers.drawing_layers(layer), feedback)
            stored = layers.stored(layer) if is_whole else None
            if stored and (stored.layer_name is None or layer_flag(option) in self.command.options):
                self.stored[option.name] = stored
        for option in self.options_of_type("multilayer"):
            chosen = values.read("LayerList", option.key) if values.is_given(option.key) else []
            self.origins += [layers.origin(layer) for layer in chosen]
            self.several[option.name] = [
                layers.stored(layer) or QgsProcessingFeatureSource(layer, context) for layer in chosen
            ]
        for option in self.options_of_type("raster"):
            if values.is_given(option.key):
                grid = rasters.Grid(values.read("RasterLayer", option.key))
                self.grids[option.name] = grid
                self.origins.append(layers.Stored(grid.source))
        return True

    def warn_of_merging(self, option: Option, merged: list[str], feedback: QgsProcessingFeedback) -> None:
        if len(merged) > 1:
            feedback.pushWarning(
                f'"{self.label(option.key)}" takes all of the drawing\'s layers: {", ".join(merged)}. '
                f'To use one, give the drawing as "{self.label(file_key(option.name))}".'
            )

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        values, executable = Values(self, dict(parameters), context), program.find()
        paths, labels = self.destinations(values), self.labels(values)
        uris = {option.key: self.address(option, path, values) for option, path in paths}
        with tempfile.TemporaryDirectory(dir=QgsProcessingUtils.tempFolder()) as folder:
            arguments = [self.name(), "--json", "--progress=lines", "--overwrite", *values.arguments(self.command)]
            arguments += [f"--{option.name}={path}" for option, path in paths]
            arguments += self.inputs(values, Path(folder), feedback)
            found = None if feedback.isCanceled() else program.run(executable, arguments, labels, feedback)
        if found is None:
            return {}
        summary.show(found, feedback)
        for option, path in paths:
            layers.load_with_style(path, uris[option.key], context)
        return {**uris, SUMMARY: json.dumps(found)}

    def destinations(self, values: Values) -> list[tuple[Option, str]]:
        paths = []
        for option in self.options_of_type("vectorDestination", "fileDestination"):
            values.given[option.key] = on_disk(values.given.get(option.key))
            if values.is_given(option.key):
                paths.append((option, values.read("OutputLayer", option.key)))
        return [(option, path) for option, path in paths if path]

    def address(self, option: Option, path: str, values: Values) -> str:
        """How QGIS is to open a result, which may join other layers in a GeoPackage."""
        named = values.read("String", "OUTPUT_LAYER") if option.name == "output" else ""
        named = "findings" if option.name == "findings" else named
        target = layers.Stored(path, (named or Path(path).stem) if path.lower().endswith(".gpkg") else None)
        # The program sees only a copy of a selection, so it cannot protect the original itself.
        if any(target.overlaps(origin) for origin in self.origins):
            raise QgsProcessingException(f"Writing to {path} would overwrite an input: choose another name.")
        return f"{path}|layername={target.layer_name}" if target.layer_name and Path(path).exists() else path

    def inputs(self, values: Values, folder: Path, feedback: QgsProcessingFeedback) -> list[str]:
        self.refuse_layer_and_file(values)
        arguments, positional = [], []
        for option in self.options_of_type("source"):
            if not values.is_given(option.key):
                continue
            file = self.stored.get(option.name) or self.exported(option, values, folder, feedback)
            if file.layer_name:
                arguments.append(f"--{layer_flag(option)}={file.layer_name}")
            if option.name == "input":
                positional = ["--", file.path]
            else:
                arguments.append(f"--{option.name}={file.path}")
        for name, sources in self.several.items():
            for index, source in enumerate(sources):
                if isinstance(source, layers.Stored):
                    file = source
                else:
                    file = layers.export(source, folder / f"{name}{index}", values.context, feedback)
                arguments += [f"--{name}={file.path}", f"--{name}-layer={file.layer_name or ''}"]
        for name, grid in self.grids.items():
            # Raised any earlier, the message would not reach a script.
            if grid.fault:
                raise QgsProcessingException(f'"{self.label(key_of(name))}" {grid.fault}')
            arguments += grid.arguments(name, folder, values.read("Boolean", LOCAL_GRID), feedback)
        plain = {option.key: option.name for option in self.options_of_type("file")}
        plain.update({SERIES_FILE: "series", SERIES_FOLDER: "series", **{file_key(name): name for name in DRAWN}})
        arguments += [f"--{name}={values.read('File', key)}" for key, name in plain.items() if values.is_given(key)]
        if values.is_given(STATION_LIST):
            positional = ["--", values.read("File", STATION_LIST)]
        return arguments + positional

    def refuse_layer_and_file(self, values: Values) -> None:
        if values.is_given("INPUT") and values.is_given(STATION_LIST):
            raise QgsProcessingException("Choose either a layer of gauges or a list of stations, not both.")
        for name in DRAWN:
            for keys in (key_of(name), file_key(name)), (key_of(name), key_of(f"{name}-layer")):
                if all(map(values.is_given, keys)):
                    raise QgsProcessingException('Give either "{}" or "{}", not both.'.format(*map(self.label, keys)))

    def exported(self, option: Option, values: Values, folder: Path, feedback: QgsProcessingFeedback) -> layers.Stored:
        source = values.read("Source", option.key)
        if source is None:
            raise QgsProcessingException(self.invalidSourceError(values.given, option.key))
        feedback.setProgressText(f"Exporting {source.sourceName()}")
        return layers.export(source, folder / option.name, values.context, feedback)


def on_disk(destination: Any) -> Any:
    """The program writes only files, so a temporary one stands in for a memory layer."""
    if isinstance(destination, QgsProcessingOutputLayerDefinition):
        copy = QgsProcessingOutputLayerDefinition(destination)
        if str(copy.sink.staticValue()).startswith("memory:"):
            copy.sink = QgsProperty.fromValue(QgsProcessing.TEMPORARY_OUTPUT)
        return copy
    return QgsProcessing.TEMPORARY_OUTPUT if str(destination).startswith("memory:") else destination


def layer_flag(option: Option) -> str:
    return "layer" if option.name == "input" else f"{option.name}-layer"
