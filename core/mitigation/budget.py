"""Choosing one option at each site for the most benefit within a budget."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.log import Log

CostsAndGains = tuple[
    np.ndarray, np.ndarray
]  # costs and gains; the first is doing nothing, for free
_MOST_PLANS = 20_000
_ROUNDING = 1e-9


def _undominated(cost: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """Those that gain more than all that cost no more, cheapest first."""
    order = np.lexsort((-gain, cost))
    best_before = np.maximum.accumulate(np.append(-np.inf, gain[order][:-1]))
    return order[gain[order] > best_before]


def upgrades(sites: Sequence[CostsAndGains]) -> np.ndarray:
    """Rows of site, added cost and added gain, best value first.

    Each leading run of them is the best plan for its own cost.
    """
    steps = []
    for site, (cost, gain) in enumerate(sites):
        at = 0
        while (better := np.flatnonzero((gain > gain[at]) & (cost >= cost[at]))).size:
            value = (gain[better] - gain[at]) / np.maximum(cost[better] - cost[at], _ROUNDING)
            to = better[value.argmax()]
            steps.append((-value.max(), site, cost[to] - cost[at], gain[to] - gain[at]))
            at = to
    return np.array([step[1:] for step in sorted(steps, key=lambda step: step[0])]).reshape(-1, 3)


def best_plan(sites: Sequence[CostsAndGains], budget: float, log: Log) -> list[int]:
    """The option to take at each site: the true optimum, by a search that a bound keeps small."""
    budget *= 1 + _ROUNDING
    steps = upgrades(sites)
    affordable = np.cumsum(steps[:, 1]) <= budget
    if affordable.all():
        return [int(_undominated(*options)[-1]) for options in sites]
    # With money priced at the first upgrade that does not fit, no plan can gain more than this bound.
    price = steps[~affordable][0, 2] / steps[~affordable][0, 1]
    floor = _greedy_gain(steps, budget) * (1 - _ROUNDING)
    surplus = [gain - price * cost for cost, gain in sites]
    slack = sum(each.max() for each in surplus) + price * budget - floor
    spent, gained, shortfall = np.zeros((3, 1))
    trail = []
    for (cost, gain), own in zip(log.each(sites), surplus):
        worth = _undominated(cost, gain)
        worth = worth[own.max() - own[worth] <= slack]
        new = [
            (so_far[:, None] + each[worth]).ravel()
            for so_far, each in ((spent, cost), (gained, gain), (shortfall, own.max() - own))
        ]
        kept = np.flatnonzero((new[0] <= budget) & (new[2] <= slack))
        kept = kept[_undominated(new[0][kept], new[1][kept])]
        if len(kept) > _MOST_PLANS:
            log.warn(
                "There are too many plans of nearly equal merit to try all. The one chosen may "
                "fall a little short of the best."
            )
            kept = kept[np.union1d(np.argsort(new[2][kept])[:_MOST_PLANS], [0])]
        spent, gained, shortfall = (each[kept] for each in new)
        trail.append(
            ((kept // len(worth)).astype(np.int32), worth[kept % len(worth)].astype(np.uint8))
        )
    plan, at = [], int(gained.argmax())
    for earlier, option in reversed(trail):
        plan.append(int(option[at]))
        at = earlier[at]
    return plan[::-1]


def _greedy_gain(steps: np.ndarray, budget: float) -> float:
    gained, stopped = 0.0, set()
    for site, cost, gain in steps.tolist():
        if site in stopped or cost > budget:
            stopped.add(site)
        else:
            budget, gained = budget - cost, gained + gain
    return gained
