from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import prepare
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import SHAPES, Parameter
from ..job import Job


class SampleHazard(Algorithm):
    NAME = "samplehazard"
    GROUP = Group.PREPARE
    STYLES: ClassVar = {"OUTPUT": prepare.style_shaken, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Sample hazard")

    def tags(self) -> list[str]:
        return tr("pga,pgd,raster,sample,shaking").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this in a model to give substations, tracts or any other features the shaking "
            "that they feel.\n"
            "It adds pga_g, and with a ground deformation raster pgd_in and p_ground. Features "
            "outside a raster get a null."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Features"),
                tr("Points, or other shapes, which are sampled at their centre."),
                SHAPES,
            ),
            common.pga(),
            *define.advanced(common.pga_units(), *common.ground_failure()),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Features with hazard"),
                tr("The input with its shaking in g, and its ground deformation in inches."),
            ),
            define.skipped(),
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.hazard.at_sites import with_hazard
        from .. import options

        options.name_the_run(job)
        return {"OUTPUT": with_hazard(job["INPUT"], options.hazard_maps(job), job.log)}
