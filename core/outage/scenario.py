"""The main job: from substations, cells and shaking to outages and costs."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..facilities.distribution import assess_distribution
from ..facilities.plant_damage import NO_MODEL, PlantDamage, assess_plants
from ..facilities.substation_damage import (
    ComponentModel,
    Damage,
    assess,
    inventories_of,
    values_usd,
)
from ..facilities.whole_facility import assess_whole
from ..fragility.catalogue import Catalogue, Zone
from ..log import Log
from ..parameters import Parameters
from .repair_times import Method, repair_times
from .restoration import Restoration, load_on_sites
from .study import Study
from .summary import Summary, summarise
from .trials import Trials


@dataclass(frozen=True)
class Settings:
    zone: Zone = Zone.SEISMIC
    trials: int = 10_000
    seed: int = 1994
    price_factor: float = 1.0
    parameters: Parameters = field(default_factory=Parameters)
    method: Method = Method.PUBLISHED


@dataclass(frozen=True, eq=False)
class Scenario:
    study: Study
    settings: Settings
    damage: Damage
    trials: Trials  # drawn again on demand, for whatever needs the joint outage lengths
    summary: Summary
    restoration: Restoration
    plant_damage: PlantDamage | None

    @property
    def damaged_circuits(self) -> float:
        return float(self.study.cells.circuits @ self.restoration.distribution.damaged_share)

    @property
    def distribution_loss_usd(self) -> float:
        each_usd = self.settings.parameters.constant("circuit_repair_usd")
        return self.damaged_circuits * each_usd * self.settings.price_factor

    @property
    def plant_loss_usd(self) -> float:
        return self.plant_damage.total_loss_usd if self.plant_damage else 0.0

    @property
    def repair_cost_usd(self) -> float:
        return float(self.damage.loss_usd.sum()) + self.plant_loss_usd + self.distribution_loss_usd

    @property
    def system_loss_ratio(self) -> float:
        """Of generation and transmission, without the plants that are not assessed."""
        value_usd, plants = self.damage.value_usd.sum(), self.plant_damage
        if plants:
            value_usd += plants.value_usd[plants.model != NO_MODEL].sum()
        return (
            float((self.damage.loss_usd.sum() + self.plant_loss_usd) / value_usd)
            if value_usd
            else 0.0
        )


def simulate(study: Study, settings: Settings, log: Log) -> Scenario:
    catalogue = Catalogue(settings.parameters)
    log.stage(0.4, 0.5)
    damage = _substation_damage(study, settings, catalogue, log)
    plant_damage = _plant_damage(study, settings, catalogue, log)
    distribution = assess_distribution(
        study.cell_pga_g, study.cells.circuits, settings.zone, catalogue
    )
    repair = repair_times(settings.method, settings.parameters)
    trials = Trials(damage.outcome_at_most, repair, settings.trials, settings.seed)
    log.stage(0.5, 0.8)
    summary = summarise(
        trials, load_on_sites(study.service, study.cells.customers, distribution), log
    )
    restoration = Restoration(study.service, study.cells.customers, distribution, summary.durations)
    return Scenario(study, settings, damage, trials, summary, restoration, plant_damage)


def _substation_damage(study: Study, settings: Settings, catalogue: Catalogue, log: Log) -> Damage:
    inventories = inventories_of(study.substations, catalogue, log)
    value_usd = values_usd(study.substations, inventories, settings.price_factor)
    if settings.method != Method.HAZUS:
        return assess(ComponentModel(catalogue), inventories, value_usd, study.hazard, log)
    if any(design.listed or design.counts for design in study.substations.designs):
        log.warn("The Hazus curves take a substation whole, so its equipment sets only its value.")
    return assess_whole(catalogue, study.substations, value_usd, study.hazard)


def _plant_damage(
    study: Study, settings: Settings, catalogue: Catalogue, log: Log
) -> PlantDamage | None:
    if not (study.plants and study.plant_hazard):
        return None
    whole = settings.method == Method.HAZUS
    return assess_plants(
        study.plants, study.plant_hazard, catalogue, settings.price_factor, log, whole
    )
