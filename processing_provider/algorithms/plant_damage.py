from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import plants, prepare
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import TABLE, Parameter
from ..job import Job


class PlantDamage(Algorithm):
    NAME = "plantdamage"
    GROUP = Group.OUTAGE
    STYLES: ClassVar = {"OUTPUT": plants.style_plants, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Power plant damage")

    def tags(self) -> list[str]:
        return tr("plant,generation,capacity,trip,megawatts").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to see how much generation an earthquake takes off line, and what the "
            "repairs cost.\n"
            "Oil, gas and coal steam plants are modelled component by component. Other types take "
            "the Hazus whole-plant curves. Nuclear plants get a value and their shaking, but no "
            "estimate of damage."
        )

    def inputs(self) -> list[Parameter]:
        return [
            common.plants("INPUT"),
            common.pga(optional=True),
            common.zone(),
            *define.advanced(
                common.run_name(),
                *common.plant_options("INPUT"),
                common.pga_units(),
                common.spectral_acceleration(),
                *common.ground_failure(),
                common.custom_tables(),
                common.price_factor(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            common.plant_sink("OUTPUT"),
            define.sink(
                "COMPONENTS",
                tr("Plant damage by component"),
                tr("The repair cost of each component of each plant."),
                TABLE,
            ),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "MW_LOST": tr("Megawatts off line at once"),
            "MW_LOST_LONG": tr("Megawatts lost for months"),
            "REPAIR_COST": tr("Repair cost (dollars)"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.facilities import plant_damage
        from ...core.fragility.catalogue import Catalogue
        from ...core.hazard.at_sites import plant_hazard_at
        from ...core.inputs.plants import read_plants
        from ...core.reports.plant_report import plant_report
        from .. import options

        options.name_the_run(job)
        parameters, log = options.parameters(job), job.log
        found = read_plants(job["INPUT"], options.plant_options(job), log)
        hazard = plant_hazard_at(found.layer, found.lonlat, options.hazard_maps(job), log)
        damage = plant_damage.assess_plants(
            found, hazard, Catalogue(parameters), job["PRICE_FACTOR"], log
        )
        return {
            "OUTPUT": plant_damage.plant_layer(damage),
            "COMPONENTS": lambda: plant_damage.component_layer(damage),
            "REPORT": lambda: plant_report(damage, parameters, job.title, log),
            "MW_LOST": damage.mw_lost,
            "MW_LOST_LONG": damage.mw_lost_long,
            "REPAIR_COST": damage.total_loss_usd,
        }
