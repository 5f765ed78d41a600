"""Where each output is to go, settled before any work is done."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)

from ..core.base.errors import InputError
from ..core.options.option import Shape
from .parameters import SOURCE_TYPES, Parameter

_PROVIDER = re.compile(r"[a-z]{3,}:.*", re.DOTALL)
_SHAPE_KINDS = {
    SOURCE_TYPES[Shape.TABLE]: None,
    SOURCE_TYPES[Shape.POINTS]: "Point",
    SOURCE_TYPES[Shape.LINES]: "LineString",
}


@dataclass(frozen=True)
class Destination:
    name: str
    label: str
    kind: str  # the parameter's type
    path: Path | None  # None for memory layers and databases, which QGIS writes
    table: str | None = None  # a layer to add to a GeoPackage
    table_is_chosen: bool = False  # by the user, who then means to replace it
    database: str = ""  # its address, which may hold a password
    shape_kind: str | None = None  # as far as is known before the run; None for a table
    project: Any = None  # to load it into
    layer_name: str = ""  # as a model or the user names it

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    @property
    def layer_in_file(self) -> str:
        return self.table or (self.path.stem if self.path else "")

    @property
    def source(self) -> str:
        return f"{self.path}|layername={self.table}" if self.table else str(self.path)


def destinations_of(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> dict[str, Destination]:
    """The outputs that were asked for."""
    destinations = {}
    for definition in algorithm.destinationParameterDefinitions():
        value, project, layer_name = parameters.get(definition.name()), None, ""
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value, project, layer_name = value.sink, value.destinationProject, value.destinationName
        if isinstance(value, QgsProperty):
            value = value.valueAsString(context.expressionContext())[0]
        if not value and definition.flags() & Parameter.Flag.FlagOptional:
            continue
        text = str(value or QgsProcessing.TEMPORARY_OUTPUT)
        is_sink = definition.type() == "sink"
        path, table = _layer_place(text) if is_sink else (_file_place(definition, text), None)
        destinations[definition.name()] = Destination(
            name=definition.name(),
            label=definition.description(),
            kind=definition.type(),
            path=path,
            table=table,
            table_is_chosen=table is not None,
            database=text.partition(":")[2].removeprefix("//") if path is None else "",
            shape_kind=_SHAPE_KINDS.get(definition.dataType(), "Polygon") if is_sink else None,
            project=project,
            layer_name=layer_name,
        )
    return _sharing_files(destinations)


def _file_place(definition: Parameter, text: str) -> Path:
    temporary = text == QgsProcessing.TEMPORARY_OUTPUT
    path = Path(definition.generateTemporaryDestination() if temporary else text)
    path = path if path.suffix else path.with_suffix(f".{definition.defaultFileExtension()}")
    if definition.type() == "rasterDestination":
        if path.suffix.lower() not in (".tif", ".tiff"):
            raise InputError(f"{definition.description()} is a GeoTIFF. End its name with .tif.")
    else:
        offered = re.findall(r"\*(\.\w+)", definition.fileFilter())
        if offered and path.suffix.lower() not in (*offered, ".htm"):
            raise InputError(
                f"{definition.description()}: end its name with {' or '.join(offered)}."
            )
    return path.absolute()


def _layer_place(text: str) -> tuple[Path | None, str | None]:
    """The file and the layer in it, for whatever OGR would write."""
    text = text.removeprefix("ogr:")
    if text.startswith("dbname="):
        uri = QgsDataSourceUri(text)
        return Path(uri.database()).absolute(), uri.table() or None
    if text == QgsProcessing.TEMPORARY_OUTPUT or _PROVIDER.fullmatch(text):
        return None, None
    file, _, name = text.partition("|layername=")
    return Path(file if Path(file).suffix else f"{file}.gpkg").absolute(), name or None


def _sharing_files(destinations: dict[str, Destination]) -> dict[str, Destination]:
    """Outputs sent to one GeoPackage become its layers. Two sent to one layer are refused."""
    files = {name: output.path.resolve() for name, output in destinations.items() if output.path}
    taken: dict[tuple[Path, str], Destination] = {}
    for name, file in files.items():
        output = destinations[name]
        if output.suffix == ".gpkg" and not output.table and [*files.values()].count(file) > 1:
            output = replace(output, table=name.lower())
        other = taken.setdefault((file, output.layer_in_file.lower()), output)
        if other is not output:
            raise InputError(
                f"{other.label} and {output.label} both go to {output.source}. Rename one."
            )
    return {**destinations, **{output.name: output for output in taken.values()}}
