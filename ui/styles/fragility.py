"""The style of equipment to which a fragility curve was applied."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ..text import tr
from . import symbols

_BREAKS = (0, 0.01, 0.1, 0.25, 0.5, 0.75, 1.001)


def style_equipment(layer: QgsVectorLayer) -> None:
    if not layer.isSpatial():
        return
    entries = [
        (
            symbols.filled(layer, colour),
            f'"p_fail" >= {low} AND "p_fail" < {high}',
            tr("{low:.0f} to {high:.0f}% chance of failure").format(low=100 * low, high=100 * high),
        )
        for colour, low, high in zip(symbols.WARM, _BREAKS, _BREAKS[1:])
    ]
    unshaken = (symbols.filled(layer, "#b0b7bf"), '"p_fail" IS NULL', tr("No PGA"))
    symbols.rules(layer, [*entries, unshaken])
