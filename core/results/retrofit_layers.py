"""A retrofit plan as layers and tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..base.layer import Layer
from ..columns import fields
from ..mitigation.measures import MEASURES, Package
from ..mitigation.retrofit import Plan, groups_to_list
from . import outage_layers as layers

_AMOUNTS = ["cost_usd", "saved_usd", "saved_hrs", "benefit"]


def in_words(package: Package) -> str | None:
    return "; ".join(MEASURES[measure] for measure in package) or None


def _amounts(rows: pd.DataFrame) -> dict[str, np.ndarray]:
    ratio = rows["benefit"] / rows["cost_usd"].where(rows["cost_usd"] > 0)
    return {**{name: rows[name].to_numpy() for name in _AMOUNTS}, "bcr": ratio.to_numpy()}


def plan_layer(plan: Plan) -> Layer:
    """The substations, with the work chosen at each, its cost and its benefit."""
    packages = [in_words(package) for package in plan.chosen["package"]]
    return layers.served_substation_layer(plan.system).with_columns(
        {"retrofit": packages, **_amounts(plan.chosen)}
    )


def measure_layer(plan: Plan) -> Layer:
    """Each measure by itself, best value first."""
    rows = plan.choices[plan.choices["package"].map(len) == 1]
    substations, sites = plan.system.substations, rows["site"].to_numpy()
    planned = plan.chosen["package"].tolist()
    table = pd.DataFrame(
        {
            "site_id": substations.ids[sites],
            "site_name": np.array(fields.names(substations.layer), dtype=object)[sites],
            "measure": [in_words(package) for package in rows["package"]],
            **_amounts(rows),
            "in_plan": [
                int(measure in planned[site]) for site, (measure,) in zip(sites, rows["package"])
            ],
        }
    )
    return Layer.of("Retrofit measures", table.sort_values("bcr", ascending=False, kind="stable"))


def equipment_layer(plan: Plan) -> Layer:
    """The equipment list that gives the outage scenario the retrofitted system."""
    substations = plan.system.substations
    ids, names = substations.ids.tolist(), fields.names(substations.layer)
    rows = []
    for site, (site_id, name) in enumerate(zip(ids, names)):
        for group in groups_to_list(plan, site):
            mix = ";".join(
                f"{curve}:{share:.10f}".rstrip("0").rstrip(".") for curve, share in group.mix
            )
            yard_kv = group.yard_kv or None
            rows.append((site_id, name, yard_kv, group.kind, mix, group.count, group.phases))
    columns = ["site_id", "site_name", "yard", "kind", "class", "count", "phases"]
    return Layer.of("Retrofitted equipment", pd.DataFrame(rows, columns=columns, dtype=object))
