"""The Monte Carlo trials: a damage state and an outage length for every substation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..log import Log
from .repair_times import RepairTimes

MAX_TRIALS = 1_000_000
_DRAWS_PER_BLOCK = 1_000_000
_FEWEST_TRIALS_PER_BLOCK = 64
_MOST_TRIALS_PER_BLOCK = 2000


@dataclass(frozen=True, eq=False)
class Block:
    """Some trials. Every array is sites by trials."""

    outcome: np.ndarray
    hours: np.ndarray  # without power


@dataclass(frozen=True, eq=False)
class Trials:
    """A seeded set of trials, drawn in blocks so that memory stays bounded."""

    outcome_at_most: np.ndarray
    repair: RepairTimes
    count: int
    seed: int

    def __post_init__(self) -> None:
        if not 1 <= self.count <= MAX_TRIALS:
            raise InputError(f"The number of trials must be from 1 to {MAX_TRIALS:,}.")
        if self.seed < 0:
            raise InputError("The seed must be 0 or more.")

    @property
    def sites(self) -> int:
        return self.outcome_at_most.shape[1]

    def blocks(self, log: Log) -> Iterator[Block]:
        size = np.clip(
            _DRAWS_PER_BLOCK // self.sites, _FEWEST_TRIALS_PER_BLOCK, _MOST_TRIALS_PER_BLOCK
        )
        for start in log.track(range(0, self.count, size)):
            generator = np.random.default_rng([self.seed, start])
            draws = generator.random((self.sites, min(size, self.count - start)))
            outcome = np.zeros(draws.shape, np.uint8)
            for at_most in self.outcome_at_most:
                outcome += draws >= at_most[:, None]
            yield Block(outcome, self.repair.draw(outcome, generator))
