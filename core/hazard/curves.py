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
    """Rising levels with their annual rates, straight between points in logarithms of both."""

    level_g: np.ndarray
    rate: np.ndarray

    def rate_at(self, level_g: np.ndarray) -> np.ndarray:
        """Held below the first level, and zero above the last."""
        at, known = np.log(level_g), np.log(self.level_g)
        live = self.rate > 0
        if not live.any():
            return np.zeros(np.shape(level_g))
        # A logarithm cannot reach a rate of zero, so that last stretch is a plain line.
        tail = np.interp(at, known, self.rate)
        rate = np.where(
            at <= known[live][-1], np.exp(np.interp(at, known[live], np.log(self.rate[live]))), tail
        )
        return np.where(at > known[-1] + 1e-12, 0.0, rate)

    def occurrences(self) -> tuple[np.ndarray, np.ndarray]:
        """Levels, and how often a year each occurs (Brennan's equation 3.8).

        What exceeds the last level counts as that level. What is below the first is unknown.
        """
        known = np.log(self.level_g)
        edges = np.union1d(known, np.arange(known[0], known[-1], _FINE_STEP_LN))
        rate = self.rate_at(np.exp(edges))
        levels = np.append((edges[:-1] + edges[1:]) / 2, edges[-1])
        return np.exp(levels), np.maximum(-np.diff(rate, append=0), 0)

    def annual(self, consequence: Callable[[np.ndarray], np.ndarray]) -> float:
        """The expected amount a year of something that depends on the shaking."""
        level_g, rate = self.occurrences()
        return float(consequence(level_g) @ rate)


@dataclass(frozen=True, eq=False)
class HazardSite:
    curves: Mapping[float, HazardCurve]  # by period in seconds
    lonlat: tuple[float, float] | None = None


def measure_name(period_s: float) -> str:
    return "PGA" if period_s == PGA else f"spectral acceleration at {period_s:g} s"


def curve_at_period(site: HazardSite, period_s: float, source: str) -> HazardCurve:
    """Between two periods, the level at each rate is interpolated in logarithms."""
    if period_s in site.curves:
        return site.curves[period_s]
    below = [each for each in site.curves if each < period_s]
    above = [each for each in site.curves if each > period_s]
    if not (below and above):
        held = ", ".join(measure_name(each) for each in sorted(site.curves))
        raise InputError(
            f"{source} holds hazard for {held}, but {measure_name(period_s)} is needed. Use a curve for that."
        )
    periods = [max(below), min(above)]
    low, high = np.log(np.maximum(periods, _PGA_PERIOD_S))
    share = float(np.clip((np.log(period_s) - low) / max(high - low, 1e-9), 0, 1))
    pair = [_by_rate(site.curves[each]) for each in periods]
    ln_rate = np.union1d(pair[0][0], pair[1][0])
    ln_rate = ln_rate[
        np.all(
            [
                (ln_rate >= rates.min(initial=np.inf)) & (ln_rate <= rates.max(initial=-np.inf))
                for rates, _ in pair
            ],
            axis=0,
        )
    ][::-1]
    if len(ln_rate) < 2:
        raise InputError(
            f"{source}: its curves share too few rates to interpolate {measure_name(period_s)}."
        )
    first, second = (np.interp(ln_rate, *each) for each in pair)
    return HazardCurve(np.exp((1 - share) * first + share * second), np.exp(ln_rate))


def _by_rate(curve: HazardCurve) -> tuple[np.ndarray, np.ndarray]:
    """Logarithms of the rising rates, and of the highest level that has each."""
    live = curve.rate > 0
    rates, highest = np.unique(curve.rate[live][::-1], return_index=True)
    return np.log(rates), np.log(curve.level_g[live][::-1][highest])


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
        each: curve_at_period(sites[each], period_s, source) for each in set(nearest.tolist())
    }
    log.note(f"{source}: {len(curves):,} hazard curves for {measure_name(period_s)} are used.")
    return [curves[each] for each in nearest.tolist()]
