"""Which files are plain tables. It imports nothing heavy, as QGIS uses it to check inputs."""

from __future__ import annotations

import zipfile
from pathlib import Path

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".psv")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
LAYER_SUFFIXES = (
    ".shp",
    ".gpkg",
    ".geojson",
    ".gdb",
    ".tab",
    ".mif",
    ".kml",
    ".kmz",
    ".gml",
    ".fgb",
)


def table_file(source: object) -> tuple[Path, str | None] | None:
    """The path and sheet, if `source` names a table that exists."""
    if not isinstance(source, str):
        return None
    source = source.removeprefix("/vsizip/").removeprefix("/vsigzip/")
    name, _, sheet = source.partition("|layername=")
    path = Path(name)
    try:
        is_table = "|" not in sheet and path.is_file() and _is_table(path)
        return (path, sheet or None) if is_table else None
    except (OSError, ValueError, zipfile.BadZipFile):
        return None


def _is_table(path: Path) -> bool:
    name = path.name.lower()
    if not name.endswith(".zip"):
        return name.removesuffix(".gz").endswith(TEXT_SUFFIXES) or name.endswith(WORKBOOK_SUFFIXES)
    with zipfile.ZipFile(path) as archive:
        members = [member.lower() for member in archive.namelist()]
    holds_layer = any(member.endswith((*LAYER_SUFFIXES, ".gdbtable")) for member in members)
    return not holds_layer and any(member.endswith(TEXT_SUFFIXES) for member in members)
