from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import declare, outputs
from ..general import TableOptions
from ..outputs import LayerOutput, NumberOutput
from ..tool import Tool, ToolboxSection

if TYPE_CHECKING:
    from ...base.layer import Layer


@dataclass(frozen=True)
class BreakerFragilityOptions(Tool, TableOptions):
    NAME = "breakerfragility"
    SECTION = ToolboxSection.FRAGILITY
    TITLE = "Circuit breaker curve from a rating or structure"
    TAGS = "circuit breaker,nameplate,rating,fragility,moment,zone,adequacy"
    HELP = (
        "Use this when you have a breaker's seismic rating or its maker's load calculation, but "
        "no damage records.\n"
        "Give either the rating or a table of parts; with neither, it works through an ABB "
        "breaker as an example. You get the chance of failure in each seismic zone, and a curve "
        "to pass to an outage run under 'Your own parameter tables'."
    )
    MAIN = ("rating_g", "parts", "terminal_height_m", "class_name")
    OUTPUTS = (
        LayerOutput(
            "OUTPUT",
            "Breaker curve",
            "One row of the table of curves, for 'Your own parameter tables'.",
        ),
        LayerOutput(
            "ZONES",
            "Adequacy by zone",
            "The chance of failure at the bottom and top of each seismic zone.",
        ),
        LayerOutput(
            "PARTS",
            "Parts and moments",
            "The parts with each section's moment, ready to edit. Empty for a rating.",
            by_default=False,
        ),
        outputs.REPORT,
        NumberOutput("MEDIAN_PGA", "Shaking at which half fail (g)"),
        NumberOutput("FAILURE_PROBABILITY", "Chance of failure at the design shaking"),
        NumberOutput("HIGHEST_ZONE", "Highest zone for which it is adequate (-1 for none)"),
    )

    rating_g: float | None = declare.number(
        "Nameplate rating",
        "The ground acceleration for which the maker rates the breaker.",
        unit="g",
        low=0.01,
        high=10,
        name="RATING",
    )
    parts: Layer | None = declare.layer(
        "Or a table of parts",
        "One row a part: mass_kg, centre_m (its height), area_m2 and drag. For the section under "
        "it, if checked: section_m, failure_nm and impact_nm.",
        name="INPUT",
    )
    terminal_height_m: float | None = declare.number(
        "Height of the upper terminal",
        "Needed with your own table of parts, unless both terminal loads are 0.",
        unit="m",
        high=50,
        name="TERMINAL_HEIGHT",
    )
    class_name: str = declare.text(
        "Class name",
        "A new name, for use in an equipment list or a mix, or a catalogue class to replace, such as S230-3.",
        default="MY-BREAKER",
        name="CLASS",
    )
    deviations: float | None = declare.number(
        "Standard deviations from the stated strength to the mean",
        "3 by default, which goes with a safety coefficient of 1.2. Use 2 with 1.5.",
        high=6,
    )
    cov: float | None = declare.number(
        "Coefficient of variation of the strength",
        "The standard deviation over the mean; 0.15 by default.",
        low=0.01,
        high=0.5,
    )
    design_pga_g: float | None = declare.number(
        "Design shaking",
        "The PGA at which to state the moments and the chance of failure; 0.39 by default.",
        unit="g",
        high=10,
        name="DESIGN_PGA",
    )
    acceptable_probability: float | None = declare.number(
        "Acceptable chance of failure",
        "A breaker suits a zone if it stays within this at the top; 0.02 by default.",
        unit="0 to 1",
        low=1e-05,
        high=0.5,
        decimals=5,
        name="ACCEPTABLE",
    )
    damage_factor: float | None = declare.number(
        "Repair cost over value",
        "By default, that of the class replaced, or of a standard live tank breaker.",
        high=1,
    )
    amplification: float | None = declare.number(
        "Amplification by the breaker",
        "Its response over the PGA; 1.97 by default, for 2 Hz and 3% damping.",
        low=0.1,
        high=20,
    )
    soil_factor: float | None = declare.number(
        "Soil factor",
        "1.3 by default. Use 1 for a PGA that includes the soil, as a ShakeMap's does.",
        low=0.1,
        high=10,
    )
    wind_m_s: float | None = declare.number(
        "Wind speed",
        "31 by default. A tenth of its load acts with the earthquake.",
        unit="m/s",
        high=150,
        name="WIND_SPEED",
    )
    terminal_horizontal_n: float | None = declare.number(
        "Horizontal terminal load",
        "1000 by default. 70% of it acts with the earthquake.",
        unit="N",
        high=1_000_000,
        name="TERMINAL_HORIZONTAL",
    )
    terminal_vertical_n: float | None = declare.number(
        "Vertical terminal load",
        "1300 by default. 70% of it acts with the earthquake.",
        unit="N",
        high=1_000_000,
        name="TERMINAL_VERTICAL",
    )
    terminal_arm_m: float | None = declare.number(
        "Lever arm of the vertical terminal load",
        "From the column's axis to the terminal; 1.769 by default.",
        unit="m",
        high=50,
        name="TERMINAL_ARM",
    )
    load_cov: float | None = declare.number(
        "Coefficient of variation of the moments",
        "0 by default, which takes the moments at a given PGA as certain.",
        high=0.6,
    )
