from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import outage, prepare
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import POINTS, POLYGONS, Parameter
from ..job import Job


class OutageMap(Algorithm):
    NAME = "outagemap"
    GROUP = Group.OUTAGE
    STYLES: ClassVar = {
        "SKIPPED": prepare.style_skipped,
        "SERVICE_AREAS": outage.style_areas,
        "TIMELINE": outage.style_timeline,
        "OUTPUT": outage.style_cells,
    }

    def displayName(self) -> str:
        return tr("Outage map")

    def tags(self) -> list[str]:
        return tr("map,hours,timeline,restoration,saved results").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to map saved results at other times, without simulating again.\n"
            "Give it the substation results, and the outage cells of the same run or the served "
            "cells with their shaking. With the service areas too, the timeline is drawn by area; "
            "otherwise by cell."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Substation damage"),
                tr("The result of 'Simulate damage' or of the outage scenario."),
                POINTS,
            ),
            common.cells(),
            common.times(),
            define.source(
                "AREAS",
                tr("Service areas"),
                tr("From 'Service areas' or the outage scenario, made with the same cells."),
                POLYGONS,
                optional=True,
            ),
            *define.advanced(
                common.run_name(),
                common.pga(optional=True),
                common.pga_units(),
                common.zone(),
                *common.cell_options(),
                common.custom_tables(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            common.outage_sink("OUTPUT"),
            *common.outage_sinks(),
            define.skipped(),
        ]

    def numbers(self) -> dict[str, str]:
        return common.outage_numbers()

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.fragility.catalogue import Zone
        from ...core.outage.outputs import map_outputs
        from ...core.outage.remapping import saved_restoration
        from .. import options

        options.name_the_run(job)
        times_hours, inputs = options.times_hours(job), options.system_inputs(job, "INPUT")
        found = saved_restoration(
            inputs,
            job["AREAS"],
            options.hazard_maps(job),
            Zone(job["ZONE"]),
            options.parameters(job),
            job.log,
        )
        outputs = map_outputs(*found, times_hours)
        return {**outputs, "OUTPUT": outputs["OUTAGE"]}
