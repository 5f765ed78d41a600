"""Curves by maximum likelihood, with bands from the likelihood ratio."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from ..base.log import Log
from ..options.editable import RANGES
from .curves import FourNode, Lognormal
from .fit_evidence import Evidence, Goodness, UnidentifiedError

_RAYS = {2: 120, 3: 500}  # by the number of parameters
_HALVINGS = 14
_NARROWEST, _WIDEST = 0.01, 10.0  # a four-node half's deviation over the median
_STARTS = 7
_TRY_LOGNORMAL = "a lognormal curve needs less"
Band = tuple[np.ndarray, np.ndarray]  # the lower and the upper confidence limit of a chance


@dataclass(frozen=True, eq=False)
class Estimate:
    """A fitted curve for the chance of any damage against PGA in g, with its uncertainty."""

    curve: Any
    band: Callable[[np.ndarray], Band]  # at any PGA
    median_range_g: tuple[float, float]
    goodness: Goodness


def fit_lognormal(evidence: Evidence, confidence: float, seed: int, log: Log) -> Estimate:
    """Fit a lognormal curve by probit regression on ln PGA, whose likelihood has a single peak."""
    if problem := evidence.problem():
        raise UnidentifiedError(problem)
    centre = np.average(np.log(evidence.pga_g), weights=evidence.present)

    def curve(values: Any) -> Lognormal:
        height, slope = values
        return Lognormal(np.exp(centre - height / slope), 1 / slope)

    least_beta, most_beta = RANGES["beta"]
    least_slope = 1 / most_beta
    bounds = np.array([(-40, 40), (least_slope, 1 / least_beta)])
    model = _Model(evidence, curve, bounds, log)
    best = model.best([(ndtri(evidence.damaged.sum() / evidence.present.sum()), 1.0)])
    least_g, most_g = RANGES["median_g"]
    _, best_slope = best
    if best_slope <= least_slope * 1.001 or not least_g <= curve(best).median <= most_g:
        raise UnidentifiedError("failures hardly rise with the PGA")
    return model.estimate(best, confidence, seed)


def fit_four_node(evidence: Evidence, confidence: float, seed: int, log: Log) -> Estimate:
    """Fit the median and the two deviations of a four-node curve.

    The minimum is set at the onset of damage: any value between the first damage and the record
    below it is as likely as any other.
    """
    if problem := evidence.problem():
        raise UnidentifiedError(problem)
    onset_g = evidence.onset_g
    shaken_g = np.unique(evidence.pga_g[evidence.pga_g > onset_g])
    if len(shaken_g) < 3:
        raise UnidentifiedError(
            f"four nodes need three different PGAs from the first damage upward; {_TRY_LOGNORMAL}"
        )

    def curve(values: Any) -> FourNode:
        median, below, above = np.exp(values)
        return FourNode(onset_g, median * (1 - below), median, median * (1 + above))

    bounds = np.log([shaken_g[[0, -1]], (_NARROWEST, 1), (_NARROWEST, _WIDEST)])
    model = _Model(evidence, curve, bounds, log)
    # The join between the halves can give the likelihood several peaks.
    medians_g = np.quantile(shaken_g, np.linspace(0.05, 0.95, _STARTS))
    best = model.best(np.log([(median_g, 0.5, 0.5) for median_g in medians_g]))
    at_bound = np.abs(best[:, None] - bounds) < 1e-3
    at_bound[1, 1] = False  # a 16th percentile of zero still makes a curve
    if at_bound.any() or evidence.survived_at_g.max() <= curve(best).median:
        raise UnidentifiedError(
            f"four nodes need failure rates that rise on both sides of 50%; {_TRY_LOGNORMAL}"
        )
    bounds[0] = np.log(RANGES["median_g"])  # the band is not confined to the records
    return model.estimate(best, confidence, seed)


@dataclass(frozen=True, eq=False)
class _Model:
    """A family of curves against the records. A point is one set of the family's parameters."""

    evidence: Evidence
    curve: Callable[[Any], Any]  # from parameters, which may be columns
    bounds: np.ndarray
    log: Log

    def curves(self, points: np.ndarray) -> Any:
        return self.curve(points.T[:, :, None])

    def deviance(self, points: np.ndarray) -> np.ndarray:
        evidence = self.evidence
        deviances = [
            evidence.deviance(self.curves(batch).probability(evidence.pga_g))
            for batch in self.log.each(evidence.batches(points))
        ]
        return np.concatenate(deviances)

    def best(self, starts: Any) -> np.ndarray:
        """The point of least deviance that a search from any of the starts finds."""
        step = 1e-6 * np.eye(len(self.bounds))

        def with_gradient(point: np.ndarray) -> tuple[float, np.ndarray]:
            values = self.deviance(np.vstack([point, point + step, point - step]))
            above, below = values[1:].reshape(2, -1)
            return values[0], (above - below) / 2e-6

        searches = [
            minimize(with_gradient, start, jac=True, method="L-BFGS-B", bounds=self.bounds)
            for start in starts
        ]
        return min(searches, key=lambda search: search.fun).x

    def estimate(self, best: np.ndarray, confidence: float, seed: int) -> Estimate:
        """The best curve, and the band of all curves that the likelihood ratio does not reject."""
        evidence, curve = self.evidence, self.curve(best)
        goodness = evidence.goodness(curve.probability(evidence.pga_g), len(best), seed, self.log)
        allowance = ndtri((1 + confidence) / 2) ** 2 * goodness.scatter
        edge = self.curves(np.vstack([best, self._edge(best, allowance)]))
        weakest = strongest = edge
        if isinstance(curve, FourNode):
            weakest = replace(edge, minimum=self._lowest_minimum_g(curve, allowance))
            strongest = replace(edge, minimum=evidence.damaged_at_g.min())

        def band(pga_g: np.ndarray) -> Band:
            return strongest.probability(pga_g).min(axis=0), weakest.probability(pga_g).max(axis=0)

        return Estimate(curve, band, (edge.median.min(), edge.median.max()), goodness)

    def _edge(self, best: np.ndarray, allowance: float) -> np.ndarray:
        """The parameters, all round the best, whose deviance is higher by `allowance`."""
        rays = _directions(len(best)) @ self._axes(best).T
        limit = self.deviance(best[None])[0] + allowance

        def reached(log_radius: np.ndarray) -> np.ndarray:
            return np.clip(best + np.exp(log_radius)[:, None] * rays, *self.bounds.T)

        near, far = np.full(len(rays), -4.0), np.full(len(rays), 6.0)
        for _ in range(_HALVINGS):
            middle = (near + far) / 2
            inside = self.deviance(reached(middle)) < limit
            near, far = np.where(inside, middle, near), np.where(inside, far, middle)
        return reached(near)

    def _axes(self, best: np.ndarray) -> np.ndarray:
        """Standard errors along the axes of the Fisher information, so that rays spread evenly."""
        points = np.vstack([best, best + 1e-6 * np.eye(len(best))])
        chances = self.curves(points).probability(self.evidence.pga_g)
        at_best, nudged = chances[0], chances[1:]
        slopes = (nudged - at_best) / 1e-6
        weights = self.evidence.present / np.maximum(at_best * (1 - at_best), 1e-9)
        information, axes = np.linalg.eigh((slopes * weights) @ slopes.T)
        return axes / np.sqrt(np.maximum(information, 1e-2))

    def _lowest_minimum_g(self, curve: FourNode, allowance: float) -> float:
        """How far the minimum can fall before the undamaged records below it object."""
        pga_g = self.evidence.pga_g
        costs = self.evidence.deviances(replace(curve, minimum=0).probability(pga_g))
        below = [row for row in np.argsort(-pga_g) if pga_g[row] < curve.minimum]
        objecting = pga_g[below][np.cumsum(costs[below]) > allowance]
        return float(np.nextafter(objecting.max(initial=0), np.inf))


def _directions(dimensions: int) -> np.ndarray:
    """Unit vectors spread evenly round a circle or, in a Fibonacci spiral, over a sphere."""
    count = _RAYS[dimensions]
    steps = np.arange(count) + 0.5
    if dimensions == 2:
        angle = 2 * np.pi * steps / count
        return np.column_stack([np.cos(angle), np.sin(angle)])
    height, angle = 1 - 2 * steps / count, np.pi * (1 + np.sqrt(5)) * steps
    radius = np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])
