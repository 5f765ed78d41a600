"""From lines as they are drawn to a graph."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from shapely import ops
from shapely.geometry import LineString, MultiPoint, Point, box
from shapely.prepared import prep

from ..assets.inventory import voltage_classes
from ..assets.lines import Lines
from ..assets.plants import Plants
from ..assets.substations import Substations
from ..base import geometry
from ..base.log import Log
from ..base.tables import Tables
from ..columns import fields
from ..options.system import NetworkOptions
from .graph import Network, adjacency


@dataclass(eq=False)
class _Wire:
    """One part of a line, in metres, with the nodes along it."""

    row: int
    shape: Any
    kv_class: int  # 0 if unknown
    stops: list[tuple[float, int]] = field(default_factory=list)  # distance along it, and node


def build_network(
    lines: Lines,
    substations: Substations,
    plants: Plants | None,
    cell_lonlat: np.ndarray,
    options: NetworkOptions,
    tables: Tables,
    log: Log,
) -> Network:
    """Lines join only where one of them ends, or in a substation. Crossing is not joining."""
    crs = geometry.local_crs(substations.lonlat)
    to_metres, to_degrees = (
        geometry.reprojection(geometry.WGS84, crs),
        geometry.reprojection(crs, geometry.WGS84),
    )
    plant_rows = (
        np.flatnonzero(plants.capacity_mw >= options.source_mw) if plants else np.zeros(0, int)
    )
    fixed = np.vstack([substations.lonlat, *([plants.lonlat[plant_rows]] if plants else [])])
    kv_classes = np.where(np.isnan(lines.kv), 0, voltage_classes(np.nan_to_num(lines.kv), tables))
    wires = [
        _Wire(row, part, int(kv_classes[row]))
        for row, shape in enumerate(log.each(geometry.each_shape_in(lines.layer, crs)))
        for part in geometry.parts(shape)
        if part.length
    ]
    site_classes = np.array([design.kv_class for design in substations.designs])
    builder = _Builder(wires, np.column_stack(to_metres(*fixed.T)), site_classes, options, log)
    builder.join_ends()
    builder.pass_through_sites()
    links = builder.side_links(tables.constant("plant_reach_m"))
    edges, paths, line_rows = builder.edges(links)
    xy = np.array(builder.xy)
    inside = prep(
        _study_area(
            options, np.vstack([xy[: len(fixed)], np.column_stack(to_metres(*cell_lonlat.T))]), crs
        )
    )
    is_tie = np.array([not inside.intersects(point) for point in log.each(geometry.points(xy))])
    is_tie[: len(substations)] = is_tie[: len(substations)] & np.isin(
        np.arange(len(substations)), edges
    )
    is_tie[: len(substations)] |= infeeds(substations)
    is_tie[len(substations) : len(fixed)] = False
    paths = [geometry.moved(path, to_degrees) for path in log.each(paths)]
    lonlat = np.vstack([fixed, geometry.to_lonlat(xy, crs)[len(fixed) :]])
    return Network(
        len(substations), plant_rows, lonlat, is_tie, edges, paths, line_rows, lines.layer
    )


def infeeds(substations: Substations) -> np.ndarray:
    """The substations that the user says are fed from outside."""
    return np.array(fields.flags(substations.layer, fields.find(substations.layer, ["infeed"])))


def _study_area(options: NetworkOptions, xy: np.ndarray, crs: str) -> Any:
    if options.study_area:
        shapes = [
            each
            for each in geometry.shapes_in(options.study_area, crs)
            if not geometry.is_blank(each)
        ]
        return ops.unary_union([geometry.repaired(shape) for shape in shapes])
    return MultiPoint(xy.tolist()).convex_hull.buffer(options.site_snap_m + options.snap_m + 1)


class _Builder:
    def __init__(
        self,
        wires: list[_Wire],
        fixed_xy: np.ndarray,
        site_classes: np.ndarray,
        options: NetworkOptions,
        log: Log,
    ) -> None:
        self._wires, self._classes, self._options, self._log = wires, site_classes, options, log
        self.xy: list[list[float]] = fixed_xy.tolist()
        self._fixed = len(fixed_xy)
        self._sites = cKDTree(fixed_xy[: len(site_classes)])
        self._index = geometry.ShapeIndex([wire.shape for wire in wires])

    def join_ends(self) -> None:
        """An end goes to a substation in reach, else to the ends beside it, and taps a line it touches."""
        ends = np.array([wire.shape.coords[end][:2] for wire in self._wires for end in (0, -1)])
        node = np.array(
            [self._site_for(end, self._wires[n // 2]) for n, end in enumerate(self._log.each(ends))]
        )
        # Ends that meet each other meet at one node, even if only one of them reaches the substation.
        pairs = (
            cKDTree(ends).query_pairs(self._options.snap_m, output_type="ndarray").reshape(-1, 2)
        )
        pairs = pairs[(node[pairs] < 0).any(axis=1)]
        cluster = connected_components(adjacency(pairs, len(ends)), directed=False)[1]
        node_of_cluster = dict(zip(cluster[node >= 0].tolist(), node[node >= 0].tolist()))
        for end in self._log.each(np.flatnonzero(node < 0)):
            if cluster[end] not in node_of_cluster:
                node_of_cluster[cluster[end]] = self._new_node(ends[end])
            node[end] = node_of_cluster[cluster[end]]
        for wire, (first, last) in zip(self._wires, node.reshape(-1, 2).tolist()):
            wire.stops += [(0.0, first), (wire.shape.length, last)]
        for end in self._log.each(np.flatnonzero(node >= self._fixed)):
            self._tap(Point(ends[end]), int(node[end]), self._wires[end // 2])

    def _site_for(self, end: np.ndarray, wire: _Wire) -> int:
        """The nearest substation in reach, preferring one with a yard of the line's voltage."""
        near = self._sites.query_ball_point(end, self._options.site_snap_m)
        return min(
            near,
            key=lambda site: (
                self._classes[site] < wire.kv_class,
                np.hypot(*(self._sites.data[site] - end)),
                site,
            ),
            default=-1,
        )

    def _tap(self, end: Any, node: int, own: _Wire) -> None:
        """Only the nearest line is tapped, with any circuits drawn on top of it."""
        found = [
            (metres, wire)
            for metres, wire in self._near(end, self._options.snap_m)
            if all(stop != node for _, stop in wire.stops)
            and (wire.kv_class == own.kv_class or not wire.kv_class * own.kv_class)
        ]
        for metres, wire in found:
            if metres <= min(each for each, _ in found) + 1:
                wire.stops.append((wire.shape.project(end), node))

    def pass_through_sites(self) -> None:
        """A line drawn straight through a substation is cut there, unless its voltage is too high."""
        for site, kv_class in enumerate(self._log.each(self._classes)):
            point = Point(self.xy[site])
            for _, wire in self._near(point, self._options.snap_m):
                if wire.kv_class <= kv_class and all(stop != site for _, stop in wire.stops):
                    wire.stops.append((wire.shape.project(point), site))

    def side_links(self, plant_reach_m: float) -> list[tuple[int, int]]:
        """Join plants, and substations that no line reached, to what is beside them."""
        wired = {stop for wire in self._wires for _, stop in wire.stops}
        links = []
        for node in self._log.each(each for each in range(self._fixed) if each not in wired):
            is_plant = node >= len(self._classes)
            reach_m, point = (
                plant_reach_m if is_plant else self._options.site_snap_m,
                Point(self.xy[node]),
            )
            beside = [
                site
                for site in self._sites.query_ball_point(self.xy[node], reach_m)
                if site != node
            ]
            beside = [site for site in beside if site in wired] or (beside if is_plant else [])
            wires = [
                each
                for each in self._near(point, reach_m)
                if is_plant or each[1].kv_class <= self._classes[node]
            ]
            site_m, site = min(
                ((point.distance(Point(self.xy[each])), each) for each in beside),
                default=(np.inf, -1),
            )
            wire_m, wire = min(wires, key=lambda each: each[0], default=(np.inf, None))
            if wire and site_m > wire_m + self._options.site_snap_m:
                along = wire.shape.project(point)
                wire.stops.append((along, self._new_node(wire.shape.interpolate(along).coords[0])))
                links.append((node, wire.stops[-1][1]))
            elif site >= 0:
                links.append((node, site))
        return links

    def edges(self, links: list[tuple[int, int]]) -> tuple[np.ndarray, list[Any], np.ndarray]:
        found = [(pair, LineString([self.xy[each] for each in pair]), -1) for pair in links]
        for wire in self._log.each(self._wires):
            first, last, *between = wire.stops
            stops = [first, *sorted(between), last]
            for (start_m, start), (end_m, end) in zip(stops, stops[1:]):
                if start != end:
                    path = ops.substring(wire.shape, start_m, end_m) if between else wire.shape
                    found.append(
                        (
                            (start, end),
                            path if path.length else LineString([self.xy[start], self.xy[end]]),
                            wire.row,
                        )
                    )
        pairs = np.array([pair for pair, _, _ in found], int).reshape(-1, 2)
        return pairs, [path for _, path, _ in found], np.array([row for _, _, row in found], int)

    def _near(self, point: Any, reach_m: float) -> Iterator[tuple[float, _Wire]]:
        x, y = point.coords[0][:2]
        for position in self._index.near(box(x - reach_m, y - reach_m, x + reach_m, y + reach_m)):
            metres = self._wires[position].shape.distance(point)
            if metres <= reach_m:
                yield metres, self._wires[position]

    def _new_node(self, xy: Any) -> int:
        self.xy.append([float(xy[0]), float(xy[1])])
        return len(self.xy) - 1
