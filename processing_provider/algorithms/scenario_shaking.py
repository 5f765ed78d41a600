from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import rasters
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import LINES, POLYGONS, Parameter
from ..job import Job


class ScenarioShaking(Algorithm):
    NAME = "scenarioshaking"
    GROUP = Group.PREPARE
    STYLES: ClassVar = {"OUTPUT": rasters.style_pga}

    def displayName(self) -> str:
        return tr("What-if earthquake shaking")

    def tags(self) -> list[str]:
        return tr("scenario,what-if,earthquake,fault,epicentre,epicenter,gmpe,vs30,pga").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this when there is no ShakeMap of the earthquake that you want to plan for. It "
            "maps the median shaking from a magnitude and an epicentre or fault, by Boore et al. 2014.\n"
            "That model is for shallow earthquakes in active regions such as California, not for "
            "subduction zones or stable continents. The log warns outside its range."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.number(
                "MAGNITUDE",
                tr("Magnitude"),
                tr("Moment magnitude. The model holds from 3 to 8.5, or to 7 on a normal fault."),
                7,
                1,
                10,
                decimals=2,
            ),
            define.choice(
                "MECHANISM",
                tr("Mechanism"),
                tr("How the fault slips. Normal faults shake about a fifth less than the others."),
                [tr("Unspecified"), tr("Strike-slip"), tr("Normal"), tr("Reverse")],
            ),
            define.point(
                "EPICENTRE",
                tr("Epicentre"),
                tr(
                    "Click the map, or type longitude,latitude [EPSG:4326]. Not needed with a fault."
                ),
            ),
            define.source(
                "FAULT",
                tr("Fault"),
                tr(
                    "Lines along the top of the part that ruptures, or polygons of the ground above "
                    "it. All features rupture together, so select the ones you mean."
                ),
                LINES,
                POLYGONS,
                optional=True,
            ),
            define.number(
                "VS30",
                tr("Vs30 (m/s)"),
                tr(
                    "Shear-wave speed in the top 30 m: 760 for rock, about 360 for stiff soil and "
                    "180 for soft soil. Also fills the gaps in a Vs30 raster."
                ),
                760,
                50,
                5000,
                decimals=0,
            ),
            define.raster(
                "VS30_RASTER",
                tr("Vs30 raster"),
                tr("Vs30 in m/s, in any CRS, so that soft ground shakes differently from rock."),
                optional=True,
            ),
            define.extent(
                "EXTENT", tr("Extent"), tr("The area to map. Without it, the radius is used.")
            ),
            *define.advanced(*self._map_options(), *self._dip_options(), common.custom_tables()),
        ]

    def _map_options(self) -> list[Parameter]:
        return [
            define.number(
                "RADIUS_KM",
                tr("Radius (km)"),
                tr("How far around the epicentre or fault to map, if no extent is given."),
                150,
                1,
                2000,
                decimals=0,
            ),
            define.number(
                "PIXEL_M",
                tr("Pixel size (m)"),
                tr("On the ground. Make it smaller to keep the detail of a fine Vs30 raster."),
                1000,
                10,
                100_000,
                decimals=0,
            ),
            define.text(
                "EVENT",
                tr("Name of the earthquake"),
                tr("Titles later results. By default, 'What-if magnitude' and the magnitude."),
            ),
        ]

    def _dip_options(self) -> list[Parameter]:
        return [
            define.number(
                "DIP",
                tr("Dip (degrees)"),
                tr("The slope of the fault below its line: 90 is vertical. Less needs a width."),
                90,
                1,
                90,
                decimals=0,
            ),
            define.number(
                "WIDTH_KM",
                tr("Width of the rupture (km)"),
                tr("Measured down the slope. The ground above the rupture shakes hardest."),
                None,
                0.1,
                300,
                decimals=1,
            ),
            define.number(
                "DIP_DIRECTION",
                tr("Dip direction (degrees from north)"),
                tr(
                    "Where the fault slopes down to. By default, to the right of each line as drawn."
                ),
                None,
                0,
                360,
                decimals=0,
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.raster_sink(
                "OUTPUT", tr("Shaking (PGA)"), tr("The median peak ground acceleration, in g.")
            )
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.hazard.ground_motion import Mechanism
        from ...core.hazard.rupture import Dip
        from ...core.hazard.what_if import Earthquake, MapArea, scenario_shaking
        from .. import options

        earthquake = Earthquake(
            job["MAGNITUDE"],
            Mechanism(job["MECHANISM"]),
            job["EPICENTRE"],
            job["FAULT"],
            Dip(job["DIP"], job["WIDTH_KM"], job["DIP_DIRECTION"]),
            job["EVENT"],
        )
        area = MapArea(job["EXTENT"], job["RADIUS_KM"], job["PIXEL_M"])
        grid = scenario_shaking(
            earthquake, job["VS30"], job["VS30_RASTER"], area, options.parameters(job), job.log
        )
        job.title = grid.tags["event"]
        return {"OUTPUT": grid}
