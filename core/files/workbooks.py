"""Excel and OpenDocument sheets, read through GDAL."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.log import Log
from ..columns import fields
from . import archives
from .delimited import Rows

# We find the header ourselves, as there may be a title above it.
_OPTIONS = {
    f"OGR_{driver}_{name}": value
    for driver in ("XLSX", "XLS", "ODS")
    for name, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
}


def workbook_rows(path: Path, sheet: str | None, log: Log) -> Rows:
    """The sheet that is asked for, or else the one with the most cells."""
    if find_spec("osgeo") is None:
        raise InputError(
            f"Reading {path.name} needs GDAL's Python bindings. Save it as CSV instead."
        )
    if path.suffix.lower() != ".xls":
        archives.check_unpacked_size(path)
    from osgeo import gdal

    for name, value in _OPTIONS.items():
        gdal.SetThreadLocalConfigOption(name, value)
    try:
        sheets = _sheets(path, log)
    finally:
        for name in _OPTIONS:
            gdal.SetThreadLocalConfigOption(name, None)
    if sheet is None:
        sheet = max(sheets, key=lambda name: sum(len(cells) for _, cells in sheets[name]))
        if len(sheets) > 1:
            log.warn(f"{path.name} has several sheets. The fullest, '{sheet}', is read.")
    if sheet not in sheets:
        raise InputError(
            f"{path.name} has no sheet '{sheet}'. Its sheets are: {', '.join(sheets)}."
        )
    return sheets[sheet]


def _sheets(path: Path, log: Log) -> dict[str, Rows]:
    from osgeo import ogr

    try:
        book = ogr.Open(str(path))
    except RuntimeError:
        book = None
    if book is None or not book.GetLayerCount():
        raise InputError(
            f"{path.name} cannot be read as a workbook, or is empty. Save it again as .xlsx or CSV."
        )
    return {sheet.GetName(): [_row(feature) for feature in log.each(sheet)] for sheet in book}


def _row(feature: Any) -> tuple[int, list[str]]:
    cells = [fields.text(feature.GetField(column)) for column in range(feature.GetFieldCount())]
    return feature.GetFID(), cells
