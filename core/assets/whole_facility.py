"""The Hazus curves, which take a substation or a plant as one item."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.tables import Tables
from ..fragility.catalogue import WHOLE_SITE, Catalogue, Mix
from ..fragility.curves import Fragility, Lognormal, Residual
from ..hazard.sampling import SiteHazard
from .states import Outcome
from .substation_damage import Damage
from .substations import Substations


def structure_modes(
    fragility: Fragility,
    demand_g: np.ndarray,
    hazard: SiteHazard,
    tables: Tables,
    residual: Residual | None = None,
) -> np.ndarray:
    """The chance of exactly each damage state of a structure: shape (modes, sites).

    The state is the worse of those from shaking and from the ground. Ground failure does extensive
    damage, or complete in a fixed share of cases: the last two modes.
    """
    constant = tables.constant
    curve = Lognormal(constant("structure_ground_median_in"), constant("structure_ground_beta"))
    ground = hazard.ground_failure_chance * curve.probability(np.nan_to_num(hazard.pgd_in))
    reach = np.ones((len(fragility.modes), 1))
    reach[-1] = constant("structure_ground_complete_share")
    exceedance = 1 - (1 - fragility.exceedance(demand_g, residual)) * (1 - reach * ground)
    return -np.diff(exceedance, axis=0, append=0.0)


def facility_damage(
    catalogue: Catalogue, mix: Mix, hazard: SiteHazard, residual: Residual | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The chance of slight, moderate, extensive and complete damage, and the mean loss ratio.

    The shapes are (4, sites) and (sites,).
    """
    chances, loss_ratio = np.zeros((4, len(hazard.pga_g))), np.zeros(len(hazard.pga_g))
    for name, share in mix:
        fragility = catalogue.classes[name]
        modes = share * structure_modes(
            fragility, np.nan_to_num(hazard.pga_g), hazard, catalogue.tables, residual
        )
        chances += modes
        loss_ratio += np.array([mode.damage_factor for mode in fragility.modes]) @ modes
    return chances, loss_ratio


def assess_whole(
    catalogue: Catalogue,
    substations: Substations,
    value_usd: np.ndarray,
    hazard: SiteHazard,
    residual: Residual | None = None,
) -> Damage:
    """Each substation's damage as one item. No damage and Hazus's four states stand as states 1 to 5."""
    mixes = [
        catalogue.default_mix("substation", design.kv_class, design.zone)
        for design in substations.designs
    ]
    at_most = np.ones((len(Outcome) - 1, len(mixes)))
    loss_usd = np.zeros(len(mixes))
    for mix in dict.fromkeys(mixes):
        rows = np.flatnonzero([site_mix == mix for site_mix in mixes])
        here = residual and replace(residual, std_ln=residual.std_ln[rows])
        chances, loss_ratio = facility_damage(catalogue, mix, hazard.take(rows), here)
        exceedance = np.cumsum(chances[::-1], axis=0)[::-1]
        at_most[Outcome.STATE_1 : Outcome.STATE_5, rows] = 1 - exceedance
        loss_usd[rows] = value_usd[rows] * loss_ratio
    equipment = pd.DataFrame(
        {
            "site": np.arange(len(mixes)),
            "yard_kv": WHOLE_SITE,
            "kind": "substation",
            "count": 1,
            "damaged": 1 - at_most[Outcome.STATE_1],
            "value_usd": value_usd,
            "loss_usd": loss_usd,
        }
    )
    return Damage(at_most, value_usd, loss_usd, equipment)
