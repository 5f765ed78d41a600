"""The parameters that the risk index and its sensitivity study share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..ui.text import tr
from . import common, define
from .define import TABLE, Parameter
from .job import Job

if TYPE_CHECKING:
    from ..core.mitigation.risk_index import Screening
    from ..core.parameters import Parameters

_ZONES = 7


def survey() -> list[Parameter]:
    return [
        define.source(
            "INPUT",
            tr("Sites or survey"),
            tr(
                "A layer or table with a field for each question, as the survey form names them. "
                "Each holds an answer, a score from 1 to 10, or a year or voltage."
            ),
            TABLE,
        ),
        define.choice(
            "INDEX",
            tr("Index"),
            tr("What each row is. The three indices ask 15, 7 and 6 questions."),
            [tr("Substation"), tr("Circuit breaker"), tr("Control building")],
        ),
        define.raster(
            "PGA",
            tr("Design shaking on rock (PGA)"),
            tr(
                "Sets each site's zone, in place of the field 'hq_zone'. Use a hazard map for rock: "
                "the index scores the soil itself."
            ),
            optional=True,
        ),
        define.choice(
            "HQ_ZONE",
            tr("Zone where a site has none"),
            tr("Hydro-Quebec's zones run from 0 (under 0.04 g on rock) to 6 (over 0.32 g)."),
            [tr("Report it as missing"), *(tr("Zone {}").format(each) for each in range(_ZONES))],
        ),
    ]


def survey_options() -> list[Parameter]:
    return [
        common.run_name(),
        define.field(
            "ZONE_FIELD",
            tr("Zone field"),
            tr("Hydro-Quebec's zone, 0 to 6. A field named 'hq_zone' is found by itself."),
            "INPUT",
        ),
        define.field(
            "IMPORTANCE_FIELD",
            tr("Strategic importance field"),
            tr(
                "Points for a substation or breaker (over 50 is the highest), or 0.1 to 1 for a "
                "building. Found by name if not chosen."
            ),
            "INPUT",
        ),
        common.substation_options("INPUT")[0],
        common.pga_units(),
        common.custom_tables(),
    ]


def screened(job: Job, parameters: Parameters) -> Screening:
    from ..core.hazard.units import PgaUnits
    from ..core.mitigation.risk_index import screen
    from ..core.mitigation.risk_survey import Subject, SurveyOptions, read_survey

    job.title = job.get("RUN_NAME", job["INPUT"].name)
    options = SurveyOptions(
        Subject(job["INDEX"]),
        job["PGA"],
        PgaUnits(job["PGA_UNITS"]),
        job["HQ_ZONE"] - 1 if job["HQ_ZONE"] else None,
        job["ZONE_FIELD"],
        job["IMPORTANCE_FIELD"],
        job["VOLTAGE_FIELD"],
    )
    return screen(read_survey(job["INPUT"], options, parameters, job.log), parameters, job.log)
