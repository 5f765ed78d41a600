"""The catalogue of equipment classes, and the default mix of classes for each kind."""

from __future__ import annotations

from enum import IntEnum
from typing import Any

import numpy as np

from ..parameters import Parameters
from .curves import Curve, Fragility, Lognormal, Mode

Mix = tuple[tuple[str, float], ...]  # classes and their shares
WHOLE_SITE = 0  # the yard of what belongs to no yard


class Zone(IntEnum):
    """How the equipment was designed."""

    SEISMIC = 0  # UBC zones 3 and 4
    ORDINARY = 1  # zones 0, 1 and 2


_SHARE_COLUMNS = {Zone.SEISMIC: "zone_34", Zone.ORDINARY: "zone_012"}


class Catalogue:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        rows: dict[str, list[dict[str, Any]]] = {}
        for row in parameters.table("curves").to_dict("records"):
            rows.setdefault(row["class"], []).append(row)
        self.classes = {name: _fragility(modes) for name, modes in rows.items()}
        self._mixes: dict[tuple[str, int, Zone], Mix] = {}
        for row in parameters.table("mixes").to_dict("records"):
            for zone, column in _SHARE_COLUMNS.items():
                if row[column] > 0:
                    key = (row["kind"], int(row["yard_kv"]), zone)
                    self._mixes[key] = (*self._mixes.get(key, ()), (row["class"], row[column]))

    def default_mix(self, kind: str, yard_kv: int, zone: Zone) -> Mix:
        return self._mixes[kind, yard_kv, zone]

    def failure_probability(self, mix: Mix, pga_g: np.ndarray) -> np.ndarray:
        each = [share * self.classes[name].failure_probability(pga_g) for name, share in mix]
        return np.clip(np.sum(each, axis=0), 0, 1)

    def loss_ratio(self, mix: Mix, pga_g: np.ndarray) -> np.ndarray:
        return np.sum([share * self.classes[name].loss_ratio(pga_g) for name, share in mix], axis=0)


def _fragility(rows: list[dict[str, Any]]) -> Fragility:
    modes = tuple(
        Mode(row["mode"], _curve(row), row["dmg_factor"], row["in_service"] == "yes")
        for row in rows
    )
    first = rows[0]
    return Fragility(first["class"], first["kind"], first["label"], modes, int(first["phases"]))


def _curve(row: dict[str, Any]) -> Curve:
    return Lognormal(row["median_g"], row["beta"])
