from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import rasters
from ...ui.text import tr
from .. import common, define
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
        return tr(
            "usgs,shakemap,grid,xml,coveragejson,hazus,openquake,gmf,points,pga,shaking,earthquake"
        ).split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this when you have downloaded a real or scenario earthquake from USGS. It makes "
            "the raster of shaking that the other tools take.\n"
            "The XML grid (grid.xml) is best, as it also names the earthquake and its magnitude. "
            "The raster zip, the shape and Hazus zips and CoverageJSON work too. Contour lines do not.\n"
            "It also maps OpenQuake's ground-motion export, and any table of PGA at points."
        )

    def inputs(self) -> list[Parameter]:
        files = tr(
            "ShakeMaps and tables (*.xml *.gz *.zip *.covjson *.json *.shp *.flt *.csv *.txt *.xlsx "
            "*.geojson *.gpkg);;All files (*.*)"
        )
        return [
            define.file(
                "INPUT",
                tr("ShakeMap"),
                tr(
                    "A ShakeMap of version 3 or 4 as downloaded, OpenQuake's gmf-data, or a table "
                    "with coordinates and PGA. There is no need to unpack it."
                ),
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
            *define.advanced(*define.added_later(*self._point_options())),
        ]

    def _point_options(self) -> list[Parameter]:
        return [
            define.choice(
                "COMPONENT",
                tr("Horizontal component"),
                tr("Other tools convert it to the larger one. A ShakeMap's own is recognised."),
                [
                    tr("As the file says, else the larger one"),
                    tr("The larger one"),
                    tr("RotD50 or the geometric mean"),
                    tr("Scaled down 15% for Hazus"),
                ],
            ),
            define.file(
                "SITE_MESH",
                tr("OpenQuake site mesh"),
                tr(
                    "Places the sites of gmf-data. Found by itself if it is beside it or in its zip."
                ),
                tr("Tables (*.csv);;All files (*.*)"),
                optional=True,
            ),
            define.whole(
                "EVENT_ID",
                tr("OpenQuake event"),
                tr(
                    "The event_id to map. Without it, the median of all the file's events is mapped."
                ),
                None,
            ),
            define.text(
                "PGA_FIELD",
                tr("PGA field"),
                tr("In a table of points. Found by name if not given."),
            ),
            common.pga_units(),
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
        from ...core.hazard.components import Component
        from ...core.hazard.shakemap.importing import import_shakemap
        from ...core.hazard.shakemap.points import PointOptions
        from ...core.hazard.units import PgaUnits

        grid = import_shakemap(
            job["INPUT"],
            job.log,
            job["UNCERTAINTY"],
            job["EVENT"],
            job["MAGNITUDE"],
            component=(None, *Component)[job["COMPONENT"]],
            points=PointOptions(
                job["SITE_MESH"], job["EVENT_ID"], job["PGA_FIELD"], PgaUnits(job["PGA_UNITS"])
            ),
        )
        job.title = grid.tags["event"]
        return {"OUTPUT": grid}
