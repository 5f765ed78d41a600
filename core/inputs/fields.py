"""Finding a column by its meaning, and reading words from it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..errors import InputError
from ..layer import Layer
from ..log import Log

BLANKS = {
    "",
    "-",
    "--",
    "?",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "none",
    "null",
    "unknown",
    "not available",
}
NAME_FIELDS = (
    "name",
    "(sub|substation|station|plant|site|facility)name",
    "substati1",
    "substation",
)
_YES = {"yes", "y", "true", "t", "1", "x"}
_NO = {"no", "n", "false", "f", "0"}


def key(name: Any) -> str:
    """A name without case, accents, spaces or punctuation. PGA (%g) is not PGA (g)."""
    return re.sub(
        r"[\W_]", "", unicodedata.normalize("NFKD", str(name)).casefold().replace("%", "pct")
    )


def join_key(word: str) -> str:
    """An id as it is matched between tables: 007 is 7, and case does not matter."""
    return (word.lstrip("0") or "0") if word.isdigit() else word.casefold()


def text(value: Any) -> str:
    """A cell as trimmed text: empty for null, and 12 rather than 12.0."""
    if not isinstance(value, str) and pd.isna(value) is True:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return " ".join(str(value).split())


def texts(layer: Layer, column: str | None) -> list[str]:
    return [text(value) for value in layer.table[column]] if column else [""] * len(layer)


def without_blank_rows(layer: Layer) -> Layer:
    """Spreadsheets leave empty rows behind."""
    return layer.where([any(row) for row in zip(*(texts(layer, each) for each in layer.table))])


def override(layer: Layer, name: str, log: Log) -> str | None:
    """The optional field of this name, if the layer has it."""
    column = find(layer, [key(name)])
    if column:
        log.note(f"{layer.name}: the field '{column}' overrides the default where it is filled in.")
    return column


def matching(layer: Layer, pattern: str) -> list[str]:
    return [name for name in layer.table.columns if re.fullmatch(pattern, key(name))]


def find(layer: Layer, patterns: Sequence[str], chosen: str | None = None) -> str | None:
    """The chosen column, or else the one that fits the earliest pattern; None if none does."""
    if chosen:
        if chosen in layer.table.columns:
            return chosen
        patterns = [re.escape(key(chosen))]
    for pattern in patterns:
        found = matching(layer, pattern)
        if len(found) > 1:
            raise InputError(
                f"{layer.name}: the fields {', '.join(found)} could mean the same thing. "
                "Choose one in the dialog, or rename the others."
            )
        if found:
            return found[0]
    if chosen:
        raise InputError(f"{layer.name} has no field '{chosen}'. {listing(layer)}")
    return None


def require(
    layer: Layer,
    meaning: str,
    patterns: Sequence[str],
    chosen: str | None = None,
    log: Log | None = None,
) -> str:
    column = find(layer, patterns, chosen)
    if column is None:
        raise missing(layer, meaning)
    if log:
        log.note(f"{layer.name}: {meaning} is read from the field '{column}'.")
    return column


def missing(layer: Layer, meaning: str) -> InputError:
    return InputError(
        f"{layer.name}: no field for {meaning} was recognised. "
        f"Choose it in the dialog, or add one. {listing(layer)}"
    )


def names(layer: Layer) -> list[str]:
    """What to call each row: its name where the layer has one, else its row number."""
    column = next((found[0] for each in NAME_FIELDS if (found := matching(layer, each))), None)
    return [name or f"Row {row}" for name, row in zip(texts(layer, column), layer.table.index)]


def flags(layer: Layer, column: str | None, default: bool = False) -> list[bool]:
    """Read a yes-or-no column."""
    words = [word.casefold() for word in texts(layer, column)]
    for position, word in enumerate(words):
        if word not in _YES | _NO | BLANKS:
            raise layer.error(position, column, f"'{word}' is not yes or no. Write yes or no.")
    return [default if word in BLANKS else word in _YES for word in words]


def listing(layer: Layer) -> str:
    return f"Its fields are: {', '.join(layer.table.columns) or 'none'}."
