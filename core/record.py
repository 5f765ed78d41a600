"""The record of how a result was made, which every saved result carries."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from typing import Any

from . import about
from .hazard.raster import Grid

FORMAT_VERSION = 1


def run_record(
    algorithm: str,
    title: str,
    values: Mapping[str, Any],
    outputs: Mapping[str, Any],
    warnings: Sequence[str],
) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "plugin_version": about.version(),
        "algorithm": algorithm,
        "title": title,
        "seed": values.get("SEED"),
        "parameters": {
            name: _described(value) for name, value in values.items() if value is not None
        },
        "warnings": list(warnings),
        "numbers": {
            name: value
            for name, value in outputs.items()
            if isinstance(value, (int, float)) and math.isfinite(value)
        },
    }


def _described(value: Any) -> Any:
    """Results get passed around, so layers go by their names, and a URL loses any key in it."""
    if isinstance(value, (list, tuple)):
        return [_described(each) for each in value]
    if isinstance(value, str) and "://" in value:
        return value.partition("?")[0].rpartition("@")[2]
    return (
        value
        if isinstance(value, (str, int, float))
        else getattr(value, "name", type(value).__name__)
    )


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
