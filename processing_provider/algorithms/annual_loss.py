from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import mitigation, prepare
from ...ui.text import tr
from .. import annual, common, define, level3
from ..base import Algorithm, Group
from ..define import POINTS, TABLE, Parameter
from ..job import Job


class AnnualLoss(Algorithm):
    NAME = "annualloss"
    GROUP = Group.MITIGATE
    STYLES: ClassVar = {"OUTPUT": mitigation.style_annual_loss, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Annual loss")

    def tags(self) -> list[str]:
        return tr("eal,aal,hazard curve,return period,exceedance,insurance").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to rank substations by what earthquakes cost them in an average year: "
            "repairs, customer-hours and customers' losses.\n"
            "Give one kind of hazard: curves, maps at several return periods, or scenarios with "
            "annual rates. Only scenarios can use lines and crews, and give the system's "
            "exceedance curve."
        )

    def inputs(self) -> list[Parameter]:
        return [
            common.substations(),
            common.cells(optional=True),
            *annual.long_term_hazard(),
            common.method(),
            common.zone(),
            *define.advanced(
                annual.investigation_years(),
                annual.price_of_an_hour(),
                *common.substation_options(),
                *common.cell_options(),
                *common.service_options(),
                common.equipment(),
                common.substation_key(),
                common.pga_units(),
                *level3.network(),
                *level3.crews(),
                *common.costed_simulation(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Annual loss"),
                tr(
                    "A year's repair cost (eal_usd), customer-hours (eal_hours) and interruption "
                    "cost (outage_usd)."
                ),
                POINTS,
            ),
            define.sink(
                "EXCEEDANCE",
                tr("Exceedance curve"),
                tr("Each scenario's loss, and how often it is reached. Made from scenarios only."),
                TABLE,
            ),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "REPAIR_COST": tr("Repair cost a year (dollars)"),
            "CUSTOMER_HOURS": tr("Customer-hours a year"),
            "INTERRUPTION_COST": tr("Interruption cost a year (dollars)"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.mitigation.annual_loss import annual_loss, exceedance_layer, loss_layer
        from ...core.outage.study import read_system
        from ...core.reports.annual_report import annual_report
        from .. import options

        hazard, settings, log = options.long_term_hazard(job), options.settings(job), job.log
        with log.part(0, 0.5):
            system = read_system(options.system_inputs(job), settings.parameters, log)
        loss = annual_loss(system, hazard, settings, job["USD_PER_HOUR"], log)
        return {
            "OUTPUT": loss_layer(loss),
            "EXCEEDANCE": exceedance_layer(loss),
            "REPORT": lambda: annual_report(loss, log),
            **loss.numbers,
        }
