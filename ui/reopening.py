"""Finishing the set-up of results as they are opened."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsDateTimeRange,
    QgsInterval,
    QgsMapLayer,
    QgsTemporalNavigationObject,
    QgsVectorLayer,
)

from ..core.options.outputs import MAIN
from .records import attach_record, has_record, record_of
from .runs import role_of
from .styles import outage
from .styles.by_output import STYLES
from .styles.fields import describe_fields

_PLAYED_HOURS = 96


def finish_opened_layers(layers: list[QgsMapLayer], canvas: Any) -> None:
    for layer in layers:
        if not isinstance(layer, QgsVectorLayer) or not layer.isValid():
            continue
        if not has_record(layer) and (record := record_of(layer)):
            _style(layer, record)
        if role_of(layer) == "timeline":
            # A GeoPackage's default style does not bring back the temporal settings.
            if not layer.temporalProperties().isActive():
                outage.make_temporal(layer)
            _ready_the_controller(layer, canvas.temporalController())


def _style(layer: QgsVectorLayer, record: dict[str, Any]) -> None:
    """The API and the command save results without styles."""
    styles = STYLES.get(record.get("algorithm", ""), {})
    # They name a tool's main output after the tool, as annual_loss.
    output = record.get("output", "")
    is_main = output.replace("_", "").lower() == record.get("algorithm")
    if style := styles.get(MAIN if is_main else output):
        style(layer)
    describe_fields(layer)
    attach_record(layer, record)


def _ready_the_controller(timeline: Any, controller: Any) -> None:
    """So that pressing play works, unless the controller is already in use."""
    if not isinstance(controller, QgsTemporalNavigationObject):
        return
    start = timeline.minimumValue(timeline.fields().indexOf("t_start"))
    mode = controller.navigationMode()
    off = type(mode)(0)  # by number, as the enum's name differs between versions of QGIS
    if hasattr(start, "addSecs") and mode == off:
        span = QgsDateTimeRange(start, start.addSecs(3600 * _PLAYED_HOURS))
        controller.setTemporalExtents(span)
        controller.setFrameDuration(QgsInterval(3600))
