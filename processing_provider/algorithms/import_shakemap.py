from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import rasters
from ...ui.text import tr
from .. import define
from ..base import Algorithm, Group
from ..define import Parameter
from ..job import Job


class ImportShakeMap(Algorithm):
    NAME = "importshakemap"
    GROUP = Group.PREPARE
    STYLES: ClassVar = {"OUTPUT": rasters.style_pga}

    def displayName(self) -> str:
        return tr("Import ShakeMap")

    def tags(self) -> list[str]:
        return tr("usgs,shakemap,grid,xml,coveragejson,hazus,pga,shaking,earthquake").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this when you have downloaded a real or scenario earthquake from USGS. It makes "
            "the raster of shaking that the other tools take.\n"
            "The XML grid (grid.xml) is best, as it also names the earthquake and its magnitude. "
            "The raster zip, the shape and Hazus zips and CoverageJSON work too. Contour lines do not."
        )

    def inputs(self) -> list[Parameter]:
        files = tr(
            "ShakeMap files (*.xml *.gz *.zip *.covjson *.json *.shp *.flt);;All files (*.*)"
        )
        return [
            define.file(
                "INPUT",
                tr("ShakeMap"),
                tr("The file as downloaded, of version 3 or 4. There is no need to unpack it."),
                files,
            ),
            define.file(
                "UNCERTAINTY",
                tr("Uncertainty"),
                tr("The same ShakeMap's uncertainty.xml, if the file above does not include it."),
                files,
                optional=True,
            ),
            define.text(
                "EVENT",
                tr("Name of the earthquake"),
                tr("Titles later results. By default, as the file says, or else the file's name."),
            ),
            define.number(
                "MAGNITUDE",
                tr("Magnitude"),
                tr(
                    "Recorded for later tools, and does not change the shaking. grid.xml has its own."
                ),
                None,
                1,
                10,
                decimals=2,
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.raster_sink(
                "OUTPUT",
                tr("Shaking (PGA)"),
                tr("Band 1 is PGA in g. Band 2, where known, is the standard deviation of ln PGA."),
            )
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.hazard.shakemap.importing import import_shakemap

        grid = import_shakemap(
            job["INPUT"], job.log, job["UNCERTAINTY"], job["EVENT"], job["MAGNITUDE"]
        )
        job.title = grid.tags["event"]
        return {"OUTPUT": grid}
