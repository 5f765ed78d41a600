"""A breaker as a column of masses that fails when any section does (Jaigirdar 5.2)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr

from ..base.errors import InputError
from .curves import FourNode, Normal

MAX_CAPACITY_G = 100.0  # as far as the curves table goes


@dataclass(frozen=True)
class Loads:
    """Named as in the table breaker_constants."""

    gravity_m_s2: float
    amplification: float
    soil_factor: float
    wind_m_s: float
    wind_pressure_kg_m3: float
    wind_share: float
    terminal_share: float
    terminal_height_m: float
    terminal_horizontal_n: float
    terminal_vertical_n: float
    terminal_arm_m: float
    load_cov: float


@dataclass(frozen=True)
class Section:
    """A cross-section of the column, with bending moments in N m.

    The moments are those of the load combination, with their shares applied.
    """

    name: str
    height_m: float
    quake_nm_per_g: float
    wind_nm: float
    terminal_nm: float
    impact_nm: float
    failure_nm: float  # the maker's minimum
    strength_nm: Normal
    load_cov: float

    def moment_nm(self, pga_g: Any) -> np.ndarray:
        """The combined bending moment at a PGA (Jaigirdar, equations 5.2.1 to 5.2.4)."""
        steady_nm = self.wind_nm + self.terminal_nm + self.impact_nm
        return steady_nm + self.quake_nm_per_g * np.asarray(pga_g, float)

    def reliability_index(self, pga_g: Any) -> np.ndarray:
        """Mean strength less mean moment, over the standard deviation of that difference."""
        mean_nm, moment_nm = self.strength_nm.median, self.moment_nm(pga_g)
        deviation_nm = np.hypot(self.strength_nm.cov * mean_nm, self.load_cov * moment_nm)
        return (mean_nm - moment_nm) / deviation_nm

    def probability(self, pga_g: Any) -> np.ndarray:
        return ndtr(-self.reliability_index(pga_g))


@dataclass(frozen=True)
class Structure:
    """Sections in series, which fail independently."""

    name: str
    sections: tuple[Section, ...]

    @property
    def median(self) -> float:
        """The PGA in g at which the breaker fails with a chance of one half."""
        return self._pga_g(0.5)

    def probability(self, demand: Any) -> np.ndarray:
        """The chance that any section fails, at a PGA in g."""
        # In logarithms, so that very small probabilities are not rounded to zero.
        survival = [log_ndtr(section.reliability_index(demand)) for section in self.sections]
        return np.abs(np.expm1(np.sum(survival, axis=0)))

    def weakest(self, pga_g: float) -> Section:
        return min(self.sections, key=lambda section: float(section.reliability_index(pga_g)))

    def four_node(self) -> FourNode:
        """The catalogue's curve that agrees at the median and one deviation either side."""
        return FourNode(0.0, self._pga_g(ndtr(-1)), self.median, self._pga_g(ndtr(1)))

    def _pga_g(self, probability: float) -> float:
        if self.probability(0.0) >= probability:
            raise InputError(
                f"{self.name}: the section under '{self.weakest(0.0).name}' is likely to fail "
                "without an earthquake. Check the loads, and that failure_nm is in N m, not kN m."
            )
        if self.probability(MAX_CAPACITY_G) <= probability:
            raise InputError(
                f"{self.name}: the breaker may withstand {MAX_CAPACITY_G:g} g. Check that masses "
                "are in kg, heights in m and failure_nm in N m."
            )
        return brentq(lambda pga_g: self.probability(pga_g) - probability, 0, MAX_CAPACITY_G)


def structure_of(
    name: str, parts: pd.DataFrame, loads: Loads, cov: float, deviations: float
) -> Structure:
    """Work out the moments at each section, which carries every part whose centre is above it.

    Strength is normal, with the stated failure moment `deviations` standard deviations below its
    mean.
    """
    response_m_s2_per_g = loads.gravity_m_s2 * loads.amplification * loads.soil_factor
    wind_n = loads.wind_pressure_kg_m3 * loads.wind_m_s**2 * parts["area_m2"] * parts["drag"]
    sections = []
    for row in parts[parts["section_m"].notna()].to_dict("records"):
        arms_m = (parts["centre_m"] - row["section_m"]).clip(lower=0)
        below_terminal_m = loads.terminal_height_m - row["section_m"]
        terminal_nm = (
            loads.terminal_horizontal_n * below_terminal_m
            + loads.terminal_vertical_n * loads.terminal_arm_m
        )
        section = Section(
            name=row["part"],
            height_m=row["section_m"],
            quake_nm_per_g=response_m_s2_per_g * float(parts["mass_kg"] @ arms_m),
            wind_nm=loads.wind_share * float(wind_n @ arms_m),
            terminal_nm=loads.terminal_share * terminal_nm if below_terminal_m >= 0 else 0.0,
            impact_nm=row["impact_nm"],
            failure_nm=row["failure_nm"],
            strength_nm=Normal.from_rating(row["failure_nm"], cov, deviations),
            load_cov=loads.load_cov,
        )
        sections.append(section)
    return Structure(name, tuple(sections))
