"""Damage and loss of one transformer from the moment on its bushings (Brennan, chapter 3)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.tables import Tables
from ..fragility.curves import Fragility, Lognormal, Mode
from ..hazard.curves import HazardCurve

# The first two parts of a loss, in every array of parts. Downtime follows in the same order.
DIRECT_OTHER, DIRECT_COLLAPSE = 0, 1


@dataclass(frozen=True)
class Transformer:
    model: str
    motion_set: str
    cut_frac: float  # of the moment, by the stiffeners
    ultimate_g: float  # brings the ultimate moment, as installed
    value_usd: float
    usd_per_h: float  # lost by its customers

    def moment_ratios(self, sa_g: Any) -> np.ndarray:
        """The moment over the ultimate one: as installed, then stiffened. The analysis is linear."""
        return np.multiply.outer([1, 1 - self.cut_frac], sa_g) / self.ultimate_g


class BushingModel:
    """Tables 3.2 and 3.3. Results are pairs: as installed, then stiffened."""

    def __init__(self, tables: Tables) -> None:
        self.states = tables.table("bushing_states")
        if not (np.diff(self.states["limit_frac"], prepend=0) > 0).all():
            raise InputError(
                "In the table of bushing damage states, limit_frac must be above 0 and rise from "
                "minor to collapse. Correct it."
            )
        modes = tuple(
            Mode(row.bushing_state, Lognormal(row.limit_frac, row.beta), row.dmg_factor, False)
            for row in self.states.itertuples()
        )
        self.fragility = Fragility("bushing", "transformer", "Bushing", modes)
        self.cost_frac = self.states["dmg_factor"].to_numpy(float)
        self.hours = 24 * self.states["days"].to_numpy(float)

    def chances(self, transformer: Transformer, sa_g: Any) -> np.ndarray:
        """Equation 3.5, by condition, level (if there are several) and state."""
        by_state = self.fragility.mode_probabilities(transformer.moment_ratios(sa_g))
        return np.moveaxis(by_state, 0, -1)

    def annual_rates(self, transformer: Transformer, curve: HazardCurve) -> np.ndarray:
        """How often a year each state occurs, by condition and state (equation 3.8)."""
        sa_g, rate = curve.occurrences()
        return rate @ self.chances(transformer, sa_g)

    def parts_usd(self, transformer: Transformer, weights: np.ndarray) -> np.ndarray:
        """The four parts of the mean loss, from the chances or the annual rates of the states."""
        direct = weights * self.cost_frac * transformer.value_usd
        downtime = weights * self.hours * transformer.usd_per_h
        return np.stack(
            [
                direct[..., :-1].sum(-1),
                direct[..., -1],
                downtime[..., :-1].sum(-1),
                downtime[..., -1],
            ],
            axis=-1,
        )


class LossTrials:
    """Draws of state, cost and downtime.

    Every transformer, condition and level meets the same draws, so their differences hold little noise.
    """

    def __init__(self, model: BushingModel, count: int, seed: int) -> None:
        generator = np.random.default_rng(seed)
        self.count, self._fragility = count, model.fragility
        self._luck = generator.random(count)
        self._cost_frac = _by_state(model.cost_frac, model.states["cost_cov"], generator, count)
        self._hours = _by_state(model.hours, model.states["days_cov"], generator, count)

    def losses_usd(self, transformer: Transformer, sa_g: float) -> np.ndarray:
        """By condition and trial."""
        exceedance = self._fragility.exceedance(transformer.moment_ratios(sa_g))
        drawn = (self._luck < exceedance[..., None]).sum(axis=0), np.arange(self.count)
        return (
            self._cost_frac[drawn] * transformer.value_usd
            + self._hours[drawn] * transformer.usd_per_h
        )


def _by_state(mean: np.ndarray, cov: Any, generator: np.random.Generator, count: int) -> np.ndarray:
    """Lognormal draws with these means, after a row of zeros for no damage."""
    sigma = np.sqrt(np.log1p(np.asarray(cov, float) ** 2))[:, None]
    draws = mean[:, None] * np.exp(sigma * generator.standard_normal(count) - sigma**2 / 2)
    return np.vstack([np.zeros(count), draws])


def standard_error(losses_usd: np.ndarray) -> np.ndarray:
    """Of the mean over the last axis; unknown from one trial."""
    count = losses_usd.shape[-1]
    if count < 2:
        return np.full(losses_usd.shape[:-1], np.nan)
    return losses_usd.std(axis=-1, ddof=1) / np.sqrt(count)


def ratio(top: Any, bottom: Any) -> np.ndarray:
    """NaN where there is nothing to divide by."""
    return top / np.where(np.asarray(bottom) > 1e-100, bottom, np.nan)
