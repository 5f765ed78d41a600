"""GridQuake: who loses power after an earthquake, where, for how long and at what cost."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import GridQuakePlugin

    return GridQuakePlugin(iface)
