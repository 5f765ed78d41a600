"""The Level 2 state rules, simulated one item at a time, as a check on the exact calculation."""

import numpy as np

MINOR = ("breaker", "switch", "arrester", "ccvt", "current_transformer", "wave_trap", "bus")


def state_shares(inventory, failure, trials=60_000):
    """`failure` maps each group to the chance that one of its items fails."""
    random = np.random.default_rng(5)
    failed = {g: (random.random((trials, g.count)) < failure[g]).sum(1) for g in inventory.groups}

    def share(kind):
        groups = inventory.of_kind(kind)
        return (
            sum(failed[g] for g in groups) / sum(g.count for g in groups)
            if groups
            else np.zeros(trials)
        )

    transformers = inventory.of_kind("transformer")
    sound = np.max(
        [
            sum((g.count - failed[g]) * g.phases for g in transformers if g.yard_kv == yard)
            for yard in {g.yard_kv for g in transformers}
        ]
        or [np.full(trials, 99)],
        axis=0,
    )
    rest_value = 1 - sum(g.count * g.item_share for g in transformers)
    minor_value = sum(failed[g] * g.item_share for g in inventory.groups if g.kind in MINOR)
    switchgear = np.maximum(share("breaker"), share("switch"))
    building = share("building") > 0
    state = np.select(
        [
            (sound < 2) | (building & inventory.housed),
            (sound == 2) | (switchgear >= 0.4) | (share("current_transformer") >= 0.4) | building,
            (switchgear >= 0.2) | (share("control") > 0) | (share("batteries") > 0),
            switchgear >= 0.05,
            (share("transformer") > 0) | (minor_value >= 0.02 * rest_value - 1e-12),
        ],
        [6, 5, 4, 3, 2],
        1,
    )
    return np.bincount(state, minlength=7)[1:] / trials
