"""Boiling the trials down to what is reported."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..assets.distribution import Distribution
from ..assets.states import OUTCOME_STATES, STATES
from ..base.log import Log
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
    by_outcome = fixed_hours is not None and not (trials.dispatch or trials.supply)
    totals, waits = _Moments(), _Waits(trials, load)
    for block in trials.blocks(log):
        count = block.outcome.shape[1]
        reached = np.array(
            [
                (block.outcome == each).view(np.uint8).sum(axis=1, dtype=np.uint16)
                for each in range(len(outcomes))
            ]
        )
        outcomes += reached
        if by_outcome:
            counts, sums_hours, ending, lost_hours = _from_outcomes(
                block, reached, trials.repair.hours(np.arange(len(outcomes)), 0), steps_hours, load
            )
        else:
            counts, sums_hours, ending, lost_hours = _from_hours(block, steps_hours, load)
        tally.add(counts, sums_hours, count)
        curve = _customers_out(ending, steps_hours, load)
        if totals.count < _BAND_TRIALS:
            curves.append(curve.astype(np.float32))
        waits.add(block)
        totals.add(np.array([curve[0], lost_hours]))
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


def _from_hours(block: Block, steps_hours: np.ndarray, load: Load) -> tuple[np.ndarray, ...]:
    """By the step at which outages end: their number and length at each site, and in each trial the
    customers (all, and on damaged circuits) that they end for. Then each trial's customer-hours."""
    step = np.searchsorted(steps_hours, np.minimum(block.hours, LONGEST_HOURS))
    ending = np.array(
        [_by_step(step, each[:, None], 1) for each in (load.customers, load.on_damaged_circuits)]
    )
    return (
        _by_step(step, None, 0),
        _by_step(step, block.hours, 0),
        ending,
        customer_hours(block, load),
    )


def _from_outcomes(
    block: Block, reached: np.ndarray, hours: np.ndarray, steps_hours: np.ndarray, load: Load
) -> tuple[np.ndarray, ...]:
    """The same, several times faster, where each outcome has one fixed length."""
    weights = np.array([load.customers, load.on_damaged_circuits])
    trials = block.outcome.shape[1]
    index = (block.outcome.astype(np.intp) * trials + np.arange(trials)).ravel()
    behind = np.array(
        [
            np.bincount(index, each.repeat(trials), len(hours) * trials).reshape(-1, trials)
            for each in weights
        ]
    )
    step = np.searchsorted(steps_hours, hours)
    counts, sums_hours = np.zeros((2, step.max() + 1, len(load.customers)))
    ending = np.zeros((2, len(counts), trials))
    for outcome, at in enumerate(step):
        counts[at] += reached[outcome]
        sums_hours[at] += reached[outcome] * hours[outcome]
        ending[:, at] += behind[:, outcome]
    return (
        counts,
        sums_hours,
        ending,
        hours @ behind[0] + load.distribution.hours_after(hours) @ behind[1],
    )


def _customers_out(ending: np.ndarray, steps_hours: np.ndarray, load: Load) -> np.ndarray:
    """Each trial's restoration curve: steps by trials."""
    waiting = np.zeros((2, len(steps_hours), ending.shape[2]))
    waiting[:, : ending.shape[1] - 1] = np.cumsum(ending[:, :0:-1], axis=1)[:, ::-1]
    supplied_but_cut_off = np.maximum(load.on_damaged_circuits.sum() - waiting[1], 0)
    return waiting[0] + supplied_but_cut_off * load.distribution.unrepaired(steps_hours)[:, None]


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
