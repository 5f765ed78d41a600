"""From a user's transmission lines to those that the network takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base import geometry
from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log, count_reasons
from ..columns.osm_tags import with_tags_as_fields
from .status import out_of_service_reasons
from .voltage import has_voltage, voltages_kv


@dataclass(frozen=True, eq=False)
class Lines:
    layer: Layer
    kv: np.ndarray  # NaN if unknown


def read_lines(layer: Layer, voltage_field: str | None, min_kv: float, log: Log) -> Lines:
    """The lines in service at `min_kv` or above.

    A line of unknown voltage is kept: leaving it out could black out what it feeds.
    """
    geometry.crs_of(layer)
    layer = with_tags_as_fields(layer, log)
    kinds = {shape.geom_type for shape in layer.geometry if not geometry.is_blank(shape)}
    if not kinds or not kinds <= {"LineString", "MultiLineString"}:
        held = "polygons" if any("Polygon" in kind for kind in kinds) else "no lines"
        raise InputError(
            f"{layer.name} holds {held}. The network needs the centre line of each circuit."
        )
    kv = np.full(len(layer), np.nan)
    if voltage_field or has_voltage(layer):
        kv = voltages_kv(layer, voltage_field, log)[0]
    off_earth = np.isnan(geometry.lonlat_of(layer)[:, 0])
    statuses = out_of_service_reasons(layer, log)
    reasons = [
        "no geometry" if geometry.is_blank(shape) or not shape.length
        else "coordinates do not fit the CRS" if lost
        else status or (f"below {min_kv:g} kV: {line_kv:g} kV" if line_kv < min_kv else "")
        for shape, lost, status, line_kv in zip(layer.geometry, off_earth, statuses, kv)
    ]  # fmt: skip
    if all(reasons):
        raise InputError(
            f"{layer.name} has no usable line ({count_reasons(reasons)}). Check its CRS and voltages."
        )
    kv = kv[[not reason for reason in reasons]]
    if np.isnan(kv).any():
        log.note(f"{layer.name}: {np.isnan(kv).sum():,} lines of unknown voltage are kept.")
    return Lines(log.leave_out(layer, reasons), kv)
