"""The main job: from substations, cells and shaking to outages and costs."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..facilities.distribution import assess_distribution
from ..facilities.states import OUTCOME_STATES
from ..facilities.substation_damage import (
    ComponentModel,
    Damage,
    assess,
    inventories_of,
    values_usd,
)
from ..fragility.catalogue import Catalogue, Zone
from ..log import Log
from ..parameters import Parameters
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


@dataclass(frozen=True, eq=False)
class Scenario:
    study: Study
    settings: Settings
    damage: Damage
    trials: Trials  # drawn again on demand, for whatever needs the joint outage lengths
    summary: Summary
    restoration: Restoration

    @property
    def damaged_circuits(self) -> float:
        return float(self.study.cells.circuits @ self.restoration.distribution.damaged_share)

    @property
    def distribution_loss_usd(self) -> float:
        each_usd = self.settings.parameters.constant("circuit_repair_usd")
        return self.damaged_circuits * each_usd * self.settings.price_factor

    @property
    def repair_cost_usd(self) -> float:
        return float(self.damage.loss_usd.sum()) + self.distribution_loss_usd

    @property
    def system_loss_ratio(self) -> float:
        value_usd = self.damage.value_usd.sum()
        return float(self.damage.loss_usd.sum() / value_usd) if value_usd else 0.0


def simulate(study: Study, settings: Settings, log: Log) -> Scenario:
    catalogue = Catalogue(settings.parameters)
    log.stage(0.4, 0.5)
    inventories = inventories_of(study.substations, catalogue, log)
    value_usd = values_usd(study.substations, inventories, settings.price_factor)
    damage = assess(ComponentModel(catalogue), inventories, value_usd, study.hazard, log)
    distribution = assess_distribution(
        study.cell_pga_g, study.cells.circuits, settings.zone, catalogue
    )
    state_hours = settings.parameters.table("outage_times").set_index("state")["hours"]
    outcome_hours = state_hours.loc[OUTCOME_STATES].to_numpy(float)
    trials = Trials(damage.outcome_at_most, outcome_hours, settings.trials, settings.seed)
    log.stage(0.5, 0.8)
    summary = summarise(
        trials, load_on_sites(study.service, study.cells.customers, distribution), log
    )
    restoration = Restoration(study.service, study.cells.customers, distribution, summary.durations)
    return Scenario(study, settings, damage, trials, summary, restoration)
