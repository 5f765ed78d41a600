"""Pixels in longitude and latitude, on which new hazard rasters are made."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..base import geometry
from ..base.errors import InputError
from ..base.geometry import KM_PER_DEGREE
from ..base.log import Log
from ..files.rasters import Grid

MAX_PIXELS = 25_000_000  # 100 MB a band
_BATCH_PIXELS = 100_000
Bounds = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class Lattice:
    """A grid of pixels in degrees. Rows run from the north; longitudes may go on past 180."""

    west: float
    north: float
    lon_step: float
    lat_step: float
    width: int
    height: int

    @classmethod
    def of_centres(cls, centres: Bounds, width: int, height: int, name: str) -> Lattice:
        """From the outermost pixel centres, which is how a ShakeMap gives its grid."""
        west, south, east, north = centres
        require_size(width, height, name, "Use a coarser or smaller map.")
        if east < west:
            east += 360
        on_earth = -360 <= west < east <= min(west + 360, 540) and -90 <= south < north <= 90
        if min(width, height) < 2 or not on_earth:
            raise InputError(
                f"{name}: {width} by {height} points from {west:g}, {south:g} to {east:g}, "
                f"{north:g} are not a grid of longitudes and latitudes. Download it again."
            )
        lon_step, lat_step = (east - west) / (width - 1), (north - south) / (height - 1)
        west += _turns(west, east)
        return cls(west - lon_step / 2, north + lat_step / 2, lon_step, lat_step, width, height)

    @classmethod
    def covering(cls, bounds: Bounds, pixel_m: float) -> Lattice:
        """Pixels that fill the bounds exactly, square on the ground and at most `pixel_m` wide."""
        west, south, east, north = bounds
        width, height = (max(1, math.ceil(side / pixel_m)) for side in sides_m(bounds))
        require_size(width, height, "The output", "Choose larger pixels or a smaller extent.")
        return cls(west, north, (east - west) / width, (north - south) / height, width, height)

    @property
    def centre_lon(self) -> float:
        return self.west + self.lon_step * self.width / 2

    def filled(self, value: float, kind: type = np.float32) -> np.ndarray:
        """An array of one value, shape (height, width)."""
        return np.full((self.height, self.width), value, kind)

    def grid(self, bands: Mapping[str, np.ndarray], tags: Mapping[str, str]) -> Grid:
        """A raster to save, from bands of shape (height, width)."""
        west = self.west + _turns(self.west, self.west + self.lon_step * self.width)
        transform = (west, self.lon_step, 0.0, self.north, 0.0, -self.lat_step)
        return Grid(bands, transform, geometry.WGS84, tags)

    def positions(self, lonlat: np.ndarray) -> np.ndarray:
        """The column and row of each place, shape (places, 2), whole at pixel centres."""
        lon = geometry.wrapped_lon(lonlat[:, 0], self.centre_lon)
        columns = (lon - self.west) / self.lon_step
        rows = (self.north - lonlat[:, 1]) / self.lat_step
        return np.column_stack([columns, rows]) - 0.5

    def centres(self, pixels: np.ndarray) -> np.ndarray:
        """Longitude and latitude of pixels that are numbered row by row."""
        rows, columns = np.divmod(pixels, self.width)
        lon = geometry.wrapped_lon(self.west + (columns + 0.5) * self.lon_step, 0)
        return np.column_stack([lon, self.north - (rows + 0.5) * self.lat_step])

    def batches(self, wanted: np.ndarray, log: Log) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The wanted pixels' numbers and centres, few enough at a time to cancel between."""
        pixels = np.flatnonzero(wanted)
        for start in log.track(range(0, len(pixels), _BATCH_PIXELS)):
            batch = pixels[start : start + _BATCH_PIXELS]
            yield batch, self.centres(batch)

    def matches(self, other: Lattice) -> bool:
        """Are these the same pixels, but for rounding?"""
        corners = other.centres(np.array([0, other.width * other.height - 1]))
        same_size = (self.width, self.height) == (other.width, other.height)
        last = [self.width - 1, self.height - 1]
        return same_size and np.allclose(self.positions(corners), [[0, 0], last], rtol=0, atol=0.1)

    def burn(self, values: np.ndarray, shape: BaseGeometry, value: float, log: Log) -> None:
        """Set the pixels whose centres lie in a shape's polygons."""
        # rasterio is no faster in batches that can be cancelled, and counts both sides' edge pixels.
        origin, step = (self.west, self.north), (self.lon_step, -self.lat_step)
        for part in log.each(geometry.parts(shape)):
            if part.geom_type == "Polygon":
                rings = [np.asarray(ring.coords) for ring in (part.exterior, *part.interiors)]
                _fill(values, [(ring[:, :2] - origin) / step - 0.5 for ring in rings], value)


def require_size(width: int, height: int, name: str, advice: str) -> None:
    """Refuse a raster of more than MAX_PIXELS."""
    if width * height > MAX_PIXELS:
        raise InputError(
            f"{name} has {width:,} by {height:,} pixels, and the limit is {MAX_PIXELS:,} in all. "
            f"{advice}"
        )


def sides_m(bounds: Bounds) -> tuple[float, float]:
    """Width and height on the ground, through the middle."""
    west, south, east, north = bounds
    narrowing = math.cos(math.radians((south + north) / 2))
    return 1000 * KM_PER_DEGREE * (east - west) * narrowing, 1000 * KM_PER_DEGREE * (north - south)


def bounds_of(shapes: Iterable[BaseGeometry]) -> Bounds:
    west, south, east, north = np.array([shape.bounds for shape in shapes]).T
    return float(west.min()), float(south.min()), float(east.max()), float(north.max())


def is_on_earth(bounds: Bounds) -> bool:
    """Could these be longitudes and latitudes?"""
    return all(abs(degrees) <= most for degrees, most in zip(bounds, (360, 90, 360, 90)))


def joined_across_date_line(shapes: Sequence[BaseGeometry], log: Log) -> list[BaseGeometry]:
    """Shapes in longitude and latitude, moved so that the date line does not part them."""
    west, _, east, _ = bounds_of(log.each(shapes))
    if east - west <= 180:
        return list(shapes)
    centre_lon = geometry.parts(shapes[0])[0].bounds[0]
    return [
        geometry.moved(shape, lambda x, y: (geometry.wrapped_lon(x, centre_lon), y))
        for shape in log.each(shapes)
    ]


def extent_near(extent: Bounds, lon: float, log: Log) -> Bounds:
    """The user's extent, shifted by whole turns to lie within 180 degrees of `lon`."""
    west, south, east, north = extent
    if 180 < east - west < 360:  # QGIS sorts 179 to -179 into -179 to 179
        west, east = east, west + 360
        log.note(f"The extent is read as crossing the date line, from {west:g} to {east - 360:g}.")
    if not (0 < east - west <= 180 and south < north):
        raise InputError("The extent is empty or spans the globe. Draw it around the study area.")
    middle = (west + east) / 2
    shift = float(geometry.wrapped_lon(middle, lon)) - middle
    return west + shift, south, east + shift, north


def _turns(west: float, east: float) -> float:
    """The degrees to add so that the middle of a map lies from -180 to 180."""
    return -360.0 * round((west + east) / 720)


def _fill(values: np.ndarray, rings: list[np.ndarray], value: float) -> None:
    """Fill a polygon, given in pixel coordinates, by scan lines and the even-odd rule.

    Neighbours that share an edge leave no pixel out and take none twice.
    """
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    downwards = edges[:, :1, 1:] <= edges[:, 1:, 1:]
    (x0, y0), (x1, y1) = np.where(downwards, edges, edges[:, ::-1]).transpose(1, 2, 0)
    first, last = (np.clip(np.ceil(y), 0, values.shape[0]).astype(int) for y in (y0, y1))
    counts = last - first
    # One entry for each crossing of an edge with a row of pixel centres.
    edge = np.repeat(np.arange(len(counts)), counts)
    rows = first[edge] + np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]
    x = x0[edge] + (rows - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge]
    columns = np.clip(np.ceil(x), 0, values.shape[1]).astype(int)
    # Along a row, the crossings enter and leave the polygon in turn.
    order = np.lexsort((columns, rows))
    rows, columns = rows[order].tolist(), columns[order].tolist()
    for row, start, end in zip(rows[::2], columns[::2], columns[1::2]):
        values[row, start:end] = value
