"""Several earthquakes on one system."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..hazard.bands import event_name
from ..hazard.raster import Raster
from ..hazard.sampling import HazardMaps
from ..hazard.units import PgaUnits
from ..layer import Layer
from ..log import Log
from . import layers
from .scenario import Settings, simulate
from .study import System, shake


def compare(
    system: System,
    earthquakes: Sequence[Raster],
    units: PgaUnits,
    settings: Settings,
    times_hours: Sequence[float],
    log: Log,
) -> dict[str, Any]:
    rows, curves = [], []
    for number, pga in enumerate(earthquakes):
        with log.part(0.1 + 0.75 * number / len(earthquakes), 0.75 / len(earthquakes)):
            scenario = simulate(shake(system, HazardMaps(pga, units), log), settings, log)
        rows.append(layers.summary_row(scenario, times_hours, event_name(pga)))
        curves.append(layers.curve_layer(scenario.restoration).table)

    def report() -> str:
        from ..reports.comparison_report import comparison_report

        return comparison_report(rows, curves, log)

    return {"OUTPUT": Layer.of("Scenario comparison", rows), "REPORT": report}
