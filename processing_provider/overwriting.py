"""Making sure, before any work, that the outputs can be saved and destroy nothing of the user's."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsDataSourceUri

from ..core.base.errors import InputError
from ..core.columns import fields
from ..core.files import geopackage
from ..core.files.sources import files_behind, is_among, table_named_in
from ..core.files.staging import require_savable, stale_files
from .destinations import Destination
from .vector_files import files_written, layer_names

_DATABASES = (".gpkg", ".sqlite")  # a layer can be added to these
_REPLACED_WHOLE = (".xlsx", ".ods", ".kml", ".kmz", ".gml")  # though they may hold several
_SHEET_NAME_LENGTH = 31


def made_safe(
    destinations: dict[str, Destination], sources: Iterable[str]
) -> dict[str, Destination]:
    """Refuse what would be lost. An output sent to a GeoPackage in use becomes one more layer."""
    inputs = {source: files_behind(source) for source in sources}
    writers: dict[Path, Destination] = {}
    for destination in destinations.values():
        _refuse_input_table(destination, inputs)
        # Only the rows left out may have no place.
        written = files_written(destination, destination.shape_kind, destination.name == "SKIPPED")
        for file in written:
            require_savable(file)
            other = writers.setdefault(file.resolve(), destination)
            if other is not destination and destination.suffix not in _DATABASES:
                raise InputError(
                    f"{other.label} and {destination.label} both go to {file}. Rename one."
                )
        for file in [*written, *(stale_files(written[0]) if written else [])]:
            _refuse_input_file(destination, file, inputs)
    return {name: _keeping_other_layers(destination) for name, destination in destinations.items()}


def _refuse_input_file(destination: Destination, file: Path, inputs: dict[str, set[Path]]) -> None:
    """An output may join its input's GeoPackage as a new layer, but never replace an input."""
    added = destination.table if destination.suffix in _DATABASES else None
    for source, files in inputs.items():
        if not is_among(file, files):
            continue
        read = table_named_in(source)
        # A view may read any table.
        if not (added and read) or added.lower() == read.lower() or geopackage.is_view(file, read):
            raise InputError(
                f"{destination.label} would overwrite the input {file}. Choose another name."
            )


def _refuse_input_table(destination: Destination, sources: Iterable[str]) -> None:
    """For PostGIS and the like, which QGIS writes."""
    target = _database_table(destination.database)
    if target[-1] and target in map(_database_table, sources):
        raise InputError(
            f"{destination.label} would overwrite the input table {target[-1]}. Choose another name."
        )


def _database_table(source: str) -> tuple[str, str, str]:
    uri, (file, _, _) = QgsDataSourceUri(source), source.partition("|")
    database = uri.database() or uri.service() or file
    return (
        os.path.realpath(database) if os.path.isfile(database) else database,
        uri.schema() or "public",
        (uri.table() or table_named_in(source) or "").lower(),
    )


def _keeping_other_layers(destination: Destination) -> Destination:
    path, name = destination.path, destination.layer_in_file
    if path is None or destination.kind != "sink" or not (path.exists() and path.stat().st_size):
        return destination
    if destination.suffix == ".gpkg":
        geopackage.require_replaceable(path, name, named_by_user=destination.table_is_chosen)
        others = [table for table in geopackage.tables_in(path) if table.lower() != name.lower()]
        return replace(destination, table=name) if others else destination
    if destination.suffix in _REPLACED_WHOLE:
        _refuse_other_layers(destination, layer_names(path))
    elif destination.suffix == ".sqlite" and not destination.table:
        _refuse_other_layers(destination, geopackage.tables_in(path))
    return destination


def _refuse_other_layers(destination: Destination, names: list[str] | None) -> None:
    start = f"{destination.label} would replace {destination.path}"
    if names is None:
        raise InputError(
            f"{start}, which cannot be opened to see what it holds. Choose another name, or delete "
            "that file."
        )
    own_names = {
        fields.key(destination.layer_in_file[:length]) for length in (None, _SHEET_NAME_LENGTH)
    }
    if others := [name for name in names if fields.key(name) not in own_names]:
        raise InputError(
            f"{start}, whose other layers ({', '.join(others)}) would be lost. Choose another name."
        )
