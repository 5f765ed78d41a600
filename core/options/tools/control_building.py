from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import declare, outputs
from ..general import NamingOptions, TableOptions
from ..option import Shape
from ..outputs import LayerOutput
from ..tool import Tool, ToolboxSection

if TYPE_CHECKING:
    from ...base.layer import Layer


@dataclass(frozen=True)
class ControlBuildingOptions(Tool, NamingOptions, TableOptions):
    NAME = "controlbuilding"
    SECTION = ToolboxSection.SCREEN
    TITLE = "Control building reliability"
    TAGS = "screening,base shear,nbcc,building code,reliability,masonry"
    HELP = (
        "Use this to check low control buildings against the earthquake loads of the National "
        "Building Code of Canada, 1995 and 2005.\n"
        "It gives each building's base shear and, where its resistance is known, its reliability "
        "index and chance of failure under that load. Each code is applied where its hazard is "
        "given, in fields or below."
    )
    MAIN = ("buildings", "v_ratio", "za", "zv", "sa_02")
    OUTPUTS = (
        LayerOutput(
            "OUTPUT",
            "Building reliability",
            "The period, base shear, reliability index and chance of failure by each code.",
            Shape.ANY,
        ),
        outputs.SKIPPED,
        outputs.REPORT,
    )

    buildings: Layer = declare.layer(
        "Control buildings",
        "A layer or table with weight_kn, height_m, length_m (of the resisting wall), system "
        "(masonry or steel) and resist_kn (nominal base shear resistance). Soil factors are "
        "f_soil (1995) and fa (2005).",
        name="INPUT",
        required=True,
    )
    v_ratio: float | None = declare.number(
        "1995: zonal velocity ratio, v",
        "Used where the field 'v_ratio' is blank. It is 0.1 at Duvernay, by Montreal.",
        high=1,
    )
    za: int | None = declare.whole(
        "1995: acceleration zone, Za",
        "Used where the field 'za' is blank. It is 4 at Duvernay.",
        high=6,
    )
    zv: int | None = declare.whole(
        "1995: velocity zone, Zv",
        "Used where the field 'zv' is blank. It is 2 at Duvernay.",
        high=6,
    )
    sa_02: float | None = declare.number(
        "2005: spectral acceleration at 0.2 s",
        "At 2% in 50 years on site class C. Used where the field 'sa_02' is blank. It is 0.69 at Duvernay.",
        unit="g",
        high=5,
    )
