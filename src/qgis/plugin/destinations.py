"""Where one run's results go. The program writes only files, so a temporary one stands in for a memory layer."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)

from .arguments import Values, absolute
from .commands import Option
from .layers import Stored

NO_DATABASES = "Thiessen writes files and GeoPackage layers. Choose one of those, and import it into the database."


class Destination(NamedTuple):
    option: Option
    target: Stored
    # How QGIS is to open it.
    uri: str
    is_temporary: bool = False
    # The project to load it into, if any, and under which name.
    project: QgsProject | None = None
    title: str = ""


def parse(text: str) -> Stored | None:
    """The file and layer that Processing means by this, or None for a table in a database."""
    if text.startswith("ogr:dbname="):
        address = QgsDataSourceUri(text[len("ogr:") :])
        return Stored(address.database(), address.table()) if is_package(address.database()) else None
    # One letter before the colon is a drive.
    if re.match(r"(?!ogr:)[a-z0-9_]{2,}:", text):
        return None
    path, _, layer_name = re.sub("^ogr:", "", text).partition("|layername=")
    return Stored(path, layer_name or None)


def is_package(path: str) -> bool:
    return path.lower().endswith(".gpkg")


def destinations(values: Values) -> list[Destination]:
    found = [as_given(option, values) for option in values.given_of_type("sink")]
    found = [each for each in found if each.uri]
    paths = [each.target.path for each in found]
    found = [named(each, values, is_shared=paths.count(each.target.path) > 1) for each in found]
    for option in values.given_of_type("fileDestination"):
        path = values.read("FileOutput", option.key)
        found.append(Destination(option, Stored(absolute(path)), path))
    return found


def as_given(option: Option, values: Values) -> Destination:
    value, project, title = values.given[option.key], None, ""
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value, project, title = value.sink, value.destinationProject, value.destinationName
    text = str(values.evaluated(value) or "")
    if not text and not option.required:
        return Destination(option, Stored(""), "")
    is_temporary = text in ("", QgsProcessing.TEMPORARY_OUTPUT) or text.startswith("memory:")
    target = parse(QgsProcessingUtils.generateTempFilename(f"{option.key}.gpkg") if is_temporary else text)
    if target is None:
        raise QgsProcessingException(NO_DATABASES)
    path = target.path if Path(target.path).suffix else f"{target.path}.gpkg"
    return Destination(option, Stored(absolute(path), target.layer_name), path, is_temporary, project, title)


def named(destination: Destination, values: Values, is_shared: bool) -> Destination:
    """Settles the layer, which may join others in a GeoPackage."""
    name, (path, layer_name) = destination.option.name, destination.target
    is_one_of_many = is_package(path) and bool(layer_name or is_shared or Path(path).exists())
    if name == "output":
        layer_name = layer_name or values.read("String", "OUTPUT_LAYER") or None
    elif name == "findings" or is_shared:
        layer_name = layer_name or name.replace("-", "_")
    if is_package(path):
        layer_name = layer_name or Path(path).stem
    uri = f"{destination.uri}|layername={layer_name}" if is_one_of_many else destination.uri
    return destination._replace(target=Stored(path, layer_name), uri=uri)


def refuse_to_replace(found: list[Destination], kept: list[Stored], what: str) -> None:
    for each in found:
        path, layer_name = each.target
        if any(Stored(path, layer_name if is_package(path) else None).overlaps(other) for other in kept):
            place = f'the layer "{layer_name}" of {path}' if is_package(path) else path
            raise QgsProcessingException(f"Writing to {place} would overwrite {what}: choose another name.")
