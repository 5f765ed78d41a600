from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import outage, prepare
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import Parameter
from ..job import Job


class QuickOutage(Algorithm):
    NAME = "quickoutage"
    GROUP = Group.OUTAGE
    STYLES: ClassVar = {"SKIPPED": prepare.style_skipped, "OUTPUT": outage.style_cells}

    def displayName(self) -> str:
        return tr("Quick outage estimate (Level 1)")

    def tags(self) -> list[str]:
        return tr("level 1,quick,rapid,no substations").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this only when you have no substation data.\n"
            "The chance of losing power follows from the shaking at each tract, and the time to "
            "restore it from the magnitude. It knows nothing of the grid, and its authors warn "
            "that it may be grossly inaccurate."
        )

    def inputs(self) -> list[Parameter]:
        return [
            common.cells(),
            common.pga(),
            define.number(
                "MAGNITUDE",
                tr("Magnitude"),
                tr("Sets the time to restore power. By default, as the raster records it."),
                None,
                1,
                10,
                1,
            ),
            common.times(),
            *define.advanced(
                common.run_name(),
                *common.cell_options(),
                common.custom_tables(),
                common.pga_units(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            common.outage_sink("OUTPUT"),
            common.curve_sink(),
            define.skipped(),
        ]

    def numbers(self) -> dict[str, str]:
        return common.outage_numbers()

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.hazard.at_sites import pga_at
        from ...core.inputs.cells import read_cells
        from ...core.outage.level1 import magnitude_of, quick_outage
        from .. import options

        options.name_the_run(job)
        parameters = options.parameters(job)
        cells = read_cells(job["CELLS"], options.cell_options(job), parameters, job.log)
        pga_g = pga_at(cells.layer, cells.lonlat, options.hazard_maps(job), "cells", job.log)
        magnitude = job["MAGNITUDE"] or magnitude_of(job["PGA"], job.log)
        return quick_outage(cells, pga_g, magnitude, options.times_hours(job), parameters)
