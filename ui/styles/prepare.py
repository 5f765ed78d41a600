"""Styles of the preparing steps, and of rows left out."""

from __future__ import annotations

from qgis.core import QgsSingleSymbolRenderer, QgsVectorLayer

from ..text import tr
from . import symbols


def style_skipped(layer: QgsVectorLayer) -> None:
    if layer.isSpatial():
        layer.setRenderer(
            QgsSingleSymbolRenderer(symbols.marker("#7b8794", 2, "cross2", "#7b8794"))
        )


def style_located(layer: QgsVectorLayer) -> None:
    rough = '"loc_prec_m" > 500'
    symbols.rules(
        layer,
        [
            (
                symbols.marker("#0072B2"),
                f'"loc_flag" IS NULL AND NOT coalesce({rough}, false)',
                tr("Located"),
            ),
            (
                symbols.marker("#E69F00", shape="square"),
                f'"loc_flag" IS NULL AND {rough}',
                tr("Rough: over 500 m"),
            ),
            (
                symbols.marker("#D55E00", 3.4, "triangle"),
                '"loc_flag" IS NOT NULL',
                tr("Check this one"),
            ),
        ],
    )


def style_shaken(layer: QgsVectorLayer) -> None:
    breaks_g = (0, 0.05, 0.1, 0.2, 0.4, 0.8, 5)
    classes = [
        (low, high, tr("{low:g} to {high:g} g").format(low=low, high=high))
        for low, high in zip(breaks_g, breaks_g[1:])
    ]
    symbols.graduate(layer, "pga_g", classes, symbols.SHAKING)
