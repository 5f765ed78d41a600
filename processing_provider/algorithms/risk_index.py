from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import prepare
from ...ui.styles.screening import style_risk, style_survey
from ...ui.text import tr
from .. import define, screening
from ..base import Algorithm, Group
from ..define import Parameter
from ..job import Job


class RiskIndex(Algorithm):
    NAME = "riskindex"
    GROUP = Group.SCREEN
    STYLES: ClassVar = {
        "OUTPUT": style_risk,
        "SURVEY": style_survey,
        "SKIPPED": prepare.style_skipped,
    }

    def displayName(self) -> str:
        return tr("Seismic risk index")

    def tags(self) -> list[str]:
        return tr("screening,vulnerability,survey,form,ranking,hydro-quebec,breaker").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to rank substations, circuit breakers or control buildings for a closer "
            "look, by Hydro-Quebec's indices. It needs a site survey, but no earthquake.\n"
            "To start, run it on your sites and save the survey form as a GeoPackage. Fill in its "
            "drop-down lists, then run this on the form.\n"
            "A missing answer is reported, and scored as the worst. To change weights or scores, "
            "start from 'Export a parameter table'."
        )

    def inputs(self) -> list[Parameter]:
        return [*screening.survey(), *define.advanced(*screening.survey_options())]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Risk index"),
                tr("Each row's vulnerability, risk and class, and each parameter's contribution."),
            ),
            define.sink(
                "SURVEY",
                tr("Survey form"),
                tr("The sites with a drop-down list for each question, to fill in on a visit."),
                by_default=False,
            ),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "HIGH_RISK": tr("Rows at high risk"),
            "MEAN_RISK": tr("Mean risk"),
            "INCOMPLETE": tr("Rows that lack answers"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.reports.risk_report import risk_report
        from .. import options

        result = screening.screened(job, options.parameters(job))
        return {
            "OUTPUT": result.layer,
            "SURVEY": result.survey.form,
            "REPORT": lambda: risk_report(result, job.title, job.log),
            "HIGH_RISK": result.index.counts[2],
            "MEAN_RISK": float(result.index.risk.mean()),
            "INCOMPLETE": int(result.survey.blank.any(axis=1).sum()),
        }
