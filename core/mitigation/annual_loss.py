"""Expected losses a year, for each substation and for the system."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..assets.distribution import circuit_repair_usd
from ..assets.substation_damage import (
    ComponentModel,
    inventories_of,
    sites_by_inventory,
    values_usd,
)
from ..base.errors import InputError
from ..base.layer import Raster
from ..base.log import Log
from ..fragility.catalogue import Catalogue
from ..hazard.bands import event_name
from ..hazard.long_term import LongTermHazard, RatedScenario, site_curves
from ..options.hazard import HazardMaps
from ..options.simulation import Feed
from ..options.tools.annual_loss import AnnualLossOptions
from ..outage.methods import METHODS
from ..outage.scenario import simulate
from ..outage.study import System, shake
from .exposure import NO_FEED, CurveExposure, interruption_usd_per_hour


@dataclass(frozen=True, eq=False)
class AnnualLoss:
    system: System
    value_usd: np.ndarray
    repair_usd: np.ndarray  # of each substation and its distribution circuits
    customer_hours: np.ndarray
    interruption_usd: np.ndarray
    events: pd.DataFrame | None  # only scenarios tell what happens at once

    @property
    def numbers(self) -> dict[str, float]:
        return {
            "REPAIR_COST": float(self.repair_usd.sum()),
            "CUSTOMER_HOURS": float(self.customer_hours.sum()),
            "INTERRUPTION_COST": float(self.interruption_usd.sum()),
        }


def require_one_kind(hazard: LongTermHazard, others: str = "") -> None:
    if hazard.kinds_given != 1:
        raise InputError(
            f"Give exactly one kind of hazard: {others}hazard curves, maps at several return "
            "periods, or scenarios with their annual rates."
        )


def event_losses(system: System, pga: Raster, options: AnnualLossOptions, log: Log) -> np.ndarray:
    """Two rows, repair cost in dollars and customer-hours, with a column for each substation."""
    maps = HazardMaps(pga=pga, pga_units=options.pga_units, may_miss=True)
    scenario = simulate(shake(system, maps, log), options, log)
    restoration = scenario.restoration
    circuits = system.service.to_sites(
        system.cells.circuits * restoration.distribution.damaged_share
    )
    return np.array(
        [
            scenario.damage.loss_usd
            + circuits * circuit_repair_usd(system.tables, options.price_factor),
            restoration.site_customer_hours,
        ]
    )


def from_events(
    system: System,
    scenarios: Sequence[RatedScenario],
    losses: Iterable[np.ndarray],
    options: AnnualLossOptions,
    log: Log,
) -> AnnualLoss:
    """`losses` are those of `event_losses`, in the order of the scenarios."""
    price_usd = interruption_usd_per_hour(system, options.usd_per_hour, options, log)
    if system.plants:
        log.warn(
            "Plants serve only as sources of the network. Their repairs are not in the annual loss."
        )
    annual, rows = np.zeros((2, len(system.substations))), []
    for scenario, loss in zip(scenarios, losses):
        annual += scenario.annual_rate * loss
        rows.append(
            (event_name(scenario.pga), scenario.annual_rate, *loss.sum(axis=1), loss[1] @ price_usd)
        )
    if not any(row[2] for row in rows):
        log.warn("No scenario damages anything. Check that the rasters cover the substations.")
    events = pd.DataFrame(
        rows, columns=["scenario", "rate", "loss_usd", "cust_hours", "outage_usd"]
    )
    inventories = inventories_of(system.substations, Catalogue(system.tables), log)
    value_usd = values_usd(system.substations, inventories, options.price_factor)
    return AnnualLoss(system, value_usd, annual[0], annual[1], annual[1] * price_usd, events)


def from_curves(
    system: System, hazard: LongTermHazard, options: AnnualLossOptions, log: Log
) -> AnnualLoss:
    """Each site's exact mean loss at each level of shaking, weighed by that level's annual rate."""
    method = METHODS[options.method]
    joins_sites = system.network or system.plants or options.feed is Feed.INFERRED
    if joins_sites or options.limits_repairs or not method.knows_equipment:
        raise InputError(
            "Lines, feeds, plants, crews and the Hazus method need scenarios: a hazard curve knows "
            "one site at a time."
        )
    if method.infers_feed:
        log.warn(NO_FEED)
    model = ComponentModel(Catalogue(system.tables))
    exposure = CurveExposure(
        system, site_curves(hazard, system.substations.lonlat, log), model, options, log
    )
    inventories = inventories_of(system.substations, model.catalogue, log)
    value_usd = values_usd(system.substations, inventories, options.price_factor)
    ratio, hours = np.zeros((2, len(inventories)))
    log.stage(0.4, 0.8)
    for inventory, rows in log.track(list(sites_by_inventory(inventories))):
        ratio[rows], hours[rows] = exposure.annual_losses(inventory, rows)
    repair_usd = ratio * value_usd + exposure.damaged_circuits * circuit_repair_usd(
        system.tables, options.price_factor
    )
    price_usd = interruption_usd_per_hour(system, options.usd_per_hour, options, log)
    return AnnualLoss(system, value_usd, repair_usd, hours, hours * price_usd, None)
