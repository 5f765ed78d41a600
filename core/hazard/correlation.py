"""Shaking that strays from the map together at nearby sites (Jayaram and Baker 2009)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base import geometry
from ..base.tables import Tables
from ..options.simulation import Sharing

_WAVES = 1024
_SITES_AT_ONCE = 1024


@dataclass(frozen=True, eq=False)
class ShakingField:
    """Standard normal residuals: one term for the event, and a field with correlation exp(-3 h / b).

    The field is a sum of random waves, so its cost grows only in step with the sites. Each site's
    residual is exactly normal, and the correlation is right on average over the waves, which are
    drawn anew for each block of trials.
    """

    position_km: np.ndarray
    range_km: float
    between_share: float  # of the variance

    @classmethod
    def at(cls, lonlat: np.ndarray, sharing: Sharing, tables: Tables) -> ShakingField:
        """The field over these sites, with the range b that suits their soils."""
        constant = tables.constant
        vectors = geometry.unit_vectors(lonlat)
        between, within = constant("between_event_std") ** 2, constant("within_event_std") ** 2
        soils = "clustered" if sharing == Sharing.CLUSTERED_SOILS else "varied"
        position_km = geometry.EARTH_RADIUS_KM * (vectors - vectors.mean(axis=0))
        return cls(position_km, constant(f"{soils}_soils_range_km"), between / (between + within))

    def draw(
        self, trials: int, generator: np.random.Generator, check: Callable[[], None]
    ) -> np.ndarray:
        """Correlated standard normal residuals of ln PGA, shape (sites, trials)."""
        # The spectrum of an exponential correlation is a Cauchy distribution.
        per_km = generator.standard_normal((3, _WAVES)) / np.abs(generator.standard_normal(_WAVES))
        per_km *= 3 / self.range_km
        amplitudes = generator.standard_normal((2 * _WAVES, trials), np.float32)
        within = np.empty((len(self.position_km), trials))
        for start in range(0, len(within), _SITES_AT_ONCE):
            check()
            sites = slice(start, start + _SITES_AT_ONCE)
            phase = (self.position_km[sites] @ per_km).astype(np.float32)
            within[sites] = np.hstack([np.cos(phase), np.sin(phase)]) @ amplitudes
        between = generator.standard_normal(trials)
        return (
            np.sqrt((1 - self.between_share) / _WAVES) * within
            + np.sqrt(self.between_share) * between
        )
