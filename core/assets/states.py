"""The six damage states of a substation (Eidinger and Ostrom 8.1.7.2).

Items fail independently, so the chance of each state follows exactly from the chances of the
items. A trial then takes one random number for a substation, not one for each item.
"""

from __future__ import annotations

from collections.abc import Mapping
from enum import IntEnum
from math import ceil

import numpy as np

from ..base.tables import Tables
from ..fragility.curves import PHASES
from .counting import Batch, total_at_most, value_stays_under
from .inventory import YARDS_KV, Inventory, ItemGroup

STATES = 6


class Outcome(IntEnum):
    """A damage state, mildest first. State 6 is told apart by cause, which sets the spares needed."""

    STATE_1 = 0
    STATE_2 = 1
    STATE_3 = 2
    STATE_4 = 3
    STATE_5 = 4
    BUILDING_LOST = 5
    ONE_TRANSFORMER_LEFT = 6
    NO_TRANSFORMER_LEFT = 7


OUTCOME_STATES = np.minimum(np.arange(len(Outcome)) + 1, STATES)
SPARES_NEEDED = np.zeros(len(Outcome), int)  # to make up one bank
SPARES_NEEDED[[Outcome.ONE_TRANSFORMER_LEFT, Outcome.NO_TRANSFORMER_LEFT]] = PHASES - 1, PHASES

_MINOR_KINDS = ("breaker", "switch", "arrester", "ccvt", "current_transformer", "wave_trap", "bus")


class StateRules:
    def __init__(self, tables: Tables) -> None:
        self._rules = tables.table("state_rules").to_dict("records")
        self._minor_share = tables.constant("minor_damage_value_share")

    def outcome_at_most(
        self, inventory: Inventory, failure: Mapping[ItemGroup, np.ndarray]
    ) -> np.ndarray:
        """For each outcome but the last, the chance of it or a milder one at each site.

        `failure` holds the chance that one item of each group is out of service.
        """
        sites = len(next(iter(failure.values())))
        at_most = np.ones((len(OUTCOME_STATES) - 1, sites))
        minor = []
        for kind in dict.fromkeys(group.kind for group in inventory.groups):
            groups = inventory.of_kind(kind)
            items = sum(group.count for group in groups)
            allowed = [self._most_damaged(kind, items, state) for state in range(1, STATES)]
            if kind in _MINOR_KINDS:
                minor.append((self._valued(groups, inventory, failure), allowed[0]))
            ruled = [row for row, most in enumerate(allowed) if most < items]
            if ruled:
                batches = [Batch(group.count, failure[group], 1) for group in groups]
                within = total_at_most(batches, allowed[ruled[-1]], sites)
                for row in ruled:
                    if (
                        row != Outcome.STATE_1 or kind not in _MINOR_KINDS
                    ):  # the value rule counts these itself
                        at_most[row] *= within[allowed[row]]
                if kind == "building" and inventory.housed:
                    at_most[Outcome.STATE_5] *= within[0]
        at_most[Outcome.STATE_1] *= value_stays_under(minor, sites)
        if inventory.of_kind("transformer"):
            none, under_two, under_three = _sound_transformers_at_most(inventory, failure, sites)
            at_most[[Outcome.STATE_2, Outcome.STATE_3, Outcome.STATE_4]] *= 1 - under_three
            at_most[[Outcome.STATE_5, Outcome.BUILDING_LOST]] *= 1 - under_two
            at_most[Outcome.ONE_TRANSFORMER_LEFT] = 1 - none
        return np.clip(np.minimum.accumulate(at_most[::-1])[::-1], 0, 1)

    def _most_damaged(self, kind: str, items: int, state: int) -> int:
        """How many items of a kind may be damaged without a state worse than `state`."""
        first_too_many = [
            max(1, ceil(rule["from_frac"] * items - 1e-9))
            for rule in self._rules
            if rule["kind"] == kind and rule["state"] > state
        ]
        return min(first_too_many, default=items + 1) - 1

    def _valued(
        self, groups: list[ItemGroup], inventory: Inventory, failure: Mapping[ItemGroup, np.ndarray]
    ) -> list[Batch]:
        """Weigh each item against the value whose damage reaches state 2."""
        transformers = sum(g.count * g.item_share for g in inventory.of_kind("transformer"))
        limit = self._minor_share * (1 - transformers)
        return [Batch(group.count, failure[group], group.item_share / limit) for group in groups]


def _sound_transformers_at_most(
    inventory: Inventory, failure: Mapping[ItemGroup, np.ndarray], sites: int
) -> np.ndarray:
    """The chance that no yard has more than 0, 1 and 2 sound transformers."""
    chances = np.ones((PHASES, sites))
    for yard_kv in YARDS_KV:
        sound = [
            Batch(group.count, 1 - failure[group], group.phases)
            for group in inventory.of_kind("transformer")
            if group.yard_kv == yard_kv
        ]
        chances *= total_at_most(sound, PHASES - 1, sites)
    return chances
