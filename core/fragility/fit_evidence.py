"""One class's damage records: whether they can identify a curve, and how well a curve fits them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from ..base.log import Log

_SIMULATIONS = 1000
_CELLS_AT_ONCE = 500_000
_LEAST_FREEDOM = 0.5
_NEVER = 1e-12  # keeps an impossible record's deviance finite


class UnidentifiedError(Exception):
    """The records do not settle a curve. The message says why."""


class Goodness(NamedTuple):
    """How well a curve fits the records."""

    deviance: float
    p_value: float  # NaN when there are too few records to tell
    scatter: float  # the deviance over what independent failures would give, at least 1


@dataclass(frozen=True, eq=False)
class Evidence:
    """At each record's PGA, how many items were present and how many damaged: shape (records,)."""

    pga_g: np.ndarray
    damaged: np.ndarray
    present: np.ndarray

    @property
    def damaged_at_g(self) -> np.ndarray:
        return self.pga_g[self.damaged > 0]

    @property
    def survived_at_g(self) -> np.ndarray:
        return self.pga_g[self.damaged < self.present]

    @property
    def onset_g(self) -> float:
        """Midway from the weakest shaking that did damage to the next weaker record, or to zero."""
        if not len(self.damaged_at_g):
            return np.inf
        first_g = self.damaged_at_g.min()
        return float(first_g + self.pga_g[self.pga_g < first_g].max(initial=0)) / 2

    def problem(self) -> str:
        """Why these records alone cannot identify a curve; empty if they can."""
        hit_g, spared_g = self.damaged_at_g, self.survived_at_g
        if not len(hit_g):
            return "there are no failures"
        if not len(spared_g):
            return "all items failed, or only the damaged ones were counted"
        if np.ptp(self.pga_g) == 0:
            return "all records are at one PGA"
        if spared_g.max() <= hit_g.min():
            return (
                f"the records are perfectly separated, with no failure below {hit_g.min():g} g and "
                f"no survivor above {spared_g.max():g} g"
            )
        # The sign of this difference is that of the most likely probit slope.
        log_pga = np.log(self.pga_g)
        hit = np.average(log_pga, weights=self.damaged)
        spared = np.average(log_pga, weights=self.present - self.damaged)
        return "failures fall or stay level as the PGA rises" if hit <= spared + 1e-9 else ""

    def deviances(self, p: np.ndarray, damaged: np.ndarray | None = None) -> np.ndarray:
        """Each record's binomial deviance: twice the log-likelihood of its own rate less that of `p`.

        `p` is the chance of damage, shape (..., records). `damaged` replaces the observed counts.
        """
        hit = self.damaged if damaged is None else damaged
        spared, p = self.present - hit, np.clip(p, _NEVER, 1 - _NEVER)
        return 2 * (
            xlogy(hit, hit / (self.present * p)) + xlogy(spared, spared / (self.present * (1 - p)))
        )

    def deviance(self, p: np.ndarray) -> np.ndarray:
        """The deviance of all the records together, for each row of `p`."""
        return self.deviances(p).sum(axis=-1)

    def batches(self, rows: np.ndarray) -> list[np.ndarray]:
        """Split rows into batches small enough that the user can cancel between two of them."""
        size = max(1, _CELLS_AT_ONCE // len(self.pga_g))
        return [rows[start : start + size] for start in range(0, len(rows), size)]

    def goodness(self, p: np.ndarray, fitted: int, seed: int, log: Log) -> Goodness:
        """Test the chances `p` against simulated records, as counts are too small for chi-squared.

        Fitting lowers the deviance by about one for each of the `fitted` parameters.
        """
        deviance = float(self.deviance(p))
        if len(p) <= fitted:
            return Goodness(deviance, np.nan, 1.0)
        generator, deviances = np.random.default_rng(seed), []
        for batch in log.each(self.batches(np.arange(_SIMULATIONS))):
            damaged = generator.binomial(self.present, p, (len(batch), len(p)))
            deviances.append(self.deviances(p, damaged).sum(axis=1))
        simulated = np.concatenate(deviances)
        p_value = (1 + np.sum(simulated >= deviance + fitted)) / (1 + _SIMULATIONS)
        left_over = simulated.mean() - fitted
        if left_over < _LEAST_FREEDOM:  # nearly every outcome was certain, so nothing is tested
            p_value = np.nan
        scatter = deviance / max(left_over, 1)
        return Goodness(deviance, float(p_value), max(1.0, float(scatter)))
