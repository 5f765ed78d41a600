"""Options that tools of every kind share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import declare
from .option import Choice
from .tool import OptionGroup

if TYPE_CHECKING:
    from ..base.layer import Layer


class CurveSet(Choice):
    WORKING_GROUP = 0, "Utilities Working Group"
    PROPOSED = 1, "Proposed by Anagnos and Ostrom"


@dataclass(frozen=True)
class NamingOptions(OptionGroup):
    run_name: str | None = declare.text(
        "Name of this run",
        "Titles the report and the layer group. By default, the earthquake or the raster's name.",
    )


@dataclass(frozen=True)
class TimeOptions(OptionGroup):
    times: tuple[float, ...] = declare.hours(
        "Hours after the earthquake to map",
        "A list such as 0,4,24,72. Each gives a field, such as out_4h, and a map.",
        default=(0.0, 4.0, 24.0, 72.0),
    )


@dataclass(frozen=True)
class PriceOptions(OptionGroup):
    price_factor: float = declare.number(
        "Price factor on 1994 dollars",
        "Multiplies the default costs. US consumer prices in 2025 were 2.17 times those of 1994.",
        default=1.0,
        low=0.001,
        high=1_000_000,
    )


@dataclass(frozen=True)
class SamplingOptions(OptionGroup):
    trials: int = declare.whole(
        "Trials",
        "How many outcomes to simulate. The report gives the sampling error.",
        default=10_000,
        low=1,
        high=1_000_000,
    )
    seed: int = declare.whole(
        "Random seed", "The same inputs and seed give the same result.", default=1994
    )


@dataclass(frozen=True)
class TableOptions(OptionGroup):
    custom_tables: tuple[Layer, ...] = declare.layers(
        "Your own parameter tables",
        "Tables from 'Export a parameter table' or a curve fit, to override curves, mixes, values or times.",
        name="TABLES",
    )


@dataclass(frozen=True)
class CurveOptions(TableOptions):
    curve_set: CurveSet = declare.choice(
        "Curves for CB72 and DS3",
        "Anagnos and Ostrom revised these two classes after comparing them with earthquake damage.",
        CurveSet,
    )
