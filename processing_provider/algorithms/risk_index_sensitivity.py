from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import prepare
from ...ui.styles.screening import style_upgraded
from ...ui.text import tr
from .. import define, screening
from ..base import Algorithm, Group
from ..define import TABLE, Parameter
from ..job import Job


class RiskIndexSensitivity(Algorithm):
    NAME = "riskindexsensitivity"
    GROUP = Group.SCREEN
    STYLES: ClassVar = {"UPGRADED": style_upgraded, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("What drives the risk index")

    def tags(self) -> list[str]:
        return tr("screening,sensitivity,weights,correlation,upgrade,statistics").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this on a filled-in survey, to see which weaknesses drive the risk of the whole "
            "portfolio and what upgrading them would achieve.\n"
            "It gives each parameter's statistics, contribution and correlations, and counts the "
            "risk classes under other weights, scores, exposures and consequences. It takes the "
            "same inputs as 'Seismic risk index'."
        )

    def inputs(self) -> list[Parameter]:
        return [
            *screening.survey(),
            *define.advanced(
                define.whole(
                    "CRITICAL_COUNT",
                    tr("Number of critical parameters"),
                    tr("This many of those that contribute most are varied together."),
                    4,
                    1,
                    15,
                ),
                define.text(
                    "CRITICAL",
                    tr("Your own critical parameters"),
                    tr("Fields to vary together instead, such as: anchoring, panels."),
                ),
                *screening.survey_options(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Parameter statistics"),
                tr("Each parameter's scores, contribution and correlations."),
                TABLE,
            ),
            define.sink(
                "CASES",
                tr("Classes by case"),
                tr("How many rows are in each class as one value is changed."),
                TABLE,
            ),
            define.sink(
                "UPGRADED",
                tr("Risk once upgraded"),
                tr("Each row's risk with the critical parameters at 1, 5 and 10."),
            ),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "HIGH_RISK": tr("Rows at high risk"),
            "HIGH_RISK_UPGRADED": tr("Rows at high risk with the critical parameters at 1"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.layer import Layer
        from ...core.mitigation.risk_sensitivity import analyse
        from ...core.reports.risk_sensitivity_report import sensitivity_report
        from .. import options

        parameters = options.parameters(job)
        screened = screening.screened(job, parameters)
        result = analyse(screened, job["CRITICAL_COUNT"], job["CRITICAL"], parameters, job.log)
        return {
            "OUTPUT": Layer.of("statistics", result.statistics),
            "CASES": Layer.of("cases", result.cases),
            "UPGRADED": result.site_layer,
            "REPORT": lambda: sensitivity_report(result, job.title, job.log),
            "HIGH_RISK": screened.index.counts[2],
            "HIGH_RISK_UPGRADED": result.upgraded.counts[2],
        }
