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
    """The inputs, warnings and key numbers of a run, alike from the toolbox, API and command."""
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
    """An option's value, safe to share: a layer by its name, and a URL without any key."""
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
        meta = f'<meta name="gridquake" content="{escape(text)}">'
        return result.replace("<title>", f"{meta}\n<title>", 1)
    return result
