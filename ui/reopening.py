"""Finishing the set-up of results as they are opened."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsDateTimeRange, QgsInterval, QgsMapLayer, QgsTemporalNavigationObject

from .records import attach_record, has_record, record_of
from .runs import role_of
from .styles import outage
from .styles.fields import describe_fields

_STYLES = {
    "cells": outage.style_cells,
    "timeline": outage.style_timeline,
    "areas": outage.style_areas,
    "substations": outage.style_substations,
}
_PLAYED_HOURS = 96


def complete(layers: list[QgsMapLayer], canvas: Any) -> None:
    for layer in layers:
        role = role_of(layer)
        if role is None:
            continue
        # The command saves results without styles.
        if not has_record(layer) and (record := record_of(layer)):
            if role in _STYLES:
                _STYLES[role](layer)
            describe_fields(layer)
            attach_record(layer, record)
        if role == "timeline":
            # A GeoPackage's default style does not bring back the temporal settings.
            if not layer.temporalProperties().isActive():
                outage.make_temporal(layer)
            _ready_the_controller(layer, canvas.temporalController())


def _ready_the_controller(timeline: Any, controller: Any) -> None:
    """So that pressing play works, unless the controller is already in use."""
    if not isinstance(controller, QgsTemporalNavigationObject):
        return
    start = timeline.minimumValue(timeline.fields().indexOf("t_start"))
    if hasattr(start, "addSecs") and controller.navigationMode() == type(
        controller.navigationMode()
    )(0):
        span = QgsDateTimeRange(start, start.addSecs(3600 * _PLAYED_HOURS))
        controller.setTemporalExtents(span)
        controller.setFrameDuration(QgsInterval(3600))
