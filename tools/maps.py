"""Pictures of result layers, with a title and a legend."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProject,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor, QFont


def save_map(layers: list[Any], title: str, path: Path, crs: Any, extent: Any) -> None:
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(280, 170))
    view = QgsLayoutItemMap(layout)
    view.attemptSetSceneRect(QRectF(4, 14, 212, 152))
    view.setCrs(crs)
    view.setLayers(layers)
    view.setBackgroundColor(QColor("#e6eef5"))
    view.zoomToExtent(extent)
    layout.addLayoutItem(view)
    heading = QgsLayoutItemLabel(layout)
    heading.setText(title)
    heading.setFont(QFont("DejaVu Sans", 14, QFont.Weight.Bold))
    heading.attemptSetSceneRect(QRectF(4, 4, 272, 9))
    layout.addLayoutItem(heading)
    legend = QgsLayoutItemLegend(layout)
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().clear()
    for layer in reversed(layers):
        legend.model().rootGroup().addLayer(layer)
    for style in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        legend.setStyleFont(style, QFont("DejaVu Sans", 9))
    legend.attemptSetSceneRect(QRectF(218, 12, 60, 150))
    layout.addLayoutItem(legend)
    scale = QgsLayoutItemScaleBar(layout)
    scale.setLinkedMap(view)
    scale.applyDefaultSettings()
    scale.setStyle("Line Ticks Up")
    scale.applyDefaultSize(scale.guessUnits())
    scale.attemptSetSceneRect(QRectF(7, 153, 60, 10))
    layout.addLayoutItem(scale)
    settings = QgsLayoutExporter.ImageExportSettings()
    settings.dpi = 120
    settings.exportMetadata = False
    layout.setReferenceMap(None)
    if QgsLayoutExporter(layout).exportToImage(str(path), settings):
        raise OSError(f"{path} could not be written")
