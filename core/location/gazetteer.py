"""Looking up ZIP codes and place names in a layer, offline."""

from __future__ import annotations

import re
from functools import cached_property

import numpy as np

from ..base import geometry
from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..columns.numbers import numbers
from . import places
from .locating import METRES_PER_DEGREE, Finder, Spot

ZIP_FIELDS = (r"zip|zipcode|zip5|postcode|postalcode|zcta\w*",)
PLACE_FIELDS = ("place|placename", "city|town", "postalcit|postalcity|municipality")
_STATE_FIELDS = ("usps|stusps", "state|st|stateabbr|province")
_LEGAL_ENDING = re.compile(
    r" (city and borough|(unified|metro|metropolitan|consolidated) government|city|town|village|"
    r"borough|municipality|CDP)( \(balance\))?$"
)
_TYPICAL_RADIUS_M = 5000.0
_SAME_PLACE_M = 100.0


def zip_key(word: str) -> str:
    """Restore the zeros that a spreadsheet drops, and drop a ZIP+4 ending."""
    match = re.fullmatch(r"(\d{3,5})(-\d{4})?|(\d{4,5})\d{4}", word.strip("'=\""), re.ASCII)
    return (match[1] or match[3]).zfill(5) if match else fields.key(word)


class Gazetteer:
    """A layer of places, indexed by ZIP code and by name."""

    def __init__(self, layer: Layer, key_field: str | None, log: Log) -> None:
        layer, self._lonlat = places.located(layer, log)
        self._name = layer.name
        self._radius_m = _radii_m(layer, self._lonlat)
        states = fields.texts(layer, fields.find(layer, _STATE_FIELDS))
        self._states = [fields.key(state) for state in states]
        self._rows: dict[str, list[int]] = {}
        columns = [fields.find(layer, (), key_field)] if key_field else _key_columns(layer)
        if not columns:
            raise fields.missing(layer, "ZIP codes or place names")
        log.note(f"{layer.name}: places are looked up in {' and '.join(map(repr, columns))}.")
        for column in columns:
            for row, word in enumerate(fields.texts(layer, column)):
                for key in {zip_key(word), fields.key(_LEGAL_ENDING.sub("", word))} - {""}:
                    self._rows.setdefault(key, []).append(row)

    def finders(self, layer: Layer, chosen: str | None, log: Log) -> list[Finder]:
        """A finder for each ZIP or place column. ZIP codes, usually finer, come first."""
        if chosen:
            wanted = [fields.find(layer, (), chosen)]
        else:
            wanted = [fields.find(layer, ZIP_FIELDS), fields.find(layer, PLACE_FIELDS)]
        columns = [column for column in wanted if column]
        if not columns:
            raise InputError(
                f"{layer.name}: no ZIP or place field was recognised to look up in {self._name}. Choose one."
            )
        log.note(
            f"{layer.name}: rows without coordinates are looked up by "
            f"{', then '.join(map(repr, columns))}."
        )
        states = fields.texts(layer, fields.find(layer, _STATE_FIELDS))
        return [self._finder(fields.texts(layer, column), states) for column in columns]

    def _finder(self, words: list[str], states: list[str]) -> Finder:
        return lambda row: self._look_up(words[row], states[row]) if words[row] else None

    def _look_up(self, word: str, state: str) -> Spot | str:
        is_zip = zip_key(word).isdigit()
        name, comma, ending = word.rpartition(",")
        rows = self._rows.get(zip_key(word), [])
        if not rows and comma:
            rows, state = self._rows.get(fields.key(name), []), ending
        state = fields.key(state)
        # A state spelled in full cannot be checked against codes, but must not be ignored.
        unchecked = bool(state) and state not in self._known_states
        if state and not unchecked and not is_zip:
            rows = [row for row in rows if self._states[row] == state]
        if not rows:
            return f"not in the gazetteer: {word}"
        spread_m = np.ptp(self._lonlat[rows], axis=0).max() * METRES_PER_DEGREE
        if spread_m > _SAME_PLACE_M:
            return f"several places match: {word} ({len(set(rows))}); add a two-letter state or a ZIP code"
        flag = "the state could not be checked" if unchecked and not is_zip else ""
        lon, lat = self._lonlat[rows[0]]
        return Spot(lon, lat, "ZIP code" if is_zip else "place name", self._radius_m[rows[0]], flag)

    @cached_property
    def _known_states(self) -> set[str]:
        return set(self._states)


def _key_columns(layer: Layer) -> list[str]:
    columns = [fields.find(layer, ZIP_FIELDS), fields.find(layer, ("name", *PLACE_FIELDS))]
    if not any(columns):  # the Census Bureau's ZIP list has only this
        columns = [fields.find(layer, [r"geoid\d*"])]
    return [column for column in columns if column]


def _radii_m(layer: Layer, lonlat: np.ndarray) -> np.ndarray:
    """The radius of a circle as large as each place."""
    area_m2 = numbers(layer, fields.find(layer, [r"aland\d*"]), counts=True)
    if "Polygon" in layer.geometry[0].geom_type:
        shapes = geometry.shapes_in(layer, geometry.WGS84)
        square_degrees = np.array([shape.area for shape in shapes])
        area_m2 = square_degrees * METRES_PER_DEGREE**2 * np.cos(np.radians(lonlat[:, 1]))
    return np.sqrt(np.where(area_m2 > 0, area_m2 / np.pi, _TYPICAL_RADIUS_M**2))
