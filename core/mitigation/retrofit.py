"""What each retrofit is worth, and which to buy. Every figure is exact, so no noise decides a rank."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..errors import InputError
from ..facilities.inventory import Group, Inventory
from ..facilities.substation_damage import ComponentModel, alike, inventories_of, values_usd
from ..fragility.catalogue import Catalogue
from ..hazard.long_term import LongTermHazard, site_curves
from ..hazard.sampling import HazardMaps
from ..log import Log
from ..outage.repair_times import Method
from ..outage.scenario import Settings
from ..outage.study import Study, System, shake
from .annual_loss import require_one_kind
from .budget import best_plan, upgrades
from .exposure import NO_FEED, CurveExposure, Exposure, ScenarioExposure, interruption_usd_per_hour
from .measures import MEASURES, Measures, Package


@dataclass(frozen=True)
class PlanOptions:
    budget_usd: float = 1e6
    discount_rate: float = 0.03
    life_years: float = 40.0
    scenario_return_years: float = 100.0
    usd_per_hour: float | None = None
    only_worthwhile: bool = False
    allowed: Package = tuple(MEASURES)

    @property
    def present_years(self) -> float:
        """What a dollar at the end of each year of the life is worth today."""
        rate = self.discount_rate
        return (1 - (1 + rate) ** -self.life_years) / rate if rate else self.life_years


@dataclass(frozen=True, eq=False)
class Plan:
    """Amounts saved are those of one earthquake if `per_event`, else of one year."""

    system: System
    study: Study | None  # the earthquake to map
    per_event: bool
    options: PlanOptions
    measures: Measures
    choices: pd.DataFrame  # site, package, cost_usd, saved_usd, saved_hrs, benefit
    chosen: pd.DataFrame  # one of those rows for each site
    budget_curve: pd.DataFrame
    before: list[Inventory]
    after: list[Inventory]


def plan_retrofits(
    system: System,
    maps: HazardMaps,
    hazard: LongTermHazard,
    settings: Settings,
    options: PlanOptions,
    log: Log,
) -> Plan:
    """With annual hazard, a PGA map is used only to draw the outage before and after."""
    if settings.method == Method.HAZUS:
        raise InputError("The Hazus curves know no equipment to retrofit. Choose another method.")
    study = shake(system, maps, log) if maps.pga else None
    per_event = study is not None and not hazard.kinds_given
    if maps.pgd and not per_event:
        log.warn(
            "Ground deformation belongs to one earthquake, so the benefits over the years leave it out."
        )
    if settings.method == Method.CALIBRATED:
        log.warn(NO_FEED)
    model = ComponentModel(Catalogue(settings.parameters))
    exposure = (
        ScenarioExposure([(study, 1.0)], model, settings)
        if study and per_event
        else _over_the_years(system, hazard, model, settings, log)
    )
    measures = Measures(model.catalogue, settings.price_factor)
    before = inventories_of(system.substations, model.catalogue, log)
    choices = _evaluate(
        before,
        values_usd(system.substations, before, settings.price_factor),
        exposure,
        measures,
        options.allowed,
        log,
    )
    price_usd = interruption_usd_per_hour(system, options.usd_per_hour, settings, log)[
        choices["site"]
    ]
    years = options.present_years / (options.scenario_return_years if per_event else 1)
    choices["benefit"] = years * (choices["saved_usd"] + choices["saved_hrs"] * price_usd)
    starts = np.searchsorted(choices["site"], np.arange(len(before)))
    cost, benefit = (
        np.split(choices[name].to_numpy(), starts[1:]) for name in ("cost_usd", "benefit")
    )
    gain = (
        [each - price for each, price in zip(benefit, cost)] if options.only_worthwhile else benefit
    )
    picks = best_plan(list(zip(cost, gain)), options.budget_usd, log)
    chosen = choices.iloc[starts + picks].reset_index(drop=True)
    curve = np.vstack([[0, 0], np.cumsum(upgrades(list(zip(cost, benefit)))[:, 1:], axis=0)])
    after = [
        measures.apply(inventory, package)[0]
        for inventory, package in zip(log.each(before), chosen["package"])
    ]
    if measures.costs["placeholder"].any():
        log.warn(
            "Unit costs marked as placeholders are not quotes. Give your own before you decide anything."
        )
    return Plan(
        system,
        study,
        per_event,
        options,
        measures,
        choices,
        chosen,
        pd.DataFrame(curve, columns=["budget_usd", "benefit"]),
        before,
        after,
    )


def _over_the_years(
    system: System, hazard: LongTermHazard, model: ComponentModel, settings: Settings, log: Log
) -> Exposure:
    require_one_kind(hazard, "a PGA raster, ")
    if not hazard.scenarios:
        return CurveExposure(
            system, site_curves(hazard, system.substations.lonlat, log), model, settings, log
        )
    studies = [
        (shake(system, HazardMaps(each.pga, hazard.units, may_miss=True), log), each.annual_rate)
        for each in hazard.scenarios
    ]
    return ScenarioExposure(studies, model, settings)


def _evaluate(
    inventories: list[Inventory],
    value_usd: np.ndarray,
    exposure: Exposure,
    measures: Measures,
    allowed: Package,
    log: Log,
) -> pd.DataFrame:
    """Each package is worked out whole, as measures at one site overlap."""
    found = []
    log.stage(0.4, 0.7)
    for inventory, rows in log.track(list(alike(inventories))):
        ratio, hours = exposure.a_year(inventory, rows)
        for package in log.each(measures.packages(inventory, allowed)):
            changed, cost_usd = measures.apply(inventory, package)
            new_ratio, new_hours = exposure.a_year(changed, rows)
            saved = {
                "saved_usd": (ratio - new_ratio) * value_usd[rows],
                "saved_hrs": hours - new_hours,
            }
            found.append(
                pd.DataFrame(
                    {"site": rows, "package": [package] * len(rows), "cost_usd": cost_usd, **saved}
                )
            )
    return pd.concat(found).sort_values("site", kind="stable", ignore_index=True)


def retrofitted(plan: Plan, study: Study) -> Study:
    designs = [
        replace(design, listed=changed_groups(plan, site))
        for site, design in enumerate(study.substations.designs)
    ]
    return replace(study, substations=replace(study.substations, designs=designs))


def changed_groups(plan: Plan, site: int) -> tuple[Group, ...]:
    """What an equipment list must hold for a site: whatever changed, and all that it held before."""
    listed = plan.system.substations.designs[site].listed
    kinds = {
        (group.yard_kv, group.kind)
        for group in (*set(plan.after[site].groups) - set(plan.before[site].groups), *listed)
    }
    groups = [group for group in plan.after[site].groups if (group.yard_kv, group.kind) in kinds]
    return (
        *(replace(group, item_share=0.0) for group in groups),
        *(group for group in listed if not group.count),
    )
