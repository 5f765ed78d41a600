"""Curve families: the chance that shaking takes an item to a failure mode or a worse one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy.special import ndtr


class Curve(Protocol):
    @property
    def median(self) -> float: ...

    def probability(self, demand: Any) -> np.ndarray: ...


@dataclass(frozen=True)
class Lognormal:
    median: float
    beta: float

    def probability(self, demand: Any) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return ndtr(np.log(np.asarray(demand, float) / self.median) / self.beta)


@dataclass(frozen=True)
class Mode:
    name: str
    curve: Curve
    damage_factor: float  # repair cost over value
    in_service: bool


@dataclass(frozen=True)
class Fragility:
    """A class of equipment, with its exclusive failure modes listed mildest first."""

    name: str
    kind: str
    label: str
    modes: tuple[Mode, ...]
    phases: int = 1  # 3 where one item carries all three

    def exceedance(self, demand_g: Any) -> np.ndarray:
        """One row for each mode. Where curves cross, a mode is at least as likely as worse ones."""
        own = np.array([mode.curve.probability(demand_g) for mode in self.modes])
        return np.maximum.accumulate(own[::-1])[::-1]

    def mode_probabilities(self, demand_g: Any) -> np.ndarray:
        """The chance of ending in exactly each mode."""
        return -np.diff(self.exceedance(demand_g), axis=0, append=0.0)

    def failure_probability(self, demand_g: Any) -> np.ndarray:
        """The chance of being out of service."""
        out = np.array([not mode.in_service for mode in self.modes], float)
        return np.tensordot(out, self.mode_probabilities(demand_g), 1)

    def loss_ratio(self, demand_g: Any) -> np.ndarray:
        """Expected repair cost over value."""
        factors = np.array([mode.damage_factor for mode in self.modes])
        return np.tensordot(factors, self.mode_probabilities(demand_g), 1)
