from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import rasters
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import POLYGONS, Parameter
from ..job import Job


class LiquefactionPgd(Algorithm):
    NAME = "liquefactionpgd"
    GROUP = Group.PREPARE
    STYLES: ClassVar = {"OUTPUT": rasters.style_pgd, "PROBABILITY": rasters.style_probability}

    def displayName(self) -> str:
        return tr("Ground deformation from liquefaction")

    def tags(self) -> list[str]:
        return tr("liquefaction,susceptibility,pgd,lateral spread,settlement,hazus").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this when substations may stand on fill or loose wet soil, and you have a map of "
            "liquefaction susceptibility. By the Hazus method, it maps how likely the ground is to "
            "liquefy, and how far it moves if it does.\n"
            "Give both rasters to the outage scenario: without the probability, the movement "
            "counts as certain."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Liquefaction susceptibility"),
                tr("Polygons with a class. Ground outside them is taken as not susceptible."),
                POLYGONS,
            ),
            define.field(
                "SUSCEPTIBILITY_FIELD",
                tr("Susceptibility field"),
                tr(
                    "Words such as 'Very High', letters such as VH, or 0 (none) to 5 (very high). "
                    "Found by name if not chosen."
                ),
                "INPUT",
            ),
            common.pga(),
            define.number(
                "MAGNITUDE",
                tr("Magnitude"),
                tr("Larger earthquakes shake for longer. By default, as the PGA raster records."),
                None,
                3,
                9.5,
                decimals=2,
            ),
            define.number(
                "GROUNDWATER_DEPTH",
                tr("Depth to groundwater"),
                tr("Deeper water makes liquefaction less likely. Also fills the gaps in a raster."),
                5,
                high=1000,
                decimals=1,
            ),
            define.choice(
                "GROUNDWATER_UNITS",
                tr("Groundwater depth units"),
                tr("Of both the number and the raster."),
                [tr("Feet"), tr("Metres")],
            ),
            *define.advanced(*self._options(), common.custom_tables()),
        ]

    def _options(self) -> list[Parameter]:
        return [
            define.raster(
                "GROUNDWATER_RASTER",
                tr("Depth to groundwater raster"),
                tr("The depth below the surface, not the elevation of the water."),
                optional=True,
            ),
            common.pga_units(),
            define.choice(
                "MOVEMENT",
                tr("Movement to map"),
                tr("Ground spreads towards a slope or bank. Far from one, choose settlement."),
                [tr("The larger of the two"), tr("Lateral spread"), tr("Settlement")],
            ),
            define.extent("EXTENT", tr("Extent"), tr("The area to map. By default, all polygons.")),
            define.number(
                "PIXEL_M",
                tr("Pixel size (m)"),
                tr("On the ground. By default, fine enough for the narrow polygons."),
                None,
                1,
                10_000,
                decimals=0,
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.raster_sink(
                "OUTPUT",
                tr("Ground deformation (PGD)"),
                tr("How far the ground moves if it liquefies, in inches."),
            ),
            define.raster_sink(
                "PROBABILITY",
                tr("Probability of liquefaction"),
                tr("From 0 to 1. The outage scenario takes it as the probability of deformation."),
            ),
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.hazard import liquefaction_maps as maps
        from ...core.hazard.liquefaction import Movement
        from ...core.hazard.units import PgaUnits
        from .. import options

        options.name_the_run(job)
        chosen = maps.LiquefactionOptions(
            job["SUSCEPTIBILITY_FIELD"],
            PgaUnits(job["PGA_UNITS"]),
            job["MAGNITUDE"],
            maps.Groundwater(
                job["GROUNDWATER_DEPTH"], job["GROUNDWATER_RASTER"], job["GROUNDWATER_UNITS"] == 1
            ),
            Movement(job["MOVEMENT"]),
            job["EXTENT"],
            job["PIXEL_M"],
        )
        pgd, probability = maps.liquefaction_maps(
            job["INPUT"], job["PGA"], chosen, options.parameters(job), job.log
        )
        if "PROBABILITY" not in job.wanted:
            job.log.warn(
                "The probability is not saved. Without it, the movement counts as certain."
            )
        return {"OUTPUT": pgd, "PROBABILITY": probability}
