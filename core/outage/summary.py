"""Reducing the trials to what is reported, block by block, so that memory stays bounded.

Outages are binned by the time step at which they end: the first of `steps_hours` at or after
their length. Step 0 is at 0 hours, so it holds the sites that were never out.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..assets.distribution import Distribution
from ..assets.states import OUTCOME_STATES, STATES, Outcome
from ..base.log import Log
from .durations import LONGEST_HOURS, Durations, DurationTally, time_steps
from .trials import Block, Trials

BAND_PERCENTILES = (5, 95)
_BAND_TRIALS = 20_000  # enough for its percentiles, and a bound on memory


@dataclass(frozen=True, eq=False)
class Load:
    """The customers that each substation serves, in arrays of shape (sites,)."""

    customers: np.ndarray
    on_damaged_circuits: np.ndarray  # how many of those customers
    distribution: Distribution


@dataclass(frozen=True, eq=False)
class Summary:
    """Statistics over all the trials. Arrays have shape (sites,) unless it is given."""

    state_chances: np.ndarray  # shape (sites, states)
    durations: Durations
    band: pd.DataFrame  # percentiles of the customers out at each step: hours, out_p05, out_p95
    error_customers_out: float  # the standard error of the mean, just after the earthquake
    error_customer_hours: float  # the standard error of the mean
    upstream_hours: np.ndarray  # each site's mean wait for power once it works itself
    downstream_customer_hours: np.ndarray  # that other sites' customers wait for this one
    crew_chance: np.ndarray  # of needing a crew; 0 unless crews or spares are limited
    start_hours: np.ndarray  # mean start of work where a crew is needed; NaN if never


class _Binned(NamedTuple):
    """One block's outages by the step at which they end. The rows stop at the last step used."""

    outages: np.ndarray  # their number, shape (steps, sites)
    total_hours: np.ndarray  # the sum of their lengths, shape (steps, sites)
    customers: np.ndarray  # whose substation comes back, shape (steps, trials)
    on_damaged_circuits: np.ndarray  # how many of those customers, shape (steps, trials)
    customer_hours: np.ndarray  # over all steps, shape (trials,)


def summarise(trials: Trials, load: Load, log: Log) -> Summary:
    """Draw all the trials, and gather their statistics."""
    fixed_hours = trials.repair.fixed_hours
    steps_hours = time_steps(
        np.append([] if fixed_hours is None else fixed_hours, load.distribution.repair_hours)
    )
    tally = DurationTally(trials.sites, steps_hours)
    outcome_counts = np.zeros((len(Outcome), trials.sites))
    curves: list[np.ndarray] = []
    first_out, lost_hours, waits = _Moments(), _Moments(), _Waits(trials, load)
    for block in trials.blocks(log):
        block_counts = _count_outcomes(block)
        outcome_counts += block_counts
        if fixed_hours is None or trials.dispatch or trials.supply:
            binned = _bin_by_hours(block, steps_hours, load)
        else:
            binned = _bin_by_outcome(block, block_counts, fixed_hours, steps_hours, load)
        tally.add(binned.outages, binned.total_hours, trials=block.outcome.shape[1])
        customers_out = _customers_out(binned, steps_hours, load)
        if first_out.count < _BAND_TRIALS:
            curves.append(customers_out.astype(np.float32))
        first_out.add(customers_out[0])
        lost_hours.add(binned.customer_hours)
        waits.add(block)
    is_in_state = np.arange(1, STATES + 1)[:, None] == OUTCOME_STATES  # shape (states, outcomes)
    low, high = np.percentile(np.hstack(curves), BAND_PERCENTILES, axis=1)
    return Summary(
        state_chances=(is_in_state @ outcome_counts / trials.count).T,
        durations=tally.result(),
        band=pd.DataFrame({"hours": steps_hours, "out_p05": low, "out_p95": high}),
        error_customers_out=first_out.standard_error(),
        error_customer_hours=lost_hours.standard_error(),
        upstream_hours=waits.upstream_hours / trials.count,
        downstream_customer_hours=waits.downstream_customer_hours / trials.count,
        crew_chance=waits.jobs / trials.count,
        start_hours=waits.start_hours / np.where(waits.jobs > 0, waits.jobs, np.nan),
    )


def customer_hours(block: Block, load: Load) -> np.ndarray:
    """The customer-hours lost in each trial, to substations and then to circuits: shape (trials,)."""
    circuit_hours = load.distribution.mean_hours_beyond(block.hours)
    from_substations = np.einsum("s,st->t", load.customers, block.hours)
    return from_substations + np.einsum("s,st->t", load.on_damaged_circuits, circuit_hours)


def _count_outcomes(block: Block) -> np.ndarray:
    """In how many of the block's trials each site has each outcome: shape (outcomes, sites)."""
    # Narrow integers are much the quickest to sum, and a block's trials fit in 16 bits.
    matches = ((block.outcome == outcome.value).view(np.uint8) for outcome in Outcome)
    return np.array([match.sum(axis=1, dtype=np.uint16) for match in matches])


def _sum_by_site(bins: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Count `bins`, shape (sites, trials), or sum their weights, to shape (bins, sites)."""
    sites = len(bins)
    index = (bins * sites + np.arange(sites)[:, None]).ravel()
    return np.bincount(index, weights, (bins.max() + 1) * sites).reshape(-1, sites)


def _load_by_trial(bins: np.ndarray, bin_count: int, load: Load) -> list[np.ndarray]:
    """The customers in each bin, and those of them on damaged circuits: each (bins, trials)."""
    trials = bins.shape[1]
    index = (bins * trials + np.arange(trials)).ravel()
    return [
        np.bincount(index, per_site.repeat(trials), bin_count * trials).reshape(-1, trials)
        for per_site in (load.customers, load.on_damaged_circuits)
    ]


def _bin_by_hours(block: Block, steps_hours: np.ndarray, load: Load) -> _Binned:
    """Bin outages of any lengths."""
    step = np.searchsorted(steps_hours, np.minimum(block.hours, LONGEST_HOURS))
    outages, total_hours = _sum_by_site(step), _sum_by_site(step, block.hours.ravel())
    customers, on_damaged = _load_by_trial(step, len(outages), load)
    return _Binned(outages, total_hours, customers, on_damaged, customer_hours(block, load))


def _bin_by_outcome(
    block: Block, counts: np.ndarray, hours: np.ndarray, steps_hours: np.ndarray, load: Load
) -> _Binned:
    """As `_bin_by_hours`, but several times faster, where each outcome lasts its fixed `hours`."""
    all_by_outcome, damaged_by_outcome = _load_by_trial(
        block.outcome.astype(np.intp), len(Outcome), load
    )
    steps = np.searchsorted(steps_hours, hours)
    outages, total_hours = np.zeros((2, steps.max() + 1, len(load.customers)))
    customers, on_damaged = np.zeros((2, steps.max() + 1, block.outcome.shape[1]))
    for outcome, step in zip(Outcome, steps):
        outages[step] += counts[outcome]
        total_hours[step] += counts[outcome] * hours[outcome]
        customers[step] += all_by_outcome[outcome]
        on_damaged[step] += damaged_by_outcome[outcome]
    lost_hours = (
        hours @ all_by_outcome + load.distribution.mean_hours_beyond(hours) @ damaged_by_outcome
    )
    return _Binned(outages, total_hours, customers, on_damaged, lost_hours)


def _customers_out(binned: _Binned, steps_hours: np.ndarray, load: Load) -> np.ndarray:
    """The customers without power at each step of each trial: shape (steps, trials)."""

    def still_dark(restored: np.ndarray) -> np.ndarray:
        """At each step, the sum of those whose substation comes back at a later one."""
        dark = np.zeros((len(steps_hours), restored.shape[1]))
        dark[: len(restored) - 1] = np.cumsum(restored[:0:-1], axis=0)[::-1]
        return dark

    # Those on a damaged circuit stay out after their substation is back, until it is repaired.
    cut_off = np.maximum(load.on_damaged_circuits.sum() - still_dark(binned.on_damaged_circuits), 0)
    unrepaired = load.distribution.unrepaired(steps_hours)[:, None]
    return still_dark(binned.customers) + cut_off * unrepaired


class _Waits:
    """Sums over the trials of the waits for other sites and for crews, each of shape (sites,)."""

    def __init__(self, trials: Trials, load: Load) -> None:
        self._dispatch, self._customers = trials.dispatch, load.customers
        self.upstream_hours, self.downstream_customer_hours = np.zeros((2, trials.sites))
        self.jobs, self.start_hours = np.zeros((2, trials.sites))

    def add(self, block: Block) -> None:
        if block.cause is not None:
            sites, waited_hours = len(block.hours), block.hours - block.own_hours
            self.upstream_hours += waited_hours.sum(axis=1)
            lost_hours = waited_hours * self._customers[:, None]
            by_cause = np.bincount(block.cause.ravel(), lost_hours.ravel(), sites)
            self.downstream_customer_hours += by_cause[:sites]  # the rest are plants and lines
        if self._dispatch:
            self.jobs += self._dispatch.is_job(block.outcome, block.work_hours).sum(axis=1)
            self.start_hours += (block.own_hours - block.work_hours).sum(axis=1)


class _Moments:
    """Running sums of one figure over the trials, for the standard error of its mean."""

    def __init__(self) -> None:
        self.count, self._sum, self._sum_of_squares = 0, 0.0, 0.0

    def add(self, samples: np.ndarray) -> None:
        self.count += len(samples)
        self._sum += samples.sum()
        self._sum_of_squares += (samples**2).sum()

    def standard_error(self) -> float:
        if self.count < 2:
            return np.nan
        variance = self._sum_of_squares / self.count - np.square(self._sum / self.count)
        return float(np.sqrt(np.maximum(variance, 0) / (self.count - 1)))
