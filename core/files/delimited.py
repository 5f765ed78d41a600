"""Delimited text: its encoding, its separator and its quotes."""

from __future__ import annotations

import codecs
import csv
import locale
import re
from collections import Counter
from collections.abc import Iterator
from io import StringIO
from itertools import islice

from ..base.errors import InputError
from ..base.log import Log

Rows = list[tuple[int, list[str]]]  # each with its number in the file
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ",;\t|#"
_SAMPLE_LINES = 300
_LONGEST_CELL = 2**31 - 1  # a polygon as WKT passes the csv module's own limit


def decode(contents: bytes, name: str, log: Log) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page, with Unix line ends."""
    encoding = next((encoding for mark, encoding in _MARKS if contents.startswith(mark)), "utf-8")
    start = contents[:2000]
    if encoding == "utf-8" and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = contents.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(
                f"{name} is not whole {encoding} text. Save it again as CSV UTF-8."
            ) from None
        text = _decode_unmarked(contents, name, log)
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(
            f"{name} is not a text table. Save it as CSV UTF-8 or as an Excel workbook."
        )
    return re.sub("\r+\n?", "\n", text)


def _decode_unmarked(contents: bytes, name: str, log: Log) -> str:
    """Guess the code page of a file that is not UTF-8. A wrong guess spoils only names."""
    text = contents.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * damaged:
        log.warn(f"{name} has {damaged:,} bytes that are not UTF-8. They are shown as \ufffd.")
        return text
    local = locale.getpreferredencoding(False)
    code_page = local if local.lower().startswith("cp") and local != "cp65001" else "cp1252"
    log.warn(
        f"{name} is not UTF-8, and is read in code page {code_page}. If names look wrong, save it "
        "as CSV UTF-8."
    )
    return contents.removeprefix(codecs.BOM_UTF8).decode(code_page, "replace")


def split_rows(text: str, name: str) -> Rows:
    """Split text into numbered rows of cells, detecting its separator and its quotes."""
    csv.field_size_limit(_LONGEST_CELL)
    declared = re.match(r'"?sep=([,;\t|#:^~])"?[^\w\n]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _fit(text, mark))
    if not declared and not _fit(text, separator)[0] and _is_numbers_and_spaces(text):
        return [(number, line.split()) for number, line in enumerate(text.splitlines(), 1)]
    rows = _read(text, separator, '"', name)
    # Some exports quote with apostrophes.
    if len({len(cells) for _, cells in rows if cells}) > 1 and f"{separator}'" in text:
        requoted = _read(text, separator, "'", name)
        if len({len(cells) for _, cells in requoted if cells}) == 1:
            return requoted
    return rows


def _is_numbers_and_spaces(text: str) -> bool:
    """Is all below the header numbers parted by spaces, as scientific programs write them?"""
    lines = text[:500_000].strip().splitlines()[1:_SAMPLE_LINES]
    return bool(lines) and all(
        len(line.split()) > 1 and re.fullmatch(r"[-+\d.eE ]+", line) for line in lines
    )


def _reader(text: str, separator: str, quote: str) -> Iterator[list[str]]:
    return csv.reader(StringIO(text), delimiter=separator, quotechar=quote, skipinitialspace=True)


def _read(text: str, separator: str, quote: str, name: str) -> Rows:
    # A last line that is sure to be there shows whether a quote was left open.
    rows = list(enumerate(_reader(f"{text}\n\x1a", separator, quote), 1))
    if rows[-1][1] != ["\x1a"] and quote == '"':
        raise InputError(
            f"{name}, row {rows[-1][0]}: a quotation mark is never closed. Remove or close it."
        )
    return rows[:-1]


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How many rows this separator splits alike, and into how many values."""
    rows = islice(_reader(text[:500_000], separator, '"'), _SAMPLE_LINES)
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    width, alike = max(widths.items(), key=lambda pair: pair[::-1], default=(0, 0))
    return alike, width
