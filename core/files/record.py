"""The record of how a result was made, which every saved result carries."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from typing import Any

from ..base import about
from ..options.option import Kind, Option
from ..options.tool import Tool
from .rasters import Grid

FORMAT_VERSION = 1


def run_record(
    options: Tool, title: str, numbers: Mapping[str, float], warnings: Sequence[str]
) -> dict[str, Any]:
    """The same for the same inputs, whether they came from the toolbox, the API or the command."""
    values = {option.name: _described(option, value) for option, value in options.given()}
    return {
        "format_version": FORMAT_VERSION,
        "plugin_version": about.version(),
        "algorithm": options.NAME,
        "title": title,
        "seed": values.get("SEED"),
        "parameters": values,
        "warnings": list(warnings),
        "numbers": {name: value for name, value in numbers.items() if math.isfinite(value)},
    }


def _described(option: Option, value: Any) -> Any:
    """Results get passed around, so layers go by their names, and a URL loses any key in it."""
    if option.kind is Kind.HOURS:
        return option.as_text(value)
    if isinstance(value, tuple):
        return [_described(option, part) for part in value]
    if option.kind is Kind.CHOICE:
        return value.value
    if isinstance(value, str) and "://" in value:
        return value.partition("?")[0].rpartition("@")[2]
    return getattr(value, "name", value)


def stamped(result: Any, record: Mapping[str, Any]) -> Any:
    """A raster or a report, with the record inside it."""
    text = json.dumps(record)
    if isinstance(result, Grid):
        return replace(result, tags={**result.tags, "gridquake": text})
    if isinstance(result, str):
        return result.replace(
            "<title>", f'<meta name="gridquake" content="{escape(text)}">\n<title>', 1
        )
    return result
