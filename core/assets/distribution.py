"""Damage to distribution circuits, and their repair (Eidinger and Ostrom 8.1.6.5, 8.1.7.2)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.tables import Tables
from ..fragility.catalogue import WHOLE_SITE, Catalogue
from ..options.system import Zone


@dataclass(frozen=True, eq=False)
class Distribution:
    """The expected damage to the distribution circuits, and the time to repair them all."""

    damaged_share: np.ndarray  # of each cell's circuits, shape (cells,)
    repair_hours: float  # circuits come back evenly over this time

    def unrepaired(self, hours: Any) -> np.ndarray:
        """The share of the damaged circuits that is still out, `hours` after the earthquake."""
        return np.clip(1 - np.asarray(hours) / self.repair_hours, 0, 1)

    def mean_hours_beyond(self, hours: Any) -> np.ndarray:
        """The integral of `unrepaired` beyond `hours`: a damaged circuit's mean further outage."""
        return self.unrepaired(hours) ** 2 * (self.repair_hours / 2)


def assess_distribution(
    pga_g: np.ndarray, circuits: np.ndarray, zone: Zone, catalogue: Catalogue
) -> Distribution:
    """Each cell's damaged share of circuits at its PGA. Both arrays have shape (cells,).

    The repair time follows from the damaged share of all the circuits in the shaken area.
    """
    tables = catalogue.tables
    pga_g = np.nan_to_num(pga_g)
    mix = catalogue.default_mix("circuit", WHOLE_SITE, zone)
    damaged = catalogue.failure_probability(mix, pga_g)
    # Cells that were barely shaken must not dilute the share and so shorten the repair.
    shaken_circuits = circuits * (pga_g >= tables.constant("shaken_area_pga_g"))
    overall_share = (
        shaken_circuits @ damaged / shaken_circuits.sum() if shaken_circuits.any() else 0.0
    )
    return Distribution(damaged, repair_hours_at(overall_share, tables))


def repair_hours_at(damaged_share: float, tables: Tables) -> float:
    """The hours to repair all circuits when this share is damaged (Eidinger and Ostrom 8.1.7.2)."""
    steps = tables.table("circuit_repair").sort_values("from_frac")
    return float(steps["fix_hours"][steps["from_frac"] <= damaged_share].iloc[-1])


def circuit_repair_usd(tables: Tables, price_factor: float) -> float:
    """The cost of mending one damaged circuit."""
    return tables.constant("circuit_repair_usd") * price_factor
