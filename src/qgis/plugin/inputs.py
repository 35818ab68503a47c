"""The layers and files that one run reads, as the program's arguments."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingException, QgsProcessingFeatureSource, QgsProcessingFeedback

from . import layers, rasters
from .arguments import Values, absolute
from .commands import Option
from .labels import spellings
from .roles import DRAWN, LAYER_INPUTS, LOCAL_GRID, RASTER_INPUTS


class Inputs:
    """Layers belong to the main thread, so all that is needed of them is taken there, when this is made."""

    def __init__(self, values: Values, feedback: QgsProcessingFeedback) -> None:
        self.names = spellings(values.task)
        # The files behind all the layers.
        self.origins: list[layers.Stored] = []
        # By option: for each layer its file, if the program can read it there, or else its features.
        self.sources: dict[str, list[layers.Stored | QgsProcessingFeatureSource]] = {}
        self.grids: dict[str, rasters.Grid] = {}
        for option in values.given_of_type("source"):
            self.take_layer(option, values, feedback)
        for option in values.given_of_type("multilayer"):
            if option.name in LAYER_INPUTS:
                chosen = values.read("LayerList", option.key)
                self.origins += [layers.origin(layer) for layer in chosen]
                self.sources[option.name] = [
                    layers.stored(layer) or QgsProcessingFeatureSource(layer, values.context) for layer in chosen
                ]
        for option in values.given_of_type("raster"):
            self.grids[option.name] = rasters.Grid(values.read("RasterLayer", option.key))
            self.origins.append(layers.Stored(self.grids[option.name].source))

    def take_layer(self, option: Option, values: Values, feedback: QgsProcessingFeedback) -> None:
        layer, is_whole = layers.behind(values.given[option.key], values.context)
        if layer is None:
            return
        self.origins.append(layers.origin(layer))
        merged = layers.drawing_layers(layer) if is_whole and option.name in DRAWN else []
        if len(merged) > 1:
            feedback.pushWarning(
                f"{self.names[option.name]} takes all of the drawing's layers: {', '.join(merged)}. "
                f"To use one, give the drawing as {self.names[f'{option.name}-file']}."
            )
        stored = layers.stored(layer) if is_whole else None
        if stored and (stored.layer_name is None or layer_flag(option.name) in values.task.options):
            self.sources[option.name] = [stored]

    def labels(self, values: Values) -> dict[str, str]:
        """What the program's messages are to call each setting, which depends on how the inputs are given."""
        labels = {**self.names, "layer": self.names.get("input", "")}
        for option in values.given_of_type("source", "multilayer", "raster", "file"):
            label = labels[option.flag] = self.names[option.name]
            if option.name in RASTER_INPUTS or values.task.look_up(LAYER_INPUTS, option.name, None) is not None:
                # QGIS itself holds a layer's name and CRS.
                labels[f"{option.flag}-crs"] = f"the CRS of the layer in {label}"
                labels[f"{option.flag}-layer"] = self.names["series-layer"] if option.flag == "series" else label
        return {name.replace("-", "_"): label for name, label in labels.items() if label}

    def arguments(self, values: Values, folder: Path, feedback: QgsProcessingFeedback) -> list[str]:
        """Exports into `folder` whatever the program cannot read where it is. The samples come last."""
        self.refuse_two_ways(values)
        arguments: list[str] = []
        files: list[tuple[str, str]] = []
        for option in values.given_of_type("source", "multilayer", "raster", "file"):
            if option.name in self.grids:
                grid = self.grids[option.name]
                # Raised any earlier, the message would not reach a script.
                if grid.fault:
                    raise QgsProcessingException(f"{self.names[option.name]} {grid.fault}")
                files.append((option.flag, grid.file(folder, feedback)))
                arguments += [f"--{option.flag}-crs={grid.crs}"] if grid.crs and not values.is_local() else []
            elif values.task.look_up(LAYER_INPUTS, option.name, None) is None:
                paths = values.read("FileList", option.key) if option.repeatable else [values.read("File", option.key)]
                files += [(option.flag, absolute(path)) for path in paths]
            else:
                for source in self.sources.get(option.name) or [self.features(option, values)]:
                    is_stored = isinstance(source, layers.Stored)
                    file = source if is_stored else layers.export(source, folder, values.context, feedback)
                    files.append((option.flag, file.path))
                    # Those of several tables are matched by their order.
                    if file.layer_name or option.name == "intervals":
                        arguments.append(f"--{layer_flag(option.name)}={file.layer_name or ''}")
        arguments += [f"--{flag}={path}" for flag, path in files if flag != "input"]
        return arguments + [word for flag, path in files if flag == "input" for word in ("--", path)]

    def features(self, option: Option, values: Values) -> QgsProcessingFeatureSource:
        source = values.read("Source", option.key)
        if source is None:
            raise QgsProcessingException(f"{self.names[option.name]} is not a layer that QGIS can open.")
        return source

    def refuse_two_ways(self, values: Values) -> None:
        given = [option for option in values.options.values() if values.is_given(option.key) and option != LOCAL_GRID]
        pairs = [(a, b) for a in given for b in given if a.flag == b.flag != "series" and a.name < b.name]
        pairs += [(a, b) for a in given for b in given if a.name in DRAWN and b.name == f"{a.name}-layer"]
        for first, second in pairs:
            raise QgsProcessingException(
                f"Give either {self.names[first.name]} or {self.names[second.name]}, not both."
            )


def layer_flag(name: str) -> str:
    return "layer" if name == "input" else f"{name}-layer"
