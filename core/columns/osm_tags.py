"""OpenStreetMap's tags, where an export packs them all into one field."""

from __future__ import annotations

import json
import re
from typing import Any

import numpy as np

from ..base.layer import Layer
from ..base.log import Log
from . import fields

_PACKED_FIELDS = "othertags|alltags|tags"
_USED_TAGS = re.compile(
    r"name|operator|voltage|population|substation|location|status|(plant|generator):.*"
    r"|(\w+:)?power|disused|abandoned|construction|proposed"
)
_QUOTED = r'"((?:[^"\\]|\\.)*)"'


def with_tags_as_fields(layer: Layer, log: Log) -> Layer:
    """The tags that the model uses become fields. A field that is already there is kept."""
    for column in fields.matching(layer, _PACKED_FIELDS):
        rows = [_tags(packed) for packed in log.each(layer.table[column])]
        present = {name.lower() for name in layer.table.columns}
        used = sorted(filter(_USED_TAGS.fullmatch, {tag for row in rows for tag in row} - present))
        if used:
            log.note(f"{layer.name}: the tags {', '.join(used)} are read from '{column}'.")
            layer = layer.with_columns(
                {tag: np.array([row.get(tag) for row in rows], dtype=object) for tag in used}
            )
    return layer


def _tags(packed: Any) -> dict[str, Any]:
    """From GDAL's "key"=>"value" pairs, or from JSON as Overpass writes it."""
    if isinstance(packed, str) and packed.lstrip().startswith("{"):
        try:
            packed = json.loads(packed)
        except ValueError:
            return {}
    if isinstance(packed, str):
        pairs = re.findall(rf"{_QUOTED}\s*=>\s*{_QUOTED}", packed)
        return {tag: re.sub(r"\\(.)", r"\1", value) for tag, value in pairs}
    return packed if isinstance(packed, dict) else {}
