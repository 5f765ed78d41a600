"""The network as layers, to check it on a map."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import geometry
from ...inputs import fields
from ...inputs.plants import Plants
from ...inputs.substations import Substations
from ...layer import Layer
from ...log import Log
from .graph import Network


def tell_about(network: Network, substations: Substations, log: Log) -> None:
    if network.inferred:
        log.note(
            "No lines are given, so the feed is inferred: each substation takes its power from the "
            "nearest of a higher voltage."
        )
        return
    log.note(
        f"The network has {len(network.edges):,} stretches of line, {network.is_tie.sum():,} ties out of "
        f"the study area and {len(network.plant_rows):,} plants large enough to be sources."
    )
    islanded = (network.supplied & ~network.reaches(np.flatnonzero(network.is_tie)))[
        : network.sites
    ]
    if islanded.any() and network.is_tie.any():
        log.warn(
            f"{islanded.sum():,} substations are on islands of the network that only a plant "
            "supplies, and are out for as long as it is. If lines are missing there, their outage "
            "is overstated."
        )
    cut_off = ~network.supplied[: network.sites]
    if cut_off.any():
        advice = (
            " Add plants, lines that leave the area, or a field 'infeed'." if cut_off.all() else ""
        )
        log.warn(
            f"{cut_off.sum():,} of {len(substations):,} substations have no path to a source before the "
            "earthquake. They are treated as supplied, so only their own damage counts and the "
            f"outage is understated.{advice}"
        )


def supply_labels(network: Network | None, sites: int) -> list[str]:
    if network is None:
        return ["assumed"] * sites
    fed = "inferred" if network.inferred else "connected"
    return np.select([network.is_tie, network.supplied], ["source", fed], "unconnected")[
        :sites
    ].tolist()


def edge_layer(network: Network, crs: str) -> Layer:
    """Each stretch between two nodes, with its line's own columns."""
    crs = (network.lines and network.lines.crs) or crs
    move = geometry.mover(geometry.WGS84, crs)
    shapes = [geometry.moved(path, move) for path in network.paths]
    layer = Layer.of("Network", {}, shapes, crs)
    if network.lines:
        own = network.lines.table.reset_index(drop=True).astype(object).reindex(network.line_rows)
        layer = Layer(
            "Network", own.set_axis(layer.table.index), shapes, crs, network.lines.host_fields
        )
    added = "inferred" if network.inferred else "link"
    return layer.with_columns(
        {
            "from_node": network.edges[:, 0] + 1,
            "to_node": network.edges[:, 1] + 1,
            "edge_kind": [added if row < 0 else "line" for row in network.line_rows],
            "supplied": network.supplied[network.edges[:, 0]].astype(int),
        }
    )


def node_layer(network: Network, substations: Substations, plants: Plants | None) -> Layer:
    kind = np.where(network.is_tie, "tie", "junction").astype(object)
    kind[: network.sites], kind[network.plant_nodes] = "substation", "plant"
    names = np.full(network.nodes, None, dtype=object)
    names[: network.sites] = fields.names(substations.layer)
    if plants:
        names[network.plant_nodes] = np.array(fields.names(plants.layer), dtype=object)[
            network.plant_rows
        ]
    degree = np.bincount(network.edges.ravel(), minlength=network.nodes)
    problems = [
        ((kind == "plant") & (degree == 0), "no line reaches this plant"),
        (
            ~network.supplied & (degree == 0) & (kind == "substation"),
            "no line reaches this substation",
        ),
        (~network.supplied & (kind == "substation"), "no path to a source"),
        ((kind == "junction") & (degree == 1), "a line ends here, at nothing"),
    ]
    reason = np.select([where for where, _ in problems], [words for _, words in problems], "")
    crs = (network.lines and network.lines.crs) or geometry.crs_of(substations.layer)
    xy = np.column_stack(geometry.mover(geometry.WGS84, crs)(*network.lonlat.T))
    columns: dict[str, Any] = {
        "node": np.arange(1, network.nodes + 1),
        "node_kind": kind,
        "site_name": names,
        "n_lines": degree,
        "supplied": network.supplied.astype(int),
        "reason": [each or None for each in reason.tolist()],
    }
    nodes = Layer.of("Network nodes", columns, geometry.points(xy), crs)
    return nodes.where((degree > 0) | (kind != "junction"))  # a line within the tolerance is a dot


def unconnected_layer(nodes: Layer) -> Layer:
    return nodes.where(nodes.table["reason"].notna())
