from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import network, prepare
from ...ui.text import tr
from .. import common, define, level3
from ..base import Algorithm, Group
from ..define import POINTS, POLYGONS, Parameter
from ..job import Job


class CriticalFacilities(Algorithm):
    NAME = "criticalfacilities"
    GROUP = Group.OUTAGE
    STYLES: ClassVar = {"OUTPUT": network.style_facilities, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Critical facilities")

    def tags(self) -> list[str]:
        return tr("hospital,pumping station,backup,generator,feeds").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this for hospitals, pumping stations and the like: the chance that each loses "
            "power (p_out), and that the outage outlasts its backup (p_outlast).\n"
            "A facility has power while any of its feeds does. Feeds that fail together, through "
            "the network or shared shaking, are counted as such."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Facilities"),
                tr(
                    "Optional fields: feeds (substation names, separated by semicolons) and backup_h."
                ),
                POINTS,
                POLYGONS,
            ),
            common.substations(),
            common.pga(),
            common.cells(optional=True),
            define.number(
                "BACKUP_HOURS",
                tr("Hours of backup power"),
                tr("For facilities whose own is not given."),
                24,
                decimals=1,
            ),
            common.method(),
            common.zone(),
            *define.advanced(
                common.run_name(),
                define.field(
                    "BACKUP_FIELD",
                    tr("Backup hours field"),
                    tr("Found by name if not chosen."),
                    "INPUT",
                ),
                define.field(
                    "FEEDS_FIELD",
                    tr("Feeds field"),
                    tr("Names or ids of the substations that feed each facility."),
                    "INPUT",
                ),
                define.whole(
                    "NEAREST_FEEDS",
                    tr("Feeds where none are named"),
                    tr("The facility is fed by this many of the nearest substations."),
                    1,
                    1,
                    10,
                ),
                define.flag(
                    "THROUGH_CIRCUITS",
                    tr("Feeds run over distribution circuits"),
                    tr("Untick it for dedicated feeds that shaking cannot damage."),
                    True,
                ),
                *common.substation_options(),
                common.substation_key(),
                common.equipment(),
                *common.cell_options(),
                common.pga_units(),
                *common.ground_failure(),
                *level3.everything(),
                common.custom_tables(),
                common.curve_set(),
                *common.sampling(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Critical facilities"),
                tr(
                    "Each facility with its chances, its mean outage and its mean hours without any power."
                ),
                POINTS,
            ),
            define.skipped(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "EXPECTED_DARK": tr("Facilities expected to outlast their backup"),
            "CHANCE_ANY_DARK": tr("Chance that at least one does"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.outage.critical import FacilityOptions, assess_facilities
        from .. import options

        names = (
            "FEEDS_FIELD",
            "SUBSTATION_KEY_FIELD",
            "NEAREST_FEEDS",
            "BACKUP_FIELD",
            "BACKUP_HOURS",
            "THROUGH_CIRCUITS",
        )
        with job.log.part(0, 0.7):
            scenario = options.scenario(job)
        job.log.stage(0.6, 0.85)
        return assess_facilities(
            job["INPUT"], scenario, FacilityOptions(*map(job.get, names)), job.log
        )
