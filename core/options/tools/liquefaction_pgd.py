from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import declare
from ..general import TableOptions
from ..hazard import PgaOptions, required_pga
from ..option import Choice, Shape
from ..outputs import RasterOutput
from ..tool import Tool, ToolboxSection

if TYPE_CHECKING:
    from ...base.layer import Layer, Raster


class DepthUnits(Choice):
    FEET = 0, "Feet"
    METRES = 1, "Metres"


class Movement(Choice):
    LARGER = 0, "The larger of the two"
    LATERAL_SPREAD = 1, "Lateral spread"
    SETTLEMENT = 2, "Settlement"


@dataclass(frozen=True)
class LiquefactionPgdOptions(Tool, PgaOptions, TableOptions):
    NAME = "liquefactionpgd"
    SECTION = ToolboxSection.PREPARE
    TITLE = "Ground deformation from liquefaction"
    TAGS = "liquefaction,susceptibility,pgd,lateral spread,settlement,hazus"
    HELP = (
        "Use this when substations may stand on fill or loose wet soil, and you have a map of "
        "liquefaction susceptibility. By the Hazus method, it maps how likely the ground is to "
        "liquefy, and how far it moves if it does.\n"
        "Give both rasters to the outage scenario: without the probability, the movement counts "
        "as certain."
    )
    MAIN = (
        "susceptibility",
        "susceptibility_field",
        "pga",
        "magnitude",
        "groundwater_depth",
        "groundwater_units",
    )
    OUTPUTS = (
        RasterOutput(
            "OUTPUT",
            "Ground deformation (PGD)",
            "How far the ground moves if it liquefies, in inches.",
        ),
        RasterOutput(
            "PROBABILITY",
            "Probability of liquefaction",
            "From 0 to 1. The outage scenario takes it as the probability of deformation.",
            "The probability is not saved. Without it, the movement counts as certain.",
        ),
    )

    susceptibility: Layer = declare.layer(
        "Liquefaction susceptibility",
        "Polygons with a class. Ground outside them is taken as not susceptible.",
        Shape.POLYGONS,
        name="INPUT",
        required=True,
    )
    susceptibility_field: str | None = declare.field(
        "Susceptibility field",
        "Words such as 'Very High', letters such as VH, or 0 (none) to 5 (very high). Found by "
        "name if not chosen.",
        of="susceptibility",
    )
    pga: Raster = required_pga()
    magnitude: float | None = declare.number(
        "Magnitude",
        "Larger earthquakes shake for longer. By default, as the PGA raster records.",
        low=3,
        high=9.5,
        decimals=2,
    )
    groundwater_depth: float = declare.number(
        "Depth to groundwater",
        "Deeper water makes liquefaction less likely. Also fills the gaps in a raster.",
        default=5.0,
        high=1000,
        decimals=1,
    )
    groundwater_units: DepthUnits = declare.choice(
        "Groundwater depth units", "Of both the number and the raster.", DepthUnits
    )
    groundwater_raster: Raster | None = declare.raster(
        "Depth to groundwater raster",
        "The depth below the surface, not the elevation of the water.",
    )
    movement: Movement = declare.choice(
        "Movement to map",
        "Ground spreads towards a slope or bank. Far from one, choose settlement.",
        Movement,
    )
    extent: tuple[float, float, float, float] | None = declare.extent(
        "Extent", "The area to map. By default, all polygons."
    )
    pixel_m: float | None = declare.number(
        "Pixel size",
        "On the ground. By default, fine enough for the narrow polygons.",
        unit="m",
        low=1,
        high=10_000,
        decimals=0,
    )
