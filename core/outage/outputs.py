"""The main job's outputs, by their public names."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from ..log import Log
from . import layers
from .scenario import Scenario


def scenario_outputs(
    scenario: Scenario, times_hours: Sequence[float], title: str, log: Log
) -> dict[str, Any]:
    """Numbers, and a function for each layer or file, so that only those wanted are made."""
    study, restoration = scenario.study, scenario.restoration
    areas = cache(lambda: layers.area_layer(study.substations, study.cells, study.service))
    curve = cache(lambda: layers.curve_layer(restoration, scenario.summary.band))

    def report() -> str:
        from ..reports.outage_report import outage_report  # matplotlib is slow to load

        return outage_report(scenario, curve().table, times_hours, title, log)

    return {
        "OUTAGE": lambda: layers.outage_layer(
            study.cells, study.cell_pga_g, restoration, times_hours
        ),
        "SUBSTATION_RESULTS": lambda: layers.substation_layer(scenario),
        "SERVICE_AREAS": lambda: layers.area_outage_layer(areas(), restoration, times_hours),
        "TIMELINE": lambda: layers.timeline_layer(areas(), restoration, times_hours),
        "CURVE": curve,
        "REPORT": report,
        "CUSTOMERS": float(restoration.customers.sum()),
        "CUSTOMERS_OUT": restoration.customers_out(0),
        "CUSTOMER_HOURS": restoration.customer_hours,
        "REPAIR_COST": scenario.repair_cost_usd,
    }
