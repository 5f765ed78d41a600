from __future__ import annotations

from dataclasses import dataclass

from .. import declare, outputs
from ..option import Shape
from ..outputs import LayerOutput, NumberOutput
from ..survey import SurveyOptions
from ..tool import Tool, ToolboxSection


@dataclass(frozen=True)
class RiskIndexSensitivityOptions(Tool, SurveyOptions):
    NAME = "riskindexsensitivity"
    SECTION = ToolboxSection.SCREEN
    TITLE = "What drives the risk index"
    TAGS = "screening,sensitivity,weights,correlation,upgrade,statistics"
    HELP = (
        "Use this on a filled-in survey, to see which weaknesses drive the risk of the whole "
        "portfolio and what upgrading them would achieve.\n"
        "It gives each parameter's statistics, contribution and correlations, and counts the risk "
        "classes under other weights, scores, exposures and consequences. It takes the same "
        "inputs as 'Seismic risk index'."
    )
    MAIN = ("survey", "subject", "pga", "hq_zone")
    OUTPUTS = (
        LayerOutput(
            "OUTPUT",
            "Parameter statistics",
            "Each parameter's scores, contribution and correlations.",
        ),
        LayerOutput(
            "CASES", "Classes by case", "How many rows are in each class as one value is changed."
        ),
        LayerOutput(
            "UPGRADED",
            "Risk once upgraded",
            "Each row's risk with the critical parameters at 1, 5 and 10.",
            Shape.ANY,
        ),
        outputs.SKIPPED,
        outputs.REPORT,
        NumberOutput("HIGH_RISK", "Rows at high risk"),
        NumberOutput("HIGH_RISK_UPGRADED", "Rows at high risk with the critical parameters at 1"),
    )

    critical_count: int = declare.whole(
        "Number of critical parameters",
        "This many of those that contribute most are varied together.",
        default=4,
        low=1,
        high=15,
    )
    critical: str | None = declare.text(
        "Your own critical parameters",
        "Fields to vary together instead, such as: anchoring, panels.",
    )
