"""Where each output is to go, settled before any work is done."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsVectorFileWriter,
)

from ..core.errors import InputError
from .define import Parameter

_GEOPACKAGE_TABLE = re.compile(
    r"""ogr:dbname='(?P<path>(?:\\.|[^'\\])*)' table="(?P<table>(?:\\.|[^"\\])*)".*"""
)
_PROVIDER = re.compile(r"[a-z]{3,}:.*", re.DOTALL)


@dataclass(frozen=True)
class Destination:
    name: str
    label: str
    kind: str  # the parameter's type
    path: Path | None  # None for memory layers and databases, which QGIS writes
    table: str | None = None  # a layer to add to a GeoPackage
    project: Any = None  # to load it into
    layer_name: str = ""  # as a model or the user names it

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    @property
    def source(self) -> str:
        return f"{self.path}|layername={self.table}" if self.table else str(self.path)


def destinations_of(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> dict[str, Destination]:
    """The outputs that were asked for."""
    found = {}
    for definition in algorithm.destinationParameterDefinitions():
        value, project, layer_name = parameters.get(definition.name()), None, ""
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value, project, layer_name = value.sink, value.destinationProject, value.destinationName
        if isinstance(value, QgsProperty):
            value = value.valueAsString(context.expressionContext())[0]
        if not value and definition.flags() & Parameter.Flag.FlagOptional:
            continue
        path, table = _place(definition, str(value or QgsProcessing.TEMPORARY_OUTPUT))
        label = definition.description()
        found[definition.name()] = Destination(
            definition.name(), label, definition.type(), path, table, project, layer_name
        )
    return _sharing_files(found)


def _place(definition: Parameter, text: str) -> tuple[Path | None, str | None]:
    if definition.type() != "sink":
        temporary = text == QgsProcessing.TEMPORARY_OUTPUT
        path = Path(definition.generateTemporaryDestination() if temporary else text)
        path = path if path.suffix else path.with_suffix(f".{definition.defaultFileExtension()}")
        if definition.type() == "rasterDestination" and path.suffix.lower() not in (
            ".tif",
            ".tiff",
        ):
            raise InputError(f"{definition.description()} is a GeoTIFF. End its name with .tif.")
        offered = (
            re.findall(r"\*(\.\w+)", definition.fileFilter())
            if definition.type() == "fileDestination"
            else []
        )
        if offered and path.suffix.lower() not in (*offered, ".htm"):
            raise InputError(
                f"{definition.description()}: end its name with {' or '.join(offered)}."
            )
        return path.absolute(), None
    table = _GEOPACKAGE_TABLE.fullmatch(text)
    if table:
        file, name = (re.sub(r"""\\(['"\\])""", r"\1", part) for part in table.groups())
        return Path(file).absolute(), name
    if text == QgsProcessing.TEMPORARY_OUTPUT or _PROVIDER.fullmatch(text):
        return None, None
    file, _, name = text.partition("|layername=")
    path = Path(file if Path(file).suffix else f"{file}.gpkg").absolute()
    if not QgsVectorFileWriter.driverForExtension(path.suffix):
        raise InputError(f"{definition.description()}: QGIS cannot write {path.suffix}. Use .gpkg.")
    return path, name or None


def _sharing_files(found: dict[str, Destination]) -> dict[str, Destination]:
    """Outputs sent to one GeoPackage become its layers. Any other clash is refused."""
    settled: dict[str, Destination] = {}
    for name, each in found.items():
        shared = each.path and any(
            other is not each and other.path == each.path for other in found.values()
        )
        if shared and each.suffix == ".gpkg" and not each.table:
            each = replace(each, table=name.lower())
        for other in settled.values():
            if each.path and (other.path, (other.table or "").lower()) == (
                each.path,
                (each.table or "").lower(),
            ):
                raise InputError(
                    f"{other.label} and {each.label} both go to {each.source}. Rename one."
                )
        settled[name] = each
    return settled


def refuse_overwriting(sources: Iterable[str], destinations: Iterable[Destination]) -> None:
    """An output may join its input's GeoPackage as a new layer, but never replace an input."""
    existing = [each for each in destinations if each.path and each.path.exists()]
    for source in sources:
        file, _, options = source.partition("|")
        table = re.search(r"layername=([^|]*)", options)
        for each in existing:
            if not (os.path.exists(file) and os.path.samefile(file, str(each.path))):
                continue
            if not (each.table and table and each.table.lower() != table[1].lower()):
                raise InputError(
                    f"{each.label} would overwrite the input {file}. Choose another name."
                )
