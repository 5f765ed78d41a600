from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import declare, outputs
from ..hazard import HazardMaps, required_pga
from ..option import Shape
from ..outputs import LayerOutput
from ..tool import Tool, ToolboxSection

if TYPE_CHECKING:
    from ...base.layer import Layer, Raster


@dataclass(frozen=True)
class SampleHazardOptions(Tool, HazardMaps):
    NAME = "samplehazard"
    SECTION = ToolboxSection.PREPARE
    TITLE = "Sample hazard"
    TAGS = "pga,pgd,raster,sample,shaking"
    HELP = (
        "Use this in a model to give substations, tracts or any other features the shaking that they feel.\n"
        "It adds pga_g, and with a ground deformation raster pgd_in and p_ground. Features "
        "outside a raster get a null."
    )
    MAIN = ("features", "pga")
    WITHOUT = ("sa", "pga_std")
    OUTPUTS = (
        LayerOutput(
            "OUTPUT",
            "Features with hazard",
            "The input with its shaking in g, and its ground deformation in inches.",
            Shape.ANY,
        ),
        outputs.SKIPPED,
    )

    features: Layer = declare.layer(
        "Features",
        "Points, or other shapes, which are sampled at their centre.",
        Shape.ANY,
        name="INPUT",
        required=True,
    )
    pga: Raster = required_pga()
