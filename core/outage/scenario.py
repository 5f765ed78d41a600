"""The main job: from substations, cells and shaking to outages and costs."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import InputError
from ..facilities.distribution import assess_distribution
from ..facilities.plant_damage import NO_MODEL, PlantDamage, assess_plants
from ..facilities.substation_damage import (
    ComponentModel,
    Damage,
    assess,
    inventories_of,
    outcomes_by_residual,
    values_usd,
)
from ..facilities.whole_facility import assess_whole
from ..fragility.catalogue import Catalogue, Zone
from ..fragility.curves import Residual
from ..hazard.shared import ShakingField, Sharing
from ..inputs import fields
from ..inputs.numbers import numbers
from ..log import Log
from ..parameters import Parameters
from .crews import Dispatch, Priority, Resources
from .network.failures import line_failure_chances, supply_of
from .network.graph import Network
from .network.inferred import infer_network
from .network.layers import tell_about
from .network.supply import Supply
from .outcomes import RESIDUALS, IndependentOutcomes, Outcomes, SharedOutcomes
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
    sharing: Sharing = Sharing.NONE
    infer_feed: bool | None = None  # without lines; None leaves it to the method
    resources: Resources = field(default_factory=Resources)

    @property
    def circuit_repair_usd(self) -> float:
        return self.parameters.constant("circuit_repair_usd") * self.price_factor


@dataclass(frozen=True, eq=False)
class Scenario:
    study: Study
    settings: Settings
    damage: Damage
    trials: Trials  # drawn again on demand, for whatever needs the joint outage lengths
    summary: Summary
    restoration: Restoration
    plant_damage: PlantDamage | None
    network: Network | None

    @property
    def dependent_customer_hours(self) -> np.ndarray:
        """That wait on each substation's repair: its own customers', and those of sites beyond it."""
        own_hours = np.maximum(self.summary.durations.mean_hours - self.summary.upstream_hours, 0)
        return own_hours * self.restoration.load.customers + self.summary.downstream_customer_hours

    @property
    def damaged_circuits(self) -> float:
        return float(self.study.cells.circuits @ self.restoration.distribution.damaged_share)

    @property
    def distribution_loss_usd(self) -> float:
        return self.damaged_circuits * self.settings.circuit_repair_usd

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
    parameters = settings.parameters
    catalogue = Catalogue(parameters)
    log.stage(0.4, 0.5)
    damage, outcomes = _substation_damage(study, settings, catalogue, log)
    plant_damage = _plant_damage(study, settings, catalogue, log)
    distribution = assess_distribution(
        study.cell_pga_g, study.cells.circuits, settings.zone, catalogue
    )
    load = load_on_sites(study.service, study.cells.customers, distribution)
    network, supply = _network(study, settings), None
    if network:
        tell_about(network, study.substations, log)
        supply = supply_of(
            network,
            line_failure_chances(network, study.maps, parameters, log),
            plant_damage,
            parameters,
        )
    dispatch = _dispatch(study, settings, load.customers, supply, log)
    trials = Trials(
        outcomes,
        repair_times(settings.method, parameters),
        settings.trials,
        settings.seed,
        dispatch,
        supply,
    )
    log.stage(0.5, 0.8)
    summary = summarise(trials, load, log)
    restoration = Restoration(
        study.service,
        study.cells.customers,
        distribution,
        summary.durations,
        summary.upstream_hours,
    )
    return Scenario(study, settings, damage, trials, summary, restoration, plant_damage, network)


def _substation_damage(
    study: Study, settings: Settings, catalogue: Catalogue, log: Log
) -> tuple[Damage, Outcomes]:
    substations, hazard, model = study.substations, study.hazard, ComponentModel(catalogue)
    inventories = inventories_of(substations, catalogue, log)
    value_usd = values_usd(substations, inventories, settings.price_factor)
    whole = settings.method == Method.HAZUS
    if whole and any(design.listed or design.counts for design in substations.designs):
        log.warn("The Hazus curves take a substation whole, so its equipment sets only its value.")
    damage = (
        assess_whole(catalogue, substations, value_usd, hazard)
        if whole
        else assess(model, inventories, value_usd, hazard, log)
    )
    if not settings.sharing:
        return damage, IndependentOutcomes(damage.outcome_at_most)
    residual = _residual(study, settings.parameters, log)
    if whole:
        each = [
            assess_whole(
                catalogue, substations, value_usd, hazard, replace(residual, deviations=step)
            )
            for step in log.each(RESIDUALS)
        ]
        at_most = np.stack([one.outcome_at_most for one in each], axis=-1)
    else:
        at_most = outcomes_by_residual(model, inventories, hazard, residual, log)
    return damage, SharedOutcomes(
        at_most, ShakingField.at(substations.lonlat, settings.sharing, settings.parameters)
    )


def _residual(study: Study, parameters: Parameters, log: Log) -> Residual:
    most, own = parameters.constant("ground_motion_std"), study.hazard.std_ln
    std_ln = np.full(len(study.substations), most) if own is None else np.fmin(own, most)
    origin = "the usual one" if own is None else f"from the map's own uncertainty, at most {most:g}"
    log.note(
        f"Shaking is shared between sites. Its mean deviation in ln PGA is {std_ln.mean():.2f}, {origin}."
    )
    return Residual(std_ln, RESIDUALS, parameters.constant("usual_beta"))


def _network(study: Study, settings: Settings) -> Network | None:
    infer = (
        settings.method == Method.CALIBRATED if settings.infer_feed is None else settings.infer_feed
    )
    return study.network or (
        infer_network(study.substations, settings.parameters) if infer else None
    )


def _dispatch(
    study: Study, settings: Settings, customers: np.ndarray, supply: Supply | None, log: Log
) -> Dispatch | None:
    resources, substations = settings.resources, study.substations
    if not resources.limited:
        return None
    whole = settings.method == Method.HAZUS
    if whole and resources.spares is not None:
        raise InputError(
            "The Hazus curves know no transformers. Leave the spares blank, or choose another method."
        )
    rank = np.zeros(len(substations))
    if resources.priority == Priority.VOLTAGE:
        rank = -substations.kv
    elif resources.priority == Priority.FIELD:
        column = fields.require(
            substations.layer, "the repair priority", ["priority"], resources.priority_field, log
        )
        rank = np.nan_to_num(numbers(substations.layer, column), nan=np.inf)
    # State 2 is a trip that needs no crew, but Hazus's slight damage does.
    return Dispatch(
        resources,
        supply.customers_beyond(customers) if supply else customers,
        rank,
        1 if whole else 2,
    )


def _plant_damage(
    study: Study, settings: Settings, catalogue: Catalogue, log: Log
) -> PlantDamage | None:
    if not (study.plants and study.plant_hazard):
        return None
    whole = settings.method == Method.HAZUS
    return assess_plants(
        study.plants, study.plant_hazard, catalogue, settings.price_factor, log, whole
    )
