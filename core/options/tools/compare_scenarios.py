from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import declare, outputs
from ..general import CurveOptions, TimeOptions
from ..hazard import PgaUnitOptions
from ..outputs import LayerOutput
from ..simulation import SimulationOptions
from ..system import CellOptions, SystemOptions
from ..tool import Tool, ToolboxSection

if TYPE_CHECKING:
    from ...base.layer import Layer, Raster


@dataclass(frozen=True)
class CompareScenariosOptions(
    Tool, SystemOptions, PgaUnitOptions, SimulationOptions, TimeOptions, CurveOptions
):
    NAME = "comparescenarios"
    SECTION = ToolboxSection.OUTAGE
    TITLE = "Compare scenarios"
    TAGS = "batch,several,compare,table,earthquakes"
    HELP = (
        "Use this to run several earthquakes on one system, and get one row for each.\n"
        "Every scenario uses the same service areas and the same seed, so each row is what the "
        "outage scenario would give."
    )
    MAIN = ("substations", "cells", "scenarios", "method", "zone", "times")
    OUTPUTS = (
        LayerOutput(
            "OUTPUT",
            "Scenario comparison",
            "Customers out, customer-hours and repair cost for each earthquake.",
        ),
        outputs.SKIPPED,
        outputs.REPORT,
    )

    cells: Layer = declare.as_in(CellOptions, "cells", required=True)
    scenarios: tuple[Raster, ...] = declare.rasters(
        "Shaking rasters",
        "One raster of peak ground acceleration for each earthquake.",
        required=True,
    )
