"""Expected losses a year, for each substation and for the system."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import InputError
from ..facilities.substation_damage import ComponentModel, alike, inventories_of, values_usd
from ..fragility.catalogue import Catalogue
from ..hazard.bands import event_name
from ..hazard.long_term import LongTermHazard, RatedScenario, site_curves
from ..hazard.raster import Raster
from ..hazard.sampling import HazardMaps
from ..hazard.units import PgaUnits
from ..layer import Layer
from ..log import Log
from ..outage import layers
from ..outage.repair_times import Method
from ..outage.scenario import Settings, simulate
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


def event_losses(
    system: System, pga: Raster, units: PgaUnits, settings: Settings, log: Log
) -> np.ndarray:
    """Repair cost and customer-hours by substation, in one earthquake."""
    scenario = simulate(shake(system, HazardMaps(pga, units, may_miss=True), log), settings, log)
    restoration = scenario.restoration
    circuits = system.service.to_sites(
        system.cells.circuits * restoration.distribution.damaged_share
    )
    return np.array(
        [
            scenario.damage.loss_usd + circuits * settings.circuit_repair_usd,
            restoration.site_customer_hours,
        ]
    )


def from_events(
    system: System,
    scenarios: Sequence[RatedScenario],
    losses: Iterable[np.ndarray],
    settings: Settings,
    usd_per_hour: float | None,
    log: Log,
) -> AnnualLoss:
    """`losses` are those of `event_losses`, in the order of the scenarios."""
    price_usd = interruption_usd_per_hour(system, usd_per_hour, settings, log)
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
    inventories = inventories_of(system.substations, Catalogue(settings.parameters), log)
    value_usd = values_usd(system.substations, inventories, settings.price_factor)
    return AnnualLoss(system, value_usd, annual[0], annual[1], annual[1] * price_usd, events)


def annual_loss(
    system: System, hazard: LongTermHazard, settings: Settings, usd_per_hour: float | None, log: Log
) -> AnnualLoss:
    require_one_kind(hazard)
    if hazard.scenarios:

        def each_loss() -> Iterable[np.ndarray]:
            for number, scenario in enumerate(hazard.scenarios):
                with log.part(
                    0.2 + 0.6 * number / len(hazard.scenarios), 0.6 / len(hazard.scenarios)
                ):
                    loss = event_losses(system, scenario.pga, hazard.units, settings, log)
                yield loss

        return from_events(system, hazard.scenarios, each_loss(), settings, usd_per_hour, log)
    if (
        settings.method == Method.HAZUS
        or system.network
        or system.plants
        or settings.infer_feed
        or settings.resources.limited
    ):
        raise InputError(
            "Lines, feeds, plants, crews and the Hazus method need scenarios: a hazard curve knows "
            "one site at a time."
        )
    if settings.method == Method.CALIBRATED:
        log.warn(NO_FEED)
    model = ComponentModel(Catalogue(settings.parameters))
    exposure = CurveExposure(
        system, site_curves(hazard, system.substations.lonlat, log), model, settings, log
    )
    inventories = inventories_of(system.substations, model.catalogue, log)
    value_usd = values_usd(system.substations, inventories, settings.price_factor)
    ratio, hours = np.zeros((2, len(inventories)))
    log.stage(0.4, 0.8)
    for inventory, rows in log.track(list(alike(inventories))):
        ratio[rows], hours[rows] = exposure.a_year(inventory, rows)
    repair_usd = ratio * value_usd + exposure.damaged_circuits * settings.circuit_repair_usd
    price_usd = interruption_usd_per_hour(system, usd_per_hour, settings, log)
    return AnnualLoss(system, value_usd, repair_usd, hours, hours * price_usd, None)


def loss_layer(loss: AnnualLoss) -> Layer:
    return layers.served_substation_layer(loss.system).with_columns(
        {
            "value_usd": loss.value_usd,
            "eal_usd": loss.repair_usd,
            "eal_hours": loss.customer_hours,
            "outage_usd": loss.interruption_usd,
            "total_usd": loss.repair_usd + loss.interruption_usd,
        }
    )


def exceedance_layer(loss: AnnualLoss) -> Layer | None:
    """Each scenario, with how often a year its cost and its customer-hours are reached or passed."""
    if loss.events is None:
        return None
    events = loss.events.copy()
    for column, name in (("loss_usd", "rate_usd"), ("cust_hours", "rate_hours")):
        at_least = events.groupby(column)["rate"].sum()[::-1].cumsum()
        events[name] = at_least.loc[events[column]].to_numpy()
    return Layer.of("Exceedance", events.sort_values("loss_usd", ascending=False, kind="stable"))
