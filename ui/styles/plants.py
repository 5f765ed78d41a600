"""The style of power plant results."""

from __future__ import annotations

from qgis.core import QgsProperty, QgsVectorLayer

from ..text import tr
from . import symbols

_GREENS = ("#ffffff", "#a1d99b", "#41ab5d", "#00441b")
_BREAKS = (0, 0.05, 0.25, 0.6, 1.001)


def style_plants(layer: QgsVectorLayer) -> None:
    """Squares: colour for the chance of a trip, size for the capacity."""
    classes = [
        (
            colour,
            f'"p_trip" >= {low} AND "p_trip" < {high}',
            tr("{low:.0f} to {high:.0f}% chance of a trip").format(low=100 * low, high=100 * high),
        )
        for colour, low, high in zip(_GREENS, _BREAKS, _BREAKS[1:])
    ]
    classes.append(("#b0b7bf", '"p_trip" IS NULL', tr("Plant, not assessed")))
    entries = []
    for colour, condition, label in classes:
        symbol = symbols.marker(colour, 2.6, "square")
        symbol.setDataDefinedSize(
            QgsProperty.fromExpression('scale_linear(sqrt("mw_total"), 0, 40, 1, 5)')
        )
        entries.append((symbol, condition, label))
    symbols.rules(layer, entries)
