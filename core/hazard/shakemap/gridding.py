"""From values at points to pixels."""

from __future__ import annotations

import math

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import cKDTree

from ...base import geometry
from ...base.errors import InputError
from ...base.geometry import KM_PER_DEGREE
from ...base.log import Log
from ..lattice import Lattice, sides_m

_PIXELS_BETWEEN_POINTS = 40  # so that the map gives back each point's own value
_MOST_PIXELS = 4_000_000
_OFF_NODE_STEPS = 0.05  # coordinates are rounded
_LEAST_FILLED = 0.25  # of a regular grid: the rest may be sea
_FLAT = 1e-6


def gridded(
    lonlat: np.ndarray, values: np.ndarray, name: str, log: Log
) -> tuple[Lattice, np.ndarray]:
    """A lattice and its pixels, shape (height, width), from values at points.

    Points on a regular grid become its pixels. Others are interpolated over triangles.
    """
    lonlat = np.column_stack([geometry.wrapped_lon(lonlat[:, 0], lonlat[0, 0]), lonlat[:, 1]])
    spread = np.linalg.svd(lonlat - lonlat.mean(axis=0), compute_uv=False)
    if len(lonlat) < 3 or spread[1] <= _FLAT * spread[0]:
        raise InputError(f"{name}: a map needs at least three points that are not in one line.")
    lattice = _regular_lattice(lonlat, name)
    if lattice is None:
        return _interpolated(lonlat, values, name, log)
    pixels = lattice.filled(math.nan)
    column, row = np.round(lattice.positions(lonlat)).astype(int).T
    pixels[row, column] = values
    log.note(f"{name}: its {len(values):,} points lie on a regular grid, and each is one pixel.")
    return lattice, pixels


def _regular_lattice(lonlat: np.ndarray, name: str) -> Lattice | None:
    sizes = []
    for axis in lonlat.T:
        levels = np.unique(axis)
        gaps = np.diff(levels)
        size = round(np.ptp(levels) / np.median(gaps[gaps < 1.5 * gaps.min()])) + 1
        steps = (levels - levels[0]) / np.ptp(levels) * (size - 1)
        if size != len(levels) or np.abs(steps - np.round(steps)).max() > _OFF_NODE_STEPS:
            return None
        sizes.append(size)
    width, height = sizes
    # A few points, each in a row or a column of its own, are on a grid only by chance.
    if len(lonlat) < max(_LEAST_FILLED * width * height, width + height):
        return None
    (west, south), (east, north) = lonlat.min(axis=0).tolist(), lonlat.max(axis=0).tolist()
    return Lattice.of_centres((west, south, east, north), width, height, name)


def _interpolated(
    lonlat: np.ndarray, values: np.ndarray, name: str, log: Log
) -> tuple[Lattice, np.ndarray]:
    """Linear between the points, and half their spacing beyond the outermost."""
    middle_lon, middle_lat = lonlat.mean(axis=0)
    km_per_degree = KM_PER_DEGREE * np.array([math.cos(math.radians(middle_lat)), 1])
    points_km = lonlat * km_per_degree
    tree = cKDTree(points_km)
    spacing_km = float(np.median(tree.query(points_km, 2)[0][:, 1]))
    margin = spacing_km / 2 / km_per_degree
    (west, south), (east, north) = lonlat.min(axis=0) - margin, lonlat.max(axis=0) + margin
    bounds = (west, max(south, -90), east, min(north, 90))
    finest_m = math.sqrt(math.prod(sides_m(bounds)) / _MOST_PIXELS)
    lattice = Lattice.covering(bounds, max(1000 * spacing_km / _PIXELS_BETWEEN_POINTS, finest_m))
    interpolate = LinearNDInterpolator(points_km, values)
    pixels, farthest_km = lattice.filled(math.nan), 0.0
    for batch, centres in lattice.batches(lattice.filled(True, bool), log):
        centres[:, 0] = geometry.wrapped_lon(centres[:, 0], middle_lon)
        estimates = interpolate(centres * km_per_degree)
        distance_km, nearest = tree.query(centres * km_per_degree)
        on_the_rim = np.isnan(estimates) & (distance_km <= spacing_km / 2)
        estimates[on_the_rim] = values[nearest[on_the_rim]]
        pixels.flat[batch] = estimates
        farthest_km = distance_km[~np.isnan(estimates)].max(initial=farthest_km)
    log.warn(
        f"{name}: the shaking between its {len(values):,} points is interpolated, up to "
        f"{farthest_km:,.0f} km from the nearest. That knows nothing of the fault or the soil there."
    )
    return lattice, pixels
