from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import network, outage, plants, prepare
from ...ui.text import tr
from .. import common, define, level3
from ..base import Algorithm, Group
from ..define import Parameter
from ..job import Job


class OutageScenario(Algorithm):
    NAME = "outagescenario"
    GROUP = Group.OUTAGE
    STYLES: ClassVar = {
        "SUBSTATION_RESULTS": outage.style_substations,
        "PLANT_RESULTS": plants.style_plants,
        "NETWORK": network.style_edges,
        "SKIPPED": prepare.style_skipped,
        "SERVICE_AREAS": outage.style_areas,
        "TIMELINE": outage.style_timeline,
        "OUTAGE": outage.style_cells,
    }

    def displayName(self) -> str:
        return tr("Earthquake outage scenario")

    def tags(self) -> list[str]:
        return tr("earthquake,power,outage,blackout,substation,shakemap,restoration").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Start here. Shows who loses power in one earthquake, for how long, and what the repairs "
            "cost.\n"
            "It needs substations with their voltage, tracts with their population, and a raster of "
            "the shaking. Fields and units are recognised where they can be; the log says what was "
            "chosen, and rows that cannot be used are listed with the reason."
        )

    def inputs(self) -> list[Parameter]:
        return [
            common.substations(),
            common.cells(),
            common.pga(),
            common.method(),
            common.zone(),
            common.times(),
            *define.advanced(
                common.run_name(),
                *common.substation_options(),
                *common.cell_options(),
                *common.service_options(),
                common.equipment(),
                common.substation_key(),
                *level3.everything(),
                common.spectral_acceleration(),
                level3.observed(),
                common.pga_units(),
                *common.ground_failure(),
                *common.costed_simulation(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            common.outage_sink(),
            common.substation_sink(),
            *common.outage_sinks(),
            common.plant_sink(),
            common.equipment_sink(),
            level3.network_sink(),
            level3.resources_sink(),
            common.summary_sink(),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return common.headline_numbers()

    def compute(self, job: Job) -> dict[str, Any]:
        from .. import options

        return options.run_scenario(job)
