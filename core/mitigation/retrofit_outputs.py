"""A retrofit plan as layers, tables and numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ..inputs import fields
from ..layer import Layer
from ..log import Log
from ..outage import layers
from ..outage.restoration import Restoration
from ..outage.scenario import Settings, simulate
from .measures import MEASURES, Package
from .retrofit import Plan, changed_groups, retrofitted

_AMOUNTS = ["cost_usd", "saved_usd", "saved_hrs", "benefit"]


def in_words(package: Package) -> str | None:
    return "; ".join(MEASURES[measure] for measure in package) or None


def _amounts(rows: pd.DataFrame) -> dict[str, np.ndarray]:
    ratio = rows["benefit"] / rows["cost_usd"].where(rows["cost_usd"] > 0)
    return {**{name: rows[name].to_numpy() for name in _AMOUNTS}, "bcr": ratio.to_numpy()}


def plan_layer(plan: Plan) -> Layer:
    packages = [in_words(package) for package in plan.chosen["package"]]
    return layers.served_substation_layer(plan.system).with_columns(
        {"retrofit": packages, **_amounts(plan.chosen)}
    )


def measure_layer(plan: Plan) -> Layer:
    """Each measure by itself, best value first."""
    rows = plan.choices[plan.choices["package"].map(len) == 1]
    substations, site = plan.system.substations, rows["site"].to_numpy()
    planned = plan.chosen["package"].tolist()
    table = pd.DataFrame(
        {
            "site_id": substations.ids[site],
            "site_name": np.array(fields.names(substations.layer), dtype=object)[site],
            "measure": [in_words(package) for package in rows["package"]],
            **_amounts(rows),
            "in_plan": [
                int(package[0] in planned[each]) for each, package in zip(site, rows["package"])
            ],
        }
    )
    return Layer.of("Retrofit measures", table.sort_values("bcr", ascending=False, kind="stable"))


def equipment_layer(plan: Plan) -> Layer:
    """The equipment list that gives the main job the retrofitted system."""
    substations = plan.system.substations
    rows = [
        (
            site_id,
            name,
            group.yard_kv or None,
            group.kind,
            ";".join(f"{each}:{share:.10f}".rstrip("0").rstrip(".") for each, share in group.mix),
            group.count,
            group.phases,
        )
        for site, (site_id, name) in enumerate(
            zip(substations.ids.tolist(), fields.names(substations.layer))
        )
        for group in changed_groups(plan, site)
    ]
    columns = ["site_id", "site_name", "yard", "kind", "class", "count", "phases"]
    return Layer.of("Retrofitted equipment", pd.DataFrame(rows, columns=columns, dtype=object))


def plan_outputs(
    plan: Plan, settings: Settings, times_hours: Sequence[float], title: str, log: Log
) -> dict[str, Any]:
    @cache
    def restoration(after: bool) -> Restoration | None:
        if plan.study is None:
            return None
        # The same trials before and after, and without a feed, as in the plan's own figures.
        return simulate(
            retrofitted(plan, plan.study) if after else plan.study,
            replace(settings, infer_feed=False),
            log,
        ).restoration

    def outage(after: bool) -> Layer | None:
        found = restoration(after)
        return (
            layers.outage_layer(plan.system, plan.study.cell_pga_g, found, times_hours)
            if plan.study and found
            else None
        )

    def report() -> str:
        from ..reports.retrofit_report import retrofit_report

        curves = [
            layers.curve_layer(found).table
            for after in (False, True)
            if (found := restoration(after))
        ]
        return retrofit_report(
            plan, plan_layer(plan).table, measure_layer(plan).table, curves, title, log
        )

    totals = plan.chosen[_AMOUNTS].sum().tolist()
    return {
        "OUTPUT": lambda: plan_layer(plan),
        "MEASURE_RESULTS": lambda: measure_layer(plan),
        "BUDGET_CURVE": lambda: Layer.of("Benefit against budget", plan.budget_curve),
        "RETROFITTED_EQUIPMENT": lambda: equipment_layer(plan),
        "OUTAGE_BEFORE": lambda: outage(False),
        "OUTAGE_AFTER": lambda: outage(True),
        "REPORT": report,
        **dict(zip(("COST", "AVOIDED_REPAIR_COST", "AVOIDED_CUSTOMER_HOURS", "BENEFIT"), totals)),
    }
