from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import declare, outputs
from ..general import CurveOptions
from ..hazard import PgaOptions
from ..outputs import LayerOutput
from ..tool import Tool, ToolboxSection

if TYPE_CHECKING:
    from ...base.layer import Layer


@dataclass(frozen=True)
class FragilityCurvesOptions(Tool, PgaOptions, CurveOptions):
    NAME = "fragilitycurves"
    SECTION = ToolboxSection.FRAGILITY
    TITLE = "Fragility curves"
    TAGS = "fragility,catalogue,browse,plot,compare,equipment,phases"
    HELP = (
        "Use this to see how equipment stands up to shaking.\n"
        "With no class, it lists the catalogue. With classes such as CB72, DS3 it tabulates, "
        "plots and compares them. With a layer of equipment, it gives each item its chance of "
        "damage and of failure, and the chance that one, two or three phases are out."
    )
    MAIN = ("classes", "search", "equipment", "pga")
    OUTPUTS = (
        LayerOutput(
            "OUTPUT",
            "Fragility",
            "The equipment with its chances; else the classes by PGA; else the catalogue.",
        ),
        LayerOutput(
            "MODES",
            "Failure modes",
            "By class, mode and PGA: the chance of exactly that mode, and of it or worse.",
            by_default=False,
        ),
        outputs.SKIPPED,
        outputs.REPORT,
    )

    classes: str | None = declare.text(
        "Classes", "Such as CB72, DS3, S230-3. Leave it empty to list the catalogue."
    )
    search: str | None = declare.text(
        "List only classes with these words",
        "Narrows the list of the catalogue, as in '500 breaker'.",
    )
    equipment: Layer | None = declare.layer(
        "Equipment",
        "A layer or table. It takes the one class given above, else its class field.",
        name="INPUT",
    )
    class_field: str | None = declare.field(
        "Class field", "Each item's catalogue class. Found by name if not chosen.", of="equipment"
    )
    pga_field: str | None = declare.field(
        "PGA field", "Used when there is no raster. Found by name if not chosen.", of="equipment"
    )
    max_pga_g: float = declare.number(
        "Highest PGA to tabulate",
        "Where the tables and plots end.",
        unit="g",
        default=1.5,
        low=0.01,
        high=20,
        name="MAX_PGA",
    )
    pga_step_g: float = declare.number(
        "PGA step",
        "Between the tables' rows.",
        unit="g",
        default=0.05,
        low=0.001,
        high=20,
        name="PGA_STEP",
    )
