"""The ground above a rupture, and distances to it."""

from __future__ import annotations

import math

import numpy as np
import pyproj
from scipy.spatial import cKDTree
from shapely import ops
from shapely.geometry import LineString, MultiPoint, Point, Polygon
from shapely.geometry.base import BaseGeometry

from ..base import geometry
from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..options.tools.scenario_shaking import DipOptions
from .lattice import bounds_of, is_on_earth, joined_across_date_line

MAX_LENGTH_KM = 20_000  # of all lines and outlines: far more than any one rupture
_GEODESIC_STEP_M = 5000  # this short, a line straight in degrees is straight on the ground
_SAMPLE_DEGREES = 0.002  # about 200 m: the shaking hardly changes that near the fault
_DETAIL_DEGREES = 0.0002


class Rupture:
    """Points, lines and polygons in longitude and latitude, not parted by the date line."""

    def __init__(self, shapes: list[BaseGeometry]) -> None:
        self.shapes = shapes
        self.bounds = bounds_of(shapes)
        samples = np.concatenate([_sampled(line) for shape in shapes for line in _lines(shape)])
        self._tree = cKDTree(_positions_km(samples), leafsize=64)

    @classmethod
    def at(cls, lon: float, lat: float) -> Rupture:
        """A point source."""
        return cls([Point(lon, lat)])

    def outline_distance_km(self, lonlat: np.ndarray) -> np.ndarray:
        """The distance along the ground to the nearest point, line or edge, shape (places,)."""
        chord_km = self._tree.query(_positions_km(lonlat))[0]
        diameter_km = 2 * geometry.EARTH_RADIUS_KM
        return diameter_km * np.arcsin(np.minimum(chord_km / diameter_km, 1))


def read_fault(layer: Layer, dip: DipOptions, log: Log) -> Rupture:
    """One rupture from all features. Lines are traces; polygons are the ground above the plane."""
    reasons = ["no geometry" if geometry.is_blank(shape) else "" for shape in layer.geometry]
    layer = log.leave_out(layer, reasons)
    if not len(layer):
        raise InputError(f"{layer.name} holds no fault. Check the layer, its filter and selection.")
    shapes = geometry.shapes_in(layer, geometry.WGS84)
    for row, shape in enumerate(shapes):
        if not is_on_earth(shape.bounds):
            raise layer.error(
                row, None, "its coordinates do not fit the CRS. Assign the CRS that it was made in."
            )
    parts = [
        part for shape in joined_across_date_line(shapes, log) for part in geometry.parts(shape)
    ]
    ellipsoid = pyproj.Geod(ellps="WGS84")
    length_km = sum(
        ellipsoid.line_length(*line.T.tolist()) / 1000
        for part in log.each(parts)
        for line in _lines(part)
    )
    if length_km > MAX_LENGTH_KM:
        raise InputError(
            f"{layer.name} holds {length_km:,.0f} km of faults, too much for one earthquake. Select "
            "the one that ruptures, and tick 'Selected features only'."
        )
    log.note(f"{layer.name}: the rupture is drawn with {length_km:,.0f} km of lines.")
    if len(layer) > 1:
        log.warn(
            f"{layer.name}: all {len(layer):,} features rupture together. For one fault, select it "
            "and tick 'Selected features only'."
        )
    parts = [_along_geodesics(part, ellipsoid) for part in log.each(parts)]
    return Rupture([*parts, *_ground_above(parts, dip, layer.name, ellipsoid, log)])


def _ground_above(
    parts: list[BaseGeometry], dip: DipOptions, name: str, ellipsoid: pyproj.Geod, log: Log
) -> list[BaseGeometry]:
    """The surface projections of the planes that dip from the lines."""
    traces = [part for part in parts if part.geom_type == "LineString"]
    if dip.dip_degrees == 90 or not traces:
        if dip.has_plane:
            log.warn(
                "The dip, width and dip direction are used only for a line that dips under 90°."
            )
        return []
    if not dip.width_km:
        raise InputError(f"A fault that dips {dip.dip_degrees:g}° needs its width. Enter it in km.")
    reach_km = dip.width_km * math.cos(math.radians(dip.dip_degrees))
    projections = []
    for trace in log.each(traces):
        top = np.asarray(trace.simplify(_DETAIL_DEGREES).coords)
        azimuth = dip.dip_direction_degrees
        if azimuth is None:
            if trace.is_closed:
                raise InputError(f"{name}: a line ends where it starts. Enter the dip direction.")
            forward, back, _ = ellipsoid.inv(*top[0], *top[-1])
            azimuth = (forward + geometry.wrapped_lon(back + 180, forward)) / 2 + 90
        log.note(
            f"{name}: the fault dips towards {azimuth % 360:.0f}° from north, under a strip "
            f"{reach_km:.1f} km wide."
        )
        lon, lat, _ = ellipsoid.fwd(
            *top.T.tolist(), [azimuth] * len(top), [1000 * reach_km] * len(top)
        )
        bottom = np.column_stack([geometry.wrapped_lon(np.array(lon), top[0, 0]), lat])
        strips = [
            MultiPoint(np.array(corners).tolist()).convex_hull
            for corners in log.each(zip(top, top[1:], bottom, bottom[1:]))
        ]
        projections += geometry.parts(ops.unary_union(strips))
    return projections


def _lines(part: BaseGeometry) -> list[np.ndarray]:
    lines = [part.exterior, *part.interiors] if part.geom_type == "Polygon" else [part]
    return [np.asarray(line.coords)[:, :2] for line in lines]


def _along_geodesics(part: BaseGeometry, ellipsoid: pyproj.Geod) -> BaseGeometry:
    """Add vertices, so that long segments take the shortest way on the ground."""
    if part.geom_type == "Point":
        return part
    lines = []
    for line in _lines(part):
        points = [line[0].tolist()]
        for end, length_m in zip(line[1:].tolist(), ellipsoid.line_lengths(*line.T.tolist())):
            if between := int(length_m // _GEODESIC_STEP_M):
                added = ellipsoid.npts(*points[-1], *end, between)
                points += [[geometry.wrapped_lon(lon, end[0]), lat] for lon, lat in added]
            points.append(end)
        lines.append(points)
    return Polygon(lines[0], lines[1:]) if part.geom_type == "Polygon" else LineString(lines[0])


def _sampled(line: np.ndarray) -> np.ndarray:
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
    stops = np.linspace(0, along[-1], math.ceil(along[-1] / _SAMPLE_DEGREES) + 1)
    return np.column_stack([np.interp(stops, along, values) for values in line.T])


def _positions_km(lonlat: np.ndarray) -> np.ndarray:
    """Earth-centred x, y and z on the ellipsoid, which know no date line."""
    ellipsoid = pyproj.Geod(ellps="WGS84")
    lon, lat = np.radians(lonlat).T
    normal_km = ellipsoid.a / 1000 / np.sqrt(1 - ellipsoid.es * np.sin(lat) ** 2)
    across, up = normal_km * np.cos(lat), normal_km * (1 - ellipsoid.es) * np.sin(lat)
    return np.column_stack([across * np.cos(lon), across * np.sin(lon), up])
