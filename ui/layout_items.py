"""Items of a print layout, alike on every QGIS."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLegendStyle,
    QgsMapLayer,
    QgsPrintLayout,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont

from .styles.symbols import INK

RASTER_PICTURE = QgsLayoutItemPicture.Format.FormatRaster


def _font(size_pt: float, bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(size_pt)
    font.setBold(bold)
    return font


def _text_format(size_pt: float, colour: str = INK, bold: bool = False) -> QgsTextFormat:
    text = QgsTextFormat.fromQFont(_font(size_pt, bold))
    text.setColor(QColor(colour))
    return text


def label(
    layout: QgsPrintLayout,
    text: str,
    place: QRectF,
    size_pt: float,
    colour: str = INK,
    bold: bool = False,
) -> QgsLayoutItemLabel:
    item = QgsLayoutItemLabel(layout)
    # A zero-width space keeps QGIS from evaluating the user's text.
    item.setText(text.replace("[%", "[\u200b%").replace("$CURRENT_DATE", "$\u200bCURRENT_DATE"))
    if hasattr(item, "setTextFormat"):
        item.setTextFormat(_text_format(size_pt, colour, bold))
    else:  # before QGIS 3.24
        item.setFont(_font(size_pt, bold))
        item.setFontColor(QColor(colour))
    item.setHAlign(Qt.AlignmentFlag.AlignLeft)
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(place)
    return item


def map_view(
    layout: QgsPrintLayout, layers: list[QgsMapLayer], crs: Any, extent: Any, place: QRectF
) -> QgsLayoutItemMap:
    view = QgsLayoutItemMap(layout)
    view.attemptSetSceneRect(place)
    view.setCrs(crs)
    view.setLayers(layers)
    view.setKeepLayerSet(True)
    view.setBackgroundColor(QColor("#eceff2"))
    view.setFrameEnabled(True)
    view.setFrameStrokeColor(QColor("#9aa5b1"))
    view.setFrameStrokeWidth(QgsLayoutMeasurement(0.15))
    view.zoomToExtent(extent)
    layout.addLayoutItem(view)
    return view


def legend(
    layout: QgsPrintLayout,
    titles: Mapping[QgsMapLayer, str],
    place: QRectF,
    columns: int = 1,
    size_pt: float = 7,
) -> None:
    item = QgsLayoutItemLegend(layout)
    item.setAutoUpdateModel(False)
    root = item.model().rootGroup()
    root.clear()
    for layer, title in titles.items():
        root.addLayer(layer).setCustomProperty("legend/title-label", title)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # its successor is not in QGIS 3.22
        item.setStyleFont(QgsLegendStyle.Style.Subgroup, _font(size_pt, bold=True))
        item.setStyleFont(QgsLegendStyle.Style.SymbolLabel, _font(size_pt))
    if columns > 1:
        item.setColumnCount(columns)
        item.setSplitLayer(True)
        item.setSymbolHeight(2.6)
        item.setBoxSpace(1)
        item.setStyleMargin(QgsLegendStyle.Style.Symbol, QgsLegendStyle.Side.Top, 0.9)
    item.setBackgroundEnabled(False)
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(place)


def scale_bar(layout: QgsPrintLayout, view: QgsLayoutItemMap) -> None:
    """In the lower left corner of a map."""
    bar = QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(view)
    bar.applyDefaultSettings()
    bar.setStyle("Line Ticks Up")
    bar.applyDefaultSize(bar.guessUnits())
    bar.setTextFormat(_text_format(7))
    bar.setHeight(1.2)
    bar.setLabelBarSpace(0.8)
    bar.setBackgroundColor(QColor(255, 255, 255, 190))
    bar.setBackgroundEnabled(True)
    layout.addLayoutItem(bar)
    frame = view.mapRectToScene(view.rect())
    bar.attemptSetSceneRect(QRectF(frame.left() + 1, frame.bottom() - 7.5, 20, 6))
    bar.resizeToMinimumWidth()
