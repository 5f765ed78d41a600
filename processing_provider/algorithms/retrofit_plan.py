from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import mitigation, outage, prepare
from ...ui.text import tr
from .. import annual, common, define
from ..base import Algorithm, Group
from ..define import POINTS, TABLE, Parameter
from ..job import Job


class RetrofitPlan(Algorithm):
    NAME = "retrofitplan"
    GROUP = Group.MITIGATE
    STYLES: ClassVar = {
        "OUTPUT": mitigation.style_plan,
        "SKIPPED": prepare.style_skipped,
        "OUTAGE_AFTER": outage.style_cells,
        "OUTAGE_BEFORE": outage.style_cells,
    }

    def displayName(self) -> str:
        return tr("Retrofit plan")

    def tags(self) -> list[str]:
        return tr("retrofit,budget,benefit-cost,anchor,mitigation").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to decide what to fix first. It values six measures at each substation, "
            "alone and together, and finds the best plan within a budget.\n"
            "Give the shaking of one earthquake, or hazard over the years. The unit costs are "
            "placeholders until you replace them with a parameter table. Only each substation's "
            "own customers count."
        )

    def inputs(self) -> list[Parameter]:
        return [
            common.substations(),
            common.cells(),
            define.raster(
                "PGA",
                tr("Shaking of one earthquake (PGA)"),
                tr(
                    "With hazard over the years as well, it serves only for the maps before and after."
                ),
                optional=True,
            ),
            define.number(
                "BUDGET",
                tr("Budget (dollars)"),
                tr(
                    "The most that the plan may cost. The report shows what other budgets would buy."
                ),
                1_000_000,
                decimals=0,
            ),
            define.number(
                "RETURN_YEARS",
                tr("That earthquake comes once in (years)"),
                tr("Turns what is saved in one earthquake into a benefit-cost ratio."),
                100,
                1,
                1e6,
                0,
            ),
            common.method(),
            common.zone(),
            *define.advanced(
                common.run_name(),
                *annual.long_term_hazard(),
                annual.investigation_years(),
                define.choices(
                    "MEASURES",
                    tr("Measures to consider"),
                    tr("Each is offered only where there is equipment for it."),
                    [
                        tr("Anchor transformers"),
                        tr("Replace live-tank breakers"),
                        tr("Flexible bus"),
                        tr("Anchor control equipment and batteries"),
                        tr("Strengthen the control building"),
                        tr("Stiffen bushings"),
                    ],
                ),
                define.flag(
                    "ONLY_WORTHWHILE",
                    tr("Buy only what pays for itself"),
                    tr("Seeks the most benefit less cost, even if that leaves money unspent."),
                ),
                define.number(
                    "DISCOUNT_PERCENT",
                    tr("Discount rate (% a year)"),
                    tr("A real rate, without inflation."),
                    3,
                    0,
                    50,
                    1,
                ),
                define.number(
                    "LIFE_YEARS",
                    tr("Life of a retrofit (years)"),
                    tr("How long it goes on giving benefit."),
                    40,
                    1,
                    200,
                    0,
                ),
                annual.price_of_an_hour(),
                common.times(),
                *common.substation_options(),
                *common.cell_options(),
                *common.service_options(),
                common.equipment(),
                common.substation_key(),
                common.pga_units(),
                *common.ground_failure(),
                *common.costed_simulation(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Retrofit plan"),
                tr(
                    "The work at each substation, with its cost, what it saves and its "
                    "benefit-cost ratio."
                ),
                POINTS,
            ),
            define.sink(
                "MEASURE_RESULTS",
                tr("Retrofit measures"),
                tr("Each measure by itself at each substation, best value first."),
                TABLE,
            ),
            define.sink(
                "BUDGET_CURVE",
                tr("Benefit against budget"),
                tr("The benefit of the best plan at rising budgets."),
                TABLE,
            ),
            define.sink(
                "RETROFITTED_EQUIPMENT",
                tr("Retrofitted equipment"),
                tr("An equipment list that gives the outage scenario the system after the plan."),
                TABLE,
            ),
            define.sink(
                "OUTAGE_BEFORE",
                tr("Before"),
                tr("The outage by cell without the plan. Needs the shaking of one earthquake."),
            ),
            define.sink(
                "OUTAGE_AFTER",
                tr("After"),
                tr("The outage by cell with the plan, on the same scale."),
            ),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "COST": tr("Cost of the plan (dollars)"),
            "AVOIDED_REPAIR_COST": tr("Repair cost avoided, in the earthquake or a year"),
            "AVOIDED_CUSTOMER_HOURS": tr("Customer-hours avoided, in the earthquake or a year"),
            "BENEFIT": tr("Benefit at present value (dollars)"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.mitigation.measures import MEASURES
        from ...core.mitigation.retrofit import PlanOptions, plan_retrofits
        from ...core.mitigation.retrofit_outputs import plan_outputs
        from ...core.outage.study import read_system
        from .. import options

        options.name_the_run(job)
        hazard, settings, log = options.long_term_hazard(job), options.settings(job), job.log
        chosen = PlanOptions(
            job["BUDGET"],
            job["DISCOUNT_PERCENT"] / 100,
            job["LIFE_YEARS"],
            job["RETURN_YEARS"],
            job["USD_PER_HOUR"],
            job["ONLY_WORTHWHILE"],
            tuple(list(MEASURES)[each] for each in job["MEASURES"]),
        )
        system = read_system(options.system_inputs(job), settings.parameters, log)
        plan = plan_retrofits(system, options.hazard_maps(job), hazard, settings, chosen, log)
        outputs = plan_outputs(plan, settings, options.times_hours(job), job.title, log)
        job.title = f"{self.displayName()}: {job.title}" if job["PGA"] else job.title
        return outputs
