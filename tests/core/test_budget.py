import itertools

import numpy as np
import pytest

from gridquake.core.base.log import Log
from gridquake.core.mitigation.budget import best_plan, upgrades


def totals(sites, plan):
    return np.sum(
        [(cost[choice], gain[choice]) for (cost, gain), choice in zip(sites, plan)], axis=0
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_plan_equals_brute_force(seed):
    random = np.random.default_rng(seed)
    sites = [
        tuple(np.append(0, random.integers(low, 12, 3).astype(float)) for low in (0, -3))
        for _ in range(5)
    ]
    every = np.array([totals(sites, plan) for plan in itertools.product(range(4), repeat=5)])
    for budget in (0, 3, 7.5, 12, 25, 1000):
        cost, gain = totals(sites, best_plan(sites, budget, Log()))
        assert cost <= budget
        assert gain == every[every[:, 0] <= budget, 1].max()
    cost, gain = np.cumsum(upgrades(sites)[:, 1:], axis=0)[-2]
    assert cost == 0 or gain == every[every[:, 0] <= cost, 1].max()
