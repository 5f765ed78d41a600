from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import outage, prepare
from ...ui.text import tr
from .. import common, define, level3
from ..base import Algorithm, Group
from ..define import Parameter
from ..job import Job


class SimulateDamage(Algorithm):
    NAME = "simulatedamage"
    GROUP = Group.OUTAGE
    STYLES: ClassVar = {"OUTPUT": outage.style_substations, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Simulate damage")

    def tags(self) -> list[str]:
        return tr("monte carlo,substation,damage state,repair cost").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this in a model, or when you want substation damage without maps.\n"
            "It takes the shaking from the field pga_g that 'Sample hazard' writes, or from a "
            "raster. With cells it also counts customers and distribution circuits, and gives the "
            "restoration curve with its band. 'Outage map' draws its result at any time."
        )

    def inputs(self) -> list[Parameter]:
        return [
            common.substations("INPUT"),
            common.cells(optional=True),
            common.pga(optional=True),
            common.equipment(),
            common.method(),
            common.zone(),
            *define.advanced(
                common.run_name(),
                *common.substation_options("INPUT"),
                *common.cell_options(),
                common.pga_units(),
                *common.ground_failure(),
                common.substation_key("INPUT"),
                *level3.everything("INPUT"),
                level3.observed(),
                *common.costed_simulation(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            common.substation_sink("OUTPUT"),
            common.curve_sink(),
            common.equipment_sink(),
            level3.resources_sink(),
            common.summary_sink(),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return common.headline_numbers()

    def compute(self, job: Job) -> dict[str, Any]:
        from .. import options

        outputs = options.run_scenario(job, "INPUT")
        return {**outputs, "OUTPUT": outputs["SUBSTATION_RESULTS"]}
