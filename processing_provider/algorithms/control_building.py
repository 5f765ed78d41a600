from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import prepare
from ...ui.styles.screening import style_buildings
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import TABLE, Parameter
from ..job import Job

_HAZARD = ("V_RATIO", "ZA", "ZV", "SA_02")  # each stands in for the field of its name


class ControlBuilding(Algorithm):
    NAME = "controlbuilding"
    GROUP = Group.SCREEN
    STYLES: ClassVar = {"OUTPUT": style_buildings, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Control building reliability")

    def tags(self) -> list[str]:
        return tr("screening,base shear,nbcc,building code,reliability,masonry").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to check low control buildings against the earthquake loads of the National "
            "Building Code of Canada, 1995 and 2005.\n"
            "It gives each building's base shear and, where its resistance is known, its "
            "reliability index and chance of failure under that load. Each code is applied where "
            "its hazard is given, in fields or below."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Control buildings"),
                tr(
                    "A layer or table with weight_kn, height_m, length_m (of the resisting wall), "
                    "system (masonry or steel) and resist_kn (nominal base shear resistance). "
                    "Soil factors are f_soil (1995) and fa (2005)."
                ),
                TABLE,
            ),
            define.number(
                "V_RATIO",
                tr("1995: zonal velocity ratio, v"),
                tr("Used where the field 'v_ratio' is blank. It is 0.1 at Duvernay, by Montreal."),
                None,
                high=1,
            ),
            define.whole(
                "ZA",
                tr("1995: acceleration zone, Za"),
                tr("Used where the field 'za' is blank. It is 4 at Duvernay."),
                None,
                high=6,
            ),
            define.whole(
                "ZV",
                tr("1995: velocity zone, Zv"),
                tr("Used where the field 'zv' is blank. It is 2 at Duvernay."),
                None,
                high=6,
            ),
            define.number(
                "SA_02",
                tr("2005: spectral acceleration at 0.2 s (g)"),
                tr(
                    "At 2% in 50 years on site class C. Used where the field 'sa_02' is blank. It "
                    "is 0.69 at Duvernay."
                ),
                None,
                high=5,
            ),
            *define.advanced(common.run_name(), common.custom_tables()),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Building reliability"),
                tr("The period, base shear, reliability index and chance of failure by each code."),
            ),
            define.skipped(),
            define.report(),
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.mitigation.control_building import assess_buildings
        from ...core.reports.control_building_report import control_building_report
        from .. import options

        job.title = job.get("RUN_NAME", job["INPUT"].name)
        defaults = {name.lower(): job[name] for name in _HAZARD if job[name] is not None}
        buildings = assess_buildings(job["INPUT"], defaults, options.parameters(job), job.log)
        return {
            "OUTPUT": buildings.layer,
            "REPORT": lambda: control_building_report(buildings, job.title, job.log),
        }
