"""CSV files and workbooks, as people save them."""

from __future__ import annotations

import re
from pathlib import Path
from statistics import median_low
from typing import Any

import pandas as pd

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import numbers
from ..columns.totals import without_totals
from . import archives
from .delimited import Rows, decode, split_rows
from .table_files import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from .workbooks import workbook_rows

_SAMPLE_ROWS = 200


def read_table(path: Path, log: Log, sheet: str | None = None) -> Layer:
    """Read a text table or a workbook. Rows keep the numbers that a spreadsheet shows."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        return table_from_rows(path.name, workbook_rows(path, sheet, log), log, ".")
    text = decode(_contents(path), path.name, log)
    return table_from_rows(path.name, split_rows(text, path.name), log)


def _contents(path: Path) -> bytes:
    if path.suffix.lower() != ".zip":
        return archives.read_bytes(path)
    tables = [name for name in archives.members(path) if name.lower().endswith(TEXT_SUFFIXES)]
    if len(tables) != 1:
        raise InputError(f"{path.name} holds {len(tables)} tables. Unpack it, and choose one.")
    return archives.read_member(path, tables[0])


def table_from_rows(name: str, rows: Rows, log: Log, decimal_mark: str | None = None) -> Layer:
    """A layer from rows of text: finds the header, reads numbers, and drops titles and totals."""
    rows = [(number, [cell.strip() for cell in cells]) for number, cells in log.each(rows)]
    rows = [(number, cells) for number, cells in rows if any(cells)]
    if not rows:
        raise InputError(f"{name} is empty.")
    start = _header_position(rows)
    if start:
        log.note(
            f"{name}: the {start} row(s) above the header on row {rows[start][0]} are a title."
        )
    header, body = rows[start][1], rows[start + 1 :]
    if body and _is_data(header, body[0][1]):
        log.warn(f"{name} has no header row, so its fields are named field_1, field_2 and so on.")
        header, body = [""] * len(header), rows[start:]
    body = [(number, cells) for number, cells in body if cells != header]  # pasted tables repeat it
    columns = _columns(name, header, body)
    sample = (numbers.tidy(cell) for cells in columns.values() for cell in cells[:_SAMPLE_ROWS])
    decimal_mark = decimal_mark or numbers.decimal_mark_of(sample)
    typed = {title: _typed(cells, decimal_mark) for title, cells in log.each(columns.items())}
    table = pd.DataFrame(typed, [number for number, _ in body], dtype=object)
    doubtful = {
        title: example
        for title, cells in columns.items()
        if (example := numbers.maybe_thousands(cells, decimal_mark))
    }
    layer = Layer(name, table, decimal_mark=decimal_mark, maybe_thousands=doubtful)
    return without_totals(layer, log)


def _header_position(rows: Rows) -> int:
    """A header is at least as full as a typical row, and titles are not."""
    filled = [sum(map(bool, cells)) for _, cells in rows[:_SAMPLE_ROWS]]
    typical = median_low(filled[len(filled) // 2 :])
    for position, (_, cells) in enumerate(rows[:_SAMPLE_ROWS]):
        # One column, such as an index, may have no name. A title stops short instead.
        one_unnamed = filled[position] > 1 and any(cells[typical - 1 :])
        if filled[position] + one_unnamed >= typical and not _is_comment(cells):
            below = [cells for _, cells in rows[position + 1 : _SAMPLE_ROWS]]
            return position + _names_groups(cells[:typical], below)
    return 0


def _is_comment(cells: list[str]) -> bool:
    """OpenQuake starts a file with # and gaps. A header may call its first column # too."""
    return cells[0].startswith("# ") or (cells[0] == "#" and (not all(cells) or "=" in cells[-1]))


def _names_groups(cells: list[str], below: list[list[str]]) -> bool:
    """Is this a row of merged cells, above the real header? They leave gaps, or repeat."""
    if len(below) < 2 or (all(cells) and len(set(cells)) == len(cells)):
        return False
    header, *body = (row[: len(cells)] for row in below)
    is_header = all(header) and len(set(header)) == len(cells) and not any(map(_is_number, header))
    return is_header and any(_is_number(cell) for row in body for cell in row)


def _is_number(cell: str) -> bool:
    return any(numbers.read(cell, mark) is not None for mark in ".,")


def _is_data(first: list[str], second: list[str]) -> bool:
    """Is the first row data, not a header? It is if it has numbers just where the second has."""
    pairs = [
        (_is_number(above), _is_number(below))
        for above, below in zip(first, second)
        if above and below
    ]
    return any(above for above, _ in pairs) and all(above == below for above, below in pairs)


def _columns(name: str, header: list[str], body: Rows) -> dict[str, list[str]]:
    width = len(header)
    for number, cells in body:
        if any(cells[width:]):
            raise InputError(
                f"{name}, row {number}: it has {len(cells)} values but the header has {width}. "
                "Put quotes around any value that holds the separator."
            )
    columns: dict[str, list[str]] = {}
    for position, title in enumerate(header):
        values = [cells[position] if position < len(cells) else "" for _, cells in body]
        if title or any(values):
            title = " ".join(title.split()) or f"field_{position + 1}"
            repeated = title.lower() in map(str.lower, columns)
            if repeated and values != columns.get(title):
                raise InputError(f"{name} has two columns named '{title}'. Rename or remove one.")
            columns[title] = values
    return columns


def _typed(cells: list[str], decimal_mark: str | None) -> list[Any]:
    """Numbers where a whole column plainly holds them. Codes with leading zeros stay text."""
    fraction = rf"({re.escape(decimal_mark)}\d+)?" if decimal_mark else ""
    plain = re.compile(rf"-?(0|[1-9]\d{{0,14}}){fraction}", re.ASCII)
    if not all(plain.fullmatch(cell) for cell in cells if cell):
        return [cell or None for cell in cells]
    kind = float if decimal_mark and any(decimal_mark in cell for cell in cells) else int
    return [kind(cell.replace(",", ".")) if cell else None for cell in cells]
