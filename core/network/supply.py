"""When power reaches each substation again, in every trial at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from ..base.log import Log
from .graph import Network, adjacency

_TICKS_PER_HOUR = 1e6
_NEVER = np.iinfo(np.int64).max


@dataclass(frozen=True, eq=False)
class Stoppage:
    """Things that each stop with some chance, for some hours."""

    chance: np.ndarray
    hours: float


class Supply:
    """A substation has power once some path to a source is whole: at the least, over all paths,
    of the longest outage on the path.

    Plants and the lines that can fail count as nodes. Junctions cannot fail, so those joined by
    sound lines are merged.
    """

    def __init__(
        self, network: Network, plant_stoppages: list[Stoppage], line_stoppage: Stoppage
    ) -> None:
        self.sites = network.sites
        self._plants = slice(network.sites, network.sites + len(network.plant_rows))
        self._plant_stoppages = plant_stoppages
        fragile = np.flatnonzero(line_stoppage.chance > 0)
        self._line_stoppage = Stoppage(line_stoppage.chance[fragile], line_stoppage.hours)
        node, edges = _simplified(network, fragile, self._plants.stop)
        self._nodes = int(node.max()) + 1 + len(fragile)
        self._lines = slice(self._nodes - len(fragile), self._nodes)
        sources = node[np.append(np.flatnonzero(network.is_tie), network.plant_nodes)]
        # What was cut off before the earthquake is a gap in the data, not a blackout.
        self._sources = np.union1d(sources, np.flatnonzero(~network.supplied[: self.sites]))
        edges = edges if network.inferred else np.vstack([edges, edges[:, ::-1]])
        self._plan_sweep(edges)

    def _plan_sweep(self, edges: np.ndarray) -> None:
        """Group the nodes by their steps from a source, each with the nodes that can feed it."""
        root = self._nodes
        from_root = np.column_stack([np.full(len(self._sources), root), self._sources])
        graph = adjacency(np.vstack([edges, from_root]), root + 1)
        order, self._parent = breadth_first_order(graph, root)
        self._order = order[1:]
        steps = np.zeros(root + 1, int)
        for node in self._order.tolist():
            steps[node] = steps[self._parent[node]] + 1
        feeders = graph.T.tocsr()
        levels = np.split(self._order, np.flatnonzero(np.diff(steps[self._order])) + 1)[1:]
        self._levels = [
            (nodes, feeders[nodes].indices, feeders[nodes].indptr[:-1]) for nodes in levels
        ]

    def customers_beyond(self, customers: np.ndarray) -> np.ndarray:
        """Each substation's own customers and those whose shortest path runs through it."""
        total = np.zeros(self._nodes + 1)
        total[: self.sites] = customers
        for node in self._order[::-1].tolist():
            total[self._parent[node]] += total[node]
        return total[: self.sites]

    def restore(
        self, own_hours: np.ndarray, generator: np.random.Generator, log: Log
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each substation's hours without power, and the node that it waited for last.

        A node past the substations is a plant or a line.
        """
        trials = own_hours.shape[1]
        hours = np.zeros((self._nodes, trials))
        hours[: self.sites] = own_hours
        for rows, stoppage in [
            *((self._plants, each) for each in self._plant_stoppages),
            (self._lines, self._line_stoppage),
        ]:
            stopped = generator.random(hours[rows].shape) < stoppage.chance[:, None]
            hours[rows] = np.maximum(hours[rows], stopped * stoppage.hours)
        # One whole number orders the nodes by time and says which node it is, so that one minimum
        # finds both. Shifting the nodes' numbers in each trial spreads the blame for equal times.
        shift = generator.integers(self._nodes, size=trials)
        ticks = np.minimum(hours * _TICKS_PER_HOUR, _NEVER / 2 / self._nodes).astype(np.int64)
        own = ticks * self._nodes + (np.arange(self._nodes)[:, None] + shift) % self._nodes
        cause = (self._spread(own, log)[: self.sites] - shift) % self._nodes
        return np.maximum(own_hours, np.take_along_axis(hours, cause, 0)), cause

    def _spread(self, own: np.ndarray, log: Log) -> np.ndarray:
        back = np.full(own.shape, _NEVER)
        back[self._sources] = own[self._sources]
        sweep, unsettled = self._levels, np.arange(own.shape[1])
        while len(unsettled):
            before = back[:, unsettled]
            after, limit = before.copy(), own[:, unsettled]
            for nodes, feeders, starts in log.each(sweep):
                after[nodes] = np.maximum(limit[nodes], np.minimum.reduceat(after[feeders], starts))
            back[:, unsettled] = after
            sweep, unsettled = sweep[::-1], unsettled[(after != before).any(axis=0)]
        return back


def _simplified(
    network: Network, fragile: np.ndarray, first_junction: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's new number, and the edges between the new nodes."""
    sound = np.delete(network.edges, fragile, axis=0)
    joined = sound[(sound >= first_junction).all(axis=1)]
    junction = connected_components(adjacency(joined, network.nodes), directed=False)[1][
        first_junction:
    ]
    node = np.append(
        np.arange(first_junction), first_junction + np.unique(junction, return_inverse=True)[1]
    )
    middle = node.max() + 1 + np.arange(len(fragile))
    start, end = node[network.edges[fragile]].T
    edges = np.vstack(
        [node[sound], np.column_stack([start, middle]), np.column_stack([middle, end])]
    )
    return node, edges[edges[:, 0] != edges[:, 1]]
