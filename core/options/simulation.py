"""Options of the trials: the method, shared shaking, crews and spares."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import declare
from .general import CurveOptions, NamingOptions, PriceOptions, SamplingOptions, TimeOptions
from .hazard import HazardMaps
from .option import Choice
from .system import SystemOptions, ZoneOptions
from .tool import OptionGroup

if TYPE_CHECKING:
    from ..base.layer import Layer


class Method(Choice):
    PUBLISHED = 0, "As published in 1994 (Level 2)"
    CALIBRATED = 1, "Calibrated on real outages"
    HAZUS = 2, "Hazus whole-facility curves"


class Feed(Choice):
    BY_METHOD = 0, "As the method says: inferred only if calibrated"
    INFERRED = 1, "Inferred from voltage and distance"
    ASSUMED = 2, "Power reaches every working substation"


class Sharing(Choice):
    NONE = 0, "No"
    VARIED_SOILS = 1, "Yes, on varied soils (8.5 km)"
    CLUSTERED_SOILS = 2, "Yes, where soils cluster (40.7 km)"


class Priority(Choice):
    CUSTOMERS_PER_HOUR = 0, "Most customers for each hour of work"
    VOLTAGE = 1, "Highest voltage"
    FIELD = 2, "Lowest number in a field"


@dataclass(frozen=True)
class RepairOptions(OptionGroup):
    crews: int | None = declare.whole(
        "Repair crews",
        "Each works on one substation at a time. Unlimited if not set.",
        low=1,
        high=100_000,
    )
    priority: Priority = declare.choice(
        "Repair first", "The order in which crews and spares are handed out.", Priority
    )
    priority_field: str | None = declare.field(
        "Repair priority field",
        "1 goes first, and blank last. By default a field named 'priority'.",
        of="substations",
    )
    spares: int | None = declare.whole(
        "Spare single-phase transformers",
        "For substations left with fewer than two. Unlimited if not set.",
        high=100_000,
    )
    lead_days: float = declare.number(
        "Days until more transformers arrive",
        "The wait once the spares are used up. The default is a placeholder.",
        default=180.0,
        high=3650,
        decimals=0,
    )

    @property
    def lead_hours(self) -> float:
        return 24 * self.lead_days

    @property
    def limits_repairs(self) -> bool:
        return self.crews is not None or self.spares is not None


@dataclass(frozen=True)
class SimulationOptions(RepairOptions, ZoneOptions, PriceOptions, SamplingOptions):
    method: Method = declare.choice(
        "Method",
        "For how long people wait, choose the calibrated method. Use the published one to follow "
        "Eidinger and Ostrom (1994), and Hazus to compare with a Hazus study; both overstate the "
        "outage after a day.",
        Method,
    )
    feed: Feed = declare.choice(
        "Without lines, who feeds whom",
        "An inferred feed takes each substation's power from the nearest of a higher voltage.",
        Feed,
    )
    shared_shaking: Sharing = declare.choice(
        "Shaking shared between sites",
        "Real shaking strays from the map at neighbouring sites together, which widens the band.",
        Sharing,
    )


@dataclass(frozen=True)
class ObservedOptions(OptionGroup):
    observed: Layer | None = declare.layer(
        "Observed outages", "A table of hours and customers_out, to draw on the report's curve."
    )


@dataclass(frozen=True)
class ScenarioOptions(
    NamingOptions,
    SystemOptions,
    SimulationOptions,
    HazardMaps,
    TimeOptions,
    CurveOptions,
    ObservedOptions,
):
    """One earthquake on one system."""
