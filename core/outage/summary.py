"""Boiling the trials down to what is reported."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..facilities.distribution import Distribution
from ..facilities.states import OUTCOME_STATES, STATES
from ..log import Log
from .durations import LONGEST_HOURS, Durations, DurationTally, time_steps
from .trials import Block, Trials

BAND_PERCENTILES = (5, 95)
_BAND_TRIALS = 20_000  # enough for its percentiles, and a bound on memory


@dataclass(frozen=True, eq=False)
class Load:
    """What hangs on each substation."""

    customers: np.ndarray
    on_damaged_circuits: np.ndarray  # how many of those customers
    distribution: Distribution


@dataclass(frozen=True, eq=False)
class Summary:
    state_chances: np.ndarray  # sites by states
    durations: Durations
    band: pd.DataFrame  # hours, out_p05, out_p95
    error_customers_out: float  # standard errors of the means
    error_customer_hours: float
    upstream_hours: np.ndarray  # each site's mean wait for power once it works itself
    downstream_customer_hours: np.ndarray  # that other sites' customers wait for this one
    crew_chance: np.ndarray
    start_hours: np.ndarray  # mean start of work where a crew is needed; NaN if never


def summarise(trials: Trials, load: Load, log: Log) -> Summary:
    fixed_hours = trials.repair.fixed_hours
    steps_hours = time_steps(
        np.append([] if fixed_hours is None else fixed_hours, load.distribution.repair_hours)
    )
    tally = DurationTally(trials.sites, steps_hours)
    outcomes = np.zeros((len(OUTCOME_STATES), trials.sites))
    curves: list[np.ndarray] = []
    totals, waits = _Moments(), _Waits(trials, load)
    for block in trials.blocks(log):
        count = block.hours.shape[1]
        for outcome, tallied in enumerate(outcomes):
            tallied += np.count_nonzero(block.outcome == outcome, axis=1)
        step = np.searchsorted(steps_hours, np.minimum(block.hours, LONGEST_HOURS))
        tally.add(_by_step(step, None, 0), _by_step(step, block.hours, 0), count)
        curve = _customers_out(step, steps_hours, load)
        if totals.count < _BAND_TRIALS:
            curves.append(curve.astype(np.float32))
        waits.add(block)
        totals.add(np.array([curve[0], customer_hours(block, load)]))
    states = np.eye(STATES)[OUTCOME_STATES - 1].T @ outcomes / trials.count
    low, high = np.percentile(np.hstack(curves), BAND_PERCENTILES, axis=1)
    band = pd.DataFrame({"hours": steps_hours, "out_p05": low, "out_p95": high})
    return Summary(states.T, tally.result(), band, *totals.standard_errors(), *waits.means())


def _by_step(step: np.ndarray, weights: np.ndarray | None, keep_axis: int) -> np.ndarray:
    """Sum the weights by the step at which the outage ends, for each site (0) or trial (1)."""
    size = step.shape[keep_axis]
    index = step * size + np.expand_dims(np.arange(size), 1 - keep_axis)
    flat = None if weights is None else np.broadcast_to(weights, step.shape).ravel()
    return np.bincount(index.ravel(), flat, (step.max() + 1) * size).reshape(-1, size)


def _customers_out(step: np.ndarray, steps_hours: np.ndarray, load: Load) -> np.ndarray:
    """Each trial's restoration curve: steps by trials."""

    def behind_dark_substations(per_site: np.ndarray) -> np.ndarray:
        ending = _by_step(step, per_site[:, None], 1)
        waiting = np.zeros((len(steps_hours), step.shape[1]))
        waiting[: len(ending) - 1] = np.cumsum(ending[:0:-1], axis=0)[::-1]
        return waiting

    damaged = load.on_damaged_circuits
    supplied_but_cut_off = np.maximum(damaged.sum() - behind_dark_substations(damaged), 0)
    unrepaired = load.distribution.unrepaired(steps_hours)[:, None]
    return behind_dark_substations(load.customers) + supplied_but_cut_off * unrepaired


def customer_hours(block: Block, load: Load) -> np.ndarray:
    after_substation = load.distribution.hours_after(block.hours)
    return np.einsum("s,st->t", load.customers, block.hours) + np.einsum(
        "s,st->t", load.on_damaged_circuits, after_substation
    )


class _Waits:
    """Who waits for whom."""

    def __init__(self, trials: Trials, load: Load) -> None:
        self._trials, self._customers = trials, load.customers
        self._upstream, self._downstream, self._jobs, self._starts = np.zeros((4, trials.sites))

    def add(self, block: Block) -> None:
        if block.cause is not None:
            waited = block.hours - block.own_hours
            self._upstream += waited.sum(axis=1)
            blamed = np.bincount(
                block.cause.ravel(), (waited * self._customers[:, None]).ravel(), len(waited)
            )
            self._downstream += blamed[: len(waited)]
        if self._trials.dispatch:
            self._jobs += self._trials.dispatch.is_job(block.outcome, block.work_hours).sum(axis=1)
            self._starts += (block.own_hours - block.work_hours).sum(axis=1)

    def means(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        count = self._trials.count
        start_hours = self._starts / np.where(self._jobs > 0, self._jobs, np.nan)
        return self._upstream / count, self._downstream / count, self._jobs / count, start_hours


class _Moments:
    def __init__(self) -> None:
        self.count = 0
        self._sums = np.zeros((2, 2))

    def add(self, samples: np.ndarray) -> None:
        self.count += samples.shape[1]
        self._sums += [samples.sum(axis=1), (samples**2).sum(axis=1)]

    def standard_errors(self) -> tuple[float, float]:
        if self.count < 2:
            return np.nan, np.nan
        mean, mean_square = self._sums / self.count
        first, second = np.sqrt(np.maximum(mean_square - mean**2, 0) / (self.count - 1)).tolist()
        return first, second
