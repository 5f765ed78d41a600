from __future__ import annotations

from typing import Any

from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import TABLE, Parameter
from ..job import Job

# The parameters that override rows of the table breaker_constants.
_CONSTANTS = {
    "DESIGN_PGA": "design_pga_g",
    "ACCEPTABLE": "acceptable_probability",
    "AMPLIFICATION": "amplification",
    "SOIL_FACTOR": "soil_factor",
    "WIND_SPEED": "wind_m_s",
    "TERMINAL_HEIGHT": "terminal_height_m",
    "TERMINAL_HORIZONTAL": "terminal_horizontal_n",
    "TERMINAL_VERTICAL": "terminal_vertical_n",
    "TERMINAL_ARM": "terminal_arm_m",
    "LOAD_COV": "load_cov",
}


class BreakerFragility(Algorithm):
    NAME = "breakerfragility"
    GROUP = Group.FRAGILITY

    def displayName(self) -> str:
        return tr("Circuit breaker curve from a rating or structure")

    def tags(self) -> list[str]:
        return tr("circuit breaker,nameplate,rating,fragility,moment,zone,adequacy").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this when you have a breaker's seismic rating or its maker's load calculation, "
            "but no damage records.\n"
            "Give either the rating or a table of parts; with neither, it works through an ABB "
            "breaker as an example. You get the chance of failure in each seismic zone, and a "
            "curve to pass to an outage run under 'Your own parameter tables'."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.number(
                "RATING",
                tr("Nameplate rating (g)"),
                tr("The ground acceleration for which the maker rates the breaker."),
                None,
                0.01,
                10,
            ),
            define.source(
                "INPUT",
                tr("Or a table of parts"),
                tr(
                    "One row a part: mass_kg, centre_m (its height), area_m2 and drag. For the "
                    "section under it, if checked: section_m, failure_nm and impact_nm."
                ),
                TABLE,
                optional=True,
            ),
            define.number(
                "TERMINAL_HEIGHT",
                tr("Height of the upper terminal (m)"),
                tr("Needed with your own table of parts, unless both terminal loads are 0."),
                None,
                high=50,
            ),
            define.text(
                "CLASS",
                tr("Class name"),
                tr(
                    "A new name, for use in an equipment list or a mix, or a catalogue class to "
                    "replace, such as S230-3."
                ),
                "MY-BREAKER",
            ),
            *define.advanced(common.custom_tables(), *self._curve_options(), *self._loads()),
        ]

    def _curve_options(self) -> list[Parameter]:
        return [
            define.number(
                "DEVIATIONS",
                tr("Standard deviations from the stated strength to the mean"),
                tr("3 by default, which goes with a safety coefficient of 1.2. Use 2 with 1.5."),
                None,
                high=6,
            ),
            define.number(
                "COV",
                tr("Coefficient of variation of the strength"),
                tr("The standard deviation over the mean; 0.15 by default."),
                None,
                0.01,
                0.5,
            ),
            define.number(
                "DESIGN_PGA",
                tr("Design shaking (g)"),
                tr(
                    "The PGA at which to state the moments and the chance of failure; 0.39 by default."
                ),
                None,
                high=10,
            ),
            define.number(
                "ACCEPTABLE",
                tr("Acceptable chance of failure (0 to 1)"),
                tr("A breaker suits a zone if it stays within this at the top; 0.02 by default."),
                None,
                1e-5,
                0.5,
                5,
            ),
            define.number(
                "DAMAGE_FACTOR",
                tr("Repair cost over value"),
                tr("By default, that of the class replaced, or of a standard live tank breaker."),
                None,
                high=1,
            ),
        ]

    def _loads(self) -> list[Parameter]:
        return [
            define.number(
                "AMPLIFICATION",
                tr("Amplification by the breaker"),
                tr("Its response over the PGA; 1.97 by default, for 2 Hz and 3% damping."),
                None,
                0.1,
                20,
            ),
            define.number(
                "SOIL_FACTOR",
                tr("Soil factor"),
                tr("1.3 by default. Use 1 for a PGA that includes the soil, as a ShakeMap's does."),
                None,
                0.1,
                10,
            ),
            define.number(
                "WIND_SPEED",
                tr("Wind speed (m/s)"),
                tr("31 by default. A tenth of its load acts with the earthquake."),
                None,
                high=150,
            ),
            define.number(
                "TERMINAL_HORIZONTAL",
                tr("Horizontal terminal load (N)"),
                tr("1000 by default. 70% of it acts with the earthquake."),
                None,
                high=1e6,
            ),
            define.number(
                "TERMINAL_VERTICAL",
                tr("Vertical terminal load (N)"),
                tr("1300 by default. 70% of it acts with the earthquake."),
                None,
                high=1e6,
            ),
            define.number(
                "TERMINAL_ARM",
                tr("Lever arm of the vertical terminal load (m)"),
                tr("From the column's axis to the terminal; 1.769 by default."),
                None,
                high=50,
            ),
            define.number(
                "LOAD_COV",
                tr("Coefficient of variation of the moments"),
                tr("0 by default, which takes the moments at a given PGA as certain."),
                None,
                high=0.6,
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Breaker curve"),
                tr("One row of the table of curves, for 'Your own parameter tables'."),
                TABLE,
            ),
            define.sink(
                "ZONES",
                tr("Adequacy by zone"),
                tr("The chance of failure at the bottom and top of each seismic zone."),
                TABLE,
            ),
            define.sink(
                "PARTS",
                tr("Parts and moments"),
                tr("The parts with each section's moment, ready to edit. Empty for a rating."),
                TABLE,
                by_default=False,
            ),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "MEDIAN_PGA": tr("Shaking at which half fail (g)"),
            "FAILURE_PROBABILITY": tr("Chance of failure at the design shaking"),
            "HIGHEST_ZONE": tr("Highest zone for which it is adequate (-1 for none)"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.fragility.breakers import BreakerOptions, assess_breaker
        from ...core.layer import Layer
        from ...core.reports.breaker_report import breaker_report
        from ..options import parameters

        options = BreakerOptions(
            job.get("CLASS", ""),
            job["RATING"],
            job["INPUT"],
            job["DEVIATIONS"],
            job["COV"],
            job["DAMAGE_FACTOR"],
            {row: job[name] for name, row in _CONSTANTS.items() if job[name] is not None},
        )
        breaker = assess_breaker(options, parameters(job), job.log)
        job.title = breaker.label
        return {
            "OUTPUT": Layer.of("curve", breaker.curve_row),
            "ZONES": Layer.of("zones", breaker.zones),
            "PARTS": breaker.parts_and_moments,
            "REPORT": lambda: breaker_report(breaker, job.log),
            "MEDIAN_PGA": breaker.curve.median,
            "FAILURE_PROBABILITY": breaker.design_probability,
            "HIGHEST_ZONE": breaker.highest_zone,
        }
