"""Styles of the hazard rasters. The classes are fixed, so that any two maps can be compared."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import (
    QgsColorRampShader,
    QgsRasterLayer,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor

from ..text import tr
from . import symbols

_PGA_BREAKS_G = (0.05, 0.1, 0.2, 0.4, 0.8)
_PGD_BREAKS_IN = (2, 6, 12, 36)
_PROBABILITY_BREAKS = (0.02, 0.05, 0.1, 0.2)
# ColorBrewer's YlGnBu, which darkens steadily like the other two.
_WET = ("#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494")
_CLEAR = "#00ffffff"
_OPACITY = 0.85  # lets a base map show through


def style_pga(layer: QgsRasterLayer) -> None:
    _classify(layer, _PGA_BREAKS_G, symbols.SHAKING, _labels(_PGA_BREAKS_G, " g"))


def style_pgd(layer: QgsRasterLayer) -> None:
    labels = [tr("No movement"), *_labels(_PGD_BREAKS_IN, " " + tr("in"))]
    _classify(layer, (0, *_PGD_BREAKS_IN), (_CLEAR, *symbols.COOL[1:]), labels)


def style_probability(layer: QgsRasterLayer) -> None:
    labels = [tr("No chance"), *_labels([100 * chance for chance in _PROBABILITY_BREAKS], "%")]
    _classify(layer, (0, *_PROBABILITY_BREAKS), (_CLEAR, *_WET), labels)


def _labels(breaks: Sequence[float], unit: str) -> list[str]:
    between = tr("{low:g} to {high:g}{unit}")
    return [
        tr("Up to {high:g}{unit}").format(high=breaks[0], unit=unit),
        *(between.format(low=low, high=high, unit=unit) for low, high in zip(breaks, breaks[1:])),
        tr("Over {low:g}{unit}").format(low=breaks[-1], unit=unit),
    ]


def _classify(
    layer: QgsRasterLayer, breaks: Sequence[float], colours: Sequence[str], labels: Sequence[str]
) -> None:
    """Each class runs up to and includes its break. The last has no end."""
    ramp = QgsColorRampShader(0, breaks[-1])
    ramp.setColorRampType(QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(top, QColor(colour), label)
            for top, colour, label in zip((*breaks, math.inf), colours, labels)
        ]
    )
    shader = QgsRasterShader(0, breaks[-1])
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(0)
    renderer.setClassificationMax(breaks[-1])
    renderer.setOpacity(_OPACITY)
    layer.setRenderer(renderer)
