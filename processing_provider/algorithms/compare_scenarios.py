from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import prepare
from ...ui.text import tr
from .. import common, define, level3
from ..base import Algorithm, Group
from ..define import RASTERS, TABLE, Parameter
from ..job import Job


class CompareScenarios(Algorithm):
    NAME = "comparescenarios"
    GROUP = Group.OUTAGE
    STYLES: ClassVar = {"SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Compare scenarios")

    def tags(self) -> list[str]:
        return tr("batch,several,compare,table,earthquakes").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to run several earthquakes on one system, and get one row for each.\n"
            "Every scenario uses the same service areas and the same seed, so each row is what "
            "the outage scenario would give."
        )

    def inputs(self) -> list[Parameter]:
        return [
            common.substations(),
            common.cells(),
            define.layers(
                "SCENARIOS",
                tr("Shaking rasters"),
                tr("One raster of peak ground acceleration for each earthquake."),
                RASTERS,
            ),
            common.method(),
            common.zone(),
            common.times(),
            *define.advanced(
                *common.substation_options(),
                *common.cell_options(),
                *common.service_options(),
                common.pga_units(),
                common.equipment(),
                common.substation_key(),
                *level3.network(),
                level3.shared_shaking(),
                *level3.crews(),
                *common.costed_simulation(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Scenario comparison"),
                tr("Customers out, customer-hours and repair cost for each earthquake."),
                TABLE,
            ),
            define.skipped(),
            define.report(),
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.hazard.units import PgaUnits
        from ...core.outage.comparison import compare
        from ...core.outage.study import read_system
        from .. import options

        times_hours, settings = options.times_hours(job), options.settings(job)
        with job.log.part(0, 0.25):
            system = read_system(options.system_inputs(job), settings.parameters, job.log)
        return compare(
            system, job["SCENARIOS"], PgaUnits(job["PGA_UNITS"]), settings, times_hours, job.log
        )
