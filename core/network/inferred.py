"""A stand-in for the network where no lines are known."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import LineString

from ..assets.substations import Substations
from ..base import geometry
from ..base.tables import Tables
from .building import infeeds
from .graph import Network


def infer_network(substations: Substations, tables: Tables) -> Network:
    """Each substation is fed by the nearest few of a higher class. With none in reach, it is a source."""
    kv_class = np.array([design.kv_class for design in substations.designs])
    position_km = geometry.EARTH_RADIUS_KM * geometry.unit_vectors(substations.lonlat)
    feeds = list(range(1, int(tables.constant("inferred_feeds")) + 1))
    is_infeed, pairs = infeeds(substations), []
    for fed_class in np.unique(kv_class)[:-1] if feeds else ():
        fed = np.flatnonzero((kv_class == fed_class) & ~is_infeed)
        higher = np.flatnonzero(kv_class > fed_class)
        reach_km = tables.constant("inferred_feed_reach_km")
        distance_km, nearest = cKDTree(position_km[higher]).query(
            position_km[fed], feeds, distance_upper_bound=reach_km
        )
        pairs += [
            (higher[nearest[row, feed]], fed[row])
            for row, feed in np.argwhere(np.isfinite(distance_km))
        ]
    edges = np.array(pairs, int).reshape(-1, 2)
    return Network(
        sites=len(substations),
        plant_rows=np.zeros(0, int),
        lonlat=substations.lonlat,
        is_tie=~np.isin(np.arange(len(substations)), edges[:, 1]),
        edges=edges,
        paths=[LineString(substations.lonlat[pair]) for pair in edges],
        line_rows=np.full(len(edges), -1),
    )
