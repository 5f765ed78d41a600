"""Options of the risk index and its sensitivity study."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import declare
from .general import NamingOptions, TableOptions
from .hazard import PgaUnitOptions
from .option import Choice

if TYPE_CHECKING:
    from ..base.layer import Layer, Raster


class Subject(Choice):
    SUBSTATION = 0, "Substation"
    BREAKER = 1, "Circuit breaker"
    BUILDING = 2, "Control building"

    @property
    def plural(self) -> str:
        return f"{self.label.lower()}s"


class DefaultZone(Choice):
    NONE = 0, "Report it as missing"
    ZONE_0 = 1, "Zone 0"
    ZONE_1 = 2, "Zone 1"
    ZONE_2 = 3, "Zone 2"
    ZONE_3 = 4, "Zone 3"
    ZONE_4 = 5, "Zone 4"
    ZONE_5 = 6, "Zone 5"
    ZONE_6 = 7, "Zone 6"

    @property
    def zone(self) -> int | None:
        return None if self is DefaultZone.NONE else int(self.name.removeprefix("ZONE_"))


@dataclass(frozen=True)
class SurveyOptions(NamingOptions, PgaUnitOptions, TableOptions):
    survey: Layer = declare.layer(
        "Sites or survey",
        "A layer or table with a field for each question, as the survey form names them. Each "
        "holds an answer, a score from 1 to 10, or a year or voltage.",
        name="INPUT",
        required=True,
    )
    subject: Subject = declare.choice(
        "Index",
        "What each row is. The three indices ask 15, 7 and 6 questions.",
        Subject,
        name="INDEX",
    )
    pga: Raster | None = declare.raster(
        "Design shaking on rock (PGA)",
        "Sets each site's zone, in place of the field 'hq_zone'. Use a hazard map for rock: the "
        "index scores the soil itself.",
    )
    hq_zone: DefaultZone = declare.choice(
        "Zone where a site has none",
        "Hydro-Quebec's zones run from 0 (under 0.04 g on rock) to 6 (over 0.32 g).",
        DefaultZone,
    )
    zone_field: str | None = declare.field(
        "Zone field",
        "Hydro-Quebec's zone, 0 to 6. A field named 'hq_zone' is found by itself.",
        of="survey",
    )
    importance_field: str | None = declare.field(
        "Strategic importance field",
        "Points for a substation or breaker (over 50 is the highest), or 0.1 to 1 for a building. "
        "Found by name if not chosen.",
        of="survey",
    )
    voltage_field: str | None = declare.field(
        "Voltage field",
        "The highest voltage: 230, '66/12 kV' or '345000;115000'. Found by name if not chosen.",
        of="survey",
    )
