"""A small chart of outage against time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ..text import tr

_ALIGN = Qt.AlignmentFlag


@dataclass(frozen=True)
class Series:
    hours: Sequence[float]
    values: Sequence[float]
    colour: str
    stepped: bool
    band: tuple[Sequence[float], Sequence[float]] | None = None


class Chart(QWidget):
    def __init__(self, label: Callable[[float], str], height_px: int) -> None:
        super().__init__()
        self.series: list[Series] = []
        self._label, self._until_hours, self._now_hours, self._top = label, 24.0, 0.0, 1.0
        self.setMinimumHeight(height_px)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_series(
        self, series: list[Series], until_hours: float, top: float | None = None
    ) -> None:
        self.series, self._until_hours = series, until_hours
        peak = max((max(line.band[1] if line.band else line.values) for line in series), default=0)
        self._top = top or 4 * _round_up(max(peak, 4) / 4)
        self.update()

    def mark(self, hours: float) -> None:
        self._now_hours = hours
        self.update()

    def paintEvent(self, _event: Any) -> None:
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), self.palette().base())
        line_px = self.fontMetrics().height()
        plot = QRectF(self.rect()).adjusted(
            3.2 * line_px, 0.7 * line_px, -1.6 * line_px, -1.5 * line_px
        )
        self._draw_axes(painter, plot, line_px)
        painter.setClipRect(plot.adjusted(-2, -2, 2, 2))
        for series in self.series:
            if series.band:
                shade = QColor(series.colour)
                shade.setAlpha(50)
                low, high = (self._points(plot, series, edge) for edge in series.band)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(shade)
                painter.drawPolygon(QPolygonF([*high, *reversed(low)]))
            painter.setPen(QPen(QColor(series.colour), 2))
            painter.drawPolyline(QPolygonF(self._points(plot, series, series.values)))
        painter.setPen(QPen(self.palette().text(), 1, Qt.PenStyle.DashLine))
        painter.drawLine(
            self._at(plot, self._now_hours, 0), self._at(plot, self._now_hours, self._top)
        )
        painter.end()

    def _draw_axes(self, painter: QPainter, plot: QRectF, line_px: int) -> None:
        for step in range(5):
            level, hours = self._top * step / 4, self._until_hours * step / 4
            left, bottom = self._at(plot, 0, level), self._at(plot, hours, 0)
            painter.setPen(QColor(128, 128, 128, 60))
            painter.drawLine(left, self._at(plot, self._until_hours, level))
            painter.setPen(self.palette().text().color())
            beside = QRectF(0, left.y() - line_px, plot.left() - 5, 2 * line_px)
            painter.drawText(beside, _ALIGN.AlignRight | _ALIGN.AlignVCenter, self._label(level))
            below = QRectF(bottom.x() - 3 * line_px, bottom.y() + 3, 6 * line_px, line_px)
            painter.drawText(below, _ALIGN.AlignCenter, tr("{hours:g} h").format(hours=hours))

    def _at(self, plot: QRectF, hours: float, value: float) -> QPointF:
        return QPointF(
            plot.left() + plot.width() * hours / self._until_hours,
            plot.bottom() - plot.height() * value / self._top,
        )

    def _points(self, plot: QRectF, series: Series, values: Sequence[float]) -> list[QPointF]:
        points: list[QPointF] = []
        for hours, value in zip(series.hours, values):
            point = self._at(plot, hours, value)
            if series.stepped and points:
                points.append(QPointF(point.x(), points[-1].y()))
            points.append(point)
        return points


def _round_up(value: float) -> float:
    power = 10 ** math.floor(math.log10(value))
    return next(
        step * power for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if step * power >= value
    )
