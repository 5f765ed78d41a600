"""Flagging places that are probably typing mistakes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..base import geometry

Extent = tuple[float, float, float, float]  # west, south, east, north
_FEWEST_TO_COMPARE = 3
_NEVER_FAR_KM = 500.0
_FAR_RATIO = 5.0  # times the distance within which most rows lie
_SOUTHERNMOST_GRID = -60.0
# Each slip, as the signs and the order that would undo it.
_SLIPS = (
    ("latitude and longitude look swapped", (1, 1), [1, 0]),
    ("the longitude's sign looks wrong", (-1, 1), [0, 1]),
    ("the latitude's sign looks wrong", (1, -1), [0, 1]),
)


def doubts(lonlat: np.ndarray, expected: Extent | None = None) -> list[str]:
    """For each place, why it looks wrong, or an empty string. Nothing is moved."""
    flags = np.full(len(lonlat), "", dtype=object)
    if expected or len(lonlat) >= _FEWEST_TO_COMPARE:
        fits = _within(expected) if expected else _near_most(lonlat)
        odd = ~fits(lonlat)
        flags[odd] = "outside the expected area" if expected else "far from the other rows"
        for words, signs, order in _SLIPS:
            mended = (lonlat * signs)[:, order]
            would_fit = fits(np.clip(mended, (-360, -90), (360, 90)))
            flags[odd & (np.abs(mended[:, 1]) <= 90) & would_fit] = words
    too_far_south = (flags == "") & (lonlat[:, 1] < _SOUTHERNMOST_GRID)
    flags[too_far_south] = "in Antarctica; latitude and longitude may be swapped"
    return flags.tolist()


def _within(extent: Extent) -> Callable[[np.ndarray], np.ndarray]:
    west, south, east, north = extent
    return lambda lonlat: (
        ((lonlat[:, 0] - west) % 360 <= ((east - west) % 360 or 360))
        & (south <= lonlat[:, 1])
        & (lonlat[:, 1] <= north)
    )


def _near_most(places: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    middle = np.median(geometry.unit_vectors(places), axis=0)

    def distance_km(lonlat: np.ndarray) -> np.ndarray:
        chords = np.linalg.norm(geometry.unit_vectors(lonlat) - middle, axis=1)
        return geometry.EARTH_RADIUS_KM * chords

    far_km = max(_NEVER_FAR_KM, _FAR_RATIO * float(np.median(distance_km(places))))
    return lambda lonlat: distance_km(lonlat) <= far_km
