"""Hazard curves: how often each level of shaking is exceeded."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base import geometry
from ..base.errors import InputError
from ..base.log import Log

PGA = 0.0  # as a period
_PGA_PERIOD_S = 0.01  # where PGA stands when periods are interpolated in logarithms
_FINE_STEP_LN = 0.01
_FAR_KM = 100.0


@dataclass(frozen=True, eq=False)
class HazardCurve:
    """Rising levels in g and their annual rates of exceedance, interpolated log-log."""

    level_g: np.ndarray
    rate: np.ndarray

    def rate_at(self, level_g: np.ndarray) -> np.ndarray:
        """The annual rate of exceeding each level: constant below the curve, and zero above it."""
        ln_asked, ln_known = np.log(level_g), np.log(self.level_g)
        positive = self.rate > 0
        if not positive.any():
            return np.zeros(np.shape(level_g))
        log_log = np.exp(np.interp(ln_asked, ln_known[positive], np.log(self.rate[positive])))
        # A logarithm cannot reach a rate of zero, so that last stretch is a plain line.
        tail = np.interp(ln_asked, ln_known, self.rate)
        rate = np.where(ln_asked <= ln_known[positive][-1], log_log, tail)
        return np.where(ln_asked > ln_known[-1] + 1e-12, 0.0, rate)

    def occurrences(self) -> tuple[np.ndarray, np.ndarray]:
        """Fine levels in g, and the annual rate at which each occurs (Brennan's equation 3.8).

        What exceeds the last level counts as that level. What is below the first is unknown.
        """
        ln_known = np.log(self.level_g)
        ln_edges = np.union1d(ln_known, np.arange(ln_known[0], ln_known[-1], _FINE_STEP_LN))
        rate = self.rate_at(np.exp(ln_edges))
        ln_levels = np.append((ln_edges[:-1] + ln_edges[1:]) / 2, ln_edges[-1])
        return np.exp(ln_levels), np.maximum(-np.diff(rate, append=0), 0)

    def annual(self, consequence: Callable[[np.ndarray], np.ndarray]) -> float:
        """The expected annual total of `consequence`, a function of the shaking in g."""
        level_g, rate = self.occurrences()
        return float(consequence(level_g) @ rate)


@dataclass(frozen=True, eq=False)
class HazardSite:
    """The hazard curves at one place. `lonlat` is None if the file names no place."""

    curves: Mapping[float, HazardCurve]  # by period in seconds
    lonlat: tuple[float, float] | None = None


def measure_name(period_s: float) -> str:
    return "PGA" if period_s == PGA else f"spectral acceleration at {period_s:g} s"


def curve_at_period(site: HazardSite, period_s: float, source: str) -> HazardCurve:
    """The site's curve at a period. Between two, the level at each rate is interpolated log-log."""
    if period_s in site.curves:
        return site.curves[period_s]
    below = [known_s for known_s in site.curves if known_s < period_s]
    above = [known_s for known_s in site.curves if known_s > period_s]
    if not (below and above):
        held = ", ".join(map(measure_name, sorted(site.curves)))
        raise InputError(
            f"{source} holds hazard for {held}, but {measure_name(period_s)} is needed. Use a curve for that."
        )
    shorter_s, longer_s = max(below), min(above)
    low, high = np.log(np.maximum([shorter_s, longer_s], _PGA_PERIOD_S))
    share = float(np.clip((np.log(period_s) - low) / max(high - low, 1e-9), 0, 1))
    ln_rate_short, ln_g_short = _by_rate(site.curves[shorter_s])
    ln_rate_long, ln_g_long = _by_rate(site.curves[longer_s])
    ln_rate = np.union1d(ln_rate_short, ln_rate_long)[::-1]
    for own_rates in (ln_rate_short, ln_rate_long):  # keep the range that both curves cover
        least, most = own_rates.min(initial=np.inf), own_rates.max(initial=-np.inf)
        ln_rate = ln_rate[(ln_rate >= least) & (ln_rate <= most)]
    if len(ln_rate) < 2:
        raise InputError(
            f"{source}: its curves share too few rates to interpolate {measure_name(period_s)}."
        )
    ln_g = (1 - share) * np.interp(ln_rate, ln_rate_short, ln_g_short)
    ln_g += share * np.interp(ln_rate, ln_rate_long, ln_g_long)
    return HazardCurve(np.exp(ln_g), np.exp(ln_rate))


def _by_rate(curve: HazardCurve) -> tuple[np.ndarray, np.ndarray]:
    """Logarithms of the rising rates, and of the highest level that has each."""
    positive = curve.rate > 0
    rates, highest = np.unique(curve.rate[positive][::-1], return_index=True)
    return np.log(rates), np.log(curve.level_g[positive][::-1][highest])


def curves_at(
    sites: list[HazardSite], lonlat: np.ndarray, period_s: float, source: str, log: Log
) -> list[HazardCurve]:
    """For each place, the curve of the nearest hazard site. Places that share one get one object."""
    nearest = np.zeros(len(lonlat), int)
    if sites[0].lonlat is None:
        log.note(f"{source} names no place, so its curve is used everywhere.")
    else:
        tree = cKDTree(geometry.unit_vectors(np.array([site.lonlat for site in sites])))
        distance, nearest = tree.query(geometry.unit_vectors(lonlat))
        far = distance * geometry.EARTH_RADIUS_KM > _FAR_KM
        if far.all():
            raise InputError(
                f"{source} has no curve within {_FAR_KM:g} km of any site. Use hazard for this region."
            )
        if far.any():
            log.warn(
                f"{far.sum():,} sites are over {_FAR_KM:g} km from the nearest curve in {source}, "
                "and take it all the same."
            )
    curves = {
        index: curve_at_period(sites[index], period_s, source) for index in set(nearest.tolist())
    }
    log.note(f"{source}: {len(curves):,} hazard curves for {measure_name(period_s)} are used.")
    return [curves[index] for index in nearest.tolist()]
