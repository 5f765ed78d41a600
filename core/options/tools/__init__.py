"""One file for each tool: its inputs, its outputs and its help."""

from __future__ import annotations

from functools import cache
from pkgutil import iter_modules

from ..tool import Tool


@cache
def all_tools() -> dict[str, type[Tool]]:
    """By name. A new file here is found by itself."""
    for module in iter_modules(__path__):
        __import__(f"{__name__}.{module.name}")  # QGIS can unload only what came this way
    return {tool.NAME: tool for tool in Tool.__subclasses__()}
