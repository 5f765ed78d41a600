"""Shared parameters of the network, shared shaking, crews and spares."""

from __future__ import annotations

from ..ui.text import tr
from . import common, define
from .define import LINES, POLYGONS, TABLE, Parameter


def lines() -> Parameter:
    return define.source(
        "LINES",
        tr("Transmission lines"),
        tr(
            "With lines, a substation has power only while it has a path to a plant or out of the area."
        ),
        LINES,
        optional=True,
    )


def network_options() -> list[Parameter]:
    return [
        define.field(
            "LINE_VOLTAGE_FIELD",
            tr("Line voltage field"),
            tr("Lines below the lowest voltage are left out. Found by name if not chosen."),
            "LINES",
        ),
        define.number(
            "SNAP_M",
            tr("Join lines within (m)"),
            tr("A line that ends this near another joins it. Lines that cross do not."),
            50,
            high=10_000,
            decimals=0,
        ),
        define.number(
            "SITE_SNAP_M",
            tr("Join lines to substations within (m)"),
            tr("A line that ends this near a substation feeds it."),
            500,
            high=20_000,
            decimals=0,
        ),
        define.number(
            "SOURCE_MW",
            tr("Smallest plant that is a source (MW)"),
            tr("Smaller plants cannot carry the grid by themselves."),
            100,
            decimals=0,
        ),
        define.source(
            "STUDY_AREA",
            tr("Study area"),
            tr(
                "A line that ends outside it is a source. By default, the outline of the sites and cells."
            ),
            POLYGONS,
            optional=True,
        ),
    ]


def network() -> list[Parameter]:
    return [
        lines(),
        *network_options(),
        define.choice(
            "FEED",
            tr("Without lines, who feeds whom"),
            tr(
                "An inferred feed takes each substation's power from the nearest of a higher voltage."
            ),
            [
                tr("As the method says: inferred only if calibrated"),
                tr("Inferred from voltage and distance"),
                tr("Power reaches every working substation"),
            ],
        ),
        common.plants(),
        *common.plant_options(),
    ]


def shared_shaking() -> Parameter:
    return define.choice(
        "SHARED_SHAKING",
        tr("Shaking shared between sites"),
        tr(
            "Real shaking strays from the map at neighbouring sites together, which widens the band."
        ),
        [tr("No"), tr("Yes, on varied soils (8.5 km)"), tr("Yes, where soils cluster (40.7 km)")],
    )


def shaking_uncertainty() -> Parameter:
    return define.raster(
        "PGA_STD",
        tr("Uncertainty of the shaking"),
        tr(
            "The standard deviation of ln PGA. An imported ShakeMap brings its own; otherwise it is 0.5."
        ),
        optional=True,
    )


def crews(substations: str = "SUBSTATIONS") -> list[Parameter]:
    return [
        define.whole(
            "CREWS",
            tr("Repair crews"),
            tr("Each works on one substation at a time. Unlimited if not set."),
            None,
            1,
            100_000,
        ),
        define.choice(
            "PRIORITY",
            tr("Repair first"),
            tr("The order in which crews and spares are handed out."),
            [
                tr("Most customers for each hour of work"),
                tr("Highest voltage"),
                tr("Lowest number in a field"),
            ],
        ),
        define.field(
            "PRIORITY_FIELD",
            tr("Repair priority field"),
            tr("1 goes first, and blank last. By default a field named 'priority'."),
            substations,
        ),
        define.whole(
            "SPARES",
            tr("Spare single-phase transformers"),
            tr("For substations left with fewer than two. Unlimited if not set."),
            None,
            0,
            100_000,
        ),
        define.number(
            "LEAD_DAYS",
            tr("Days until more transformers arrive"),
            tr("The wait once the spares are used up. The default is a placeholder."),
            180,
            high=3650,
            decimals=0,
        ),
    ]


def everything(substations: str = "SUBSTATIONS") -> list[Parameter]:
    return [*network(), shared_shaking(), shaking_uncertainty(), *crews(substations)]


def observed() -> Parameter:
    return define.source(
        "OBSERVED",
        tr("Observed outages"),
        tr("A table of hours and customers_out, to draw on the report's curve."),
        TABLE,
        optional=True,
    )


def network_sink(name: str = "NETWORK") -> Parameter:
    return define.sink(
        name,
        tr("Network"),
        tr("Each stretch of line or inferred feed, and whether it reaches a source."),
        LINES,
        by_default=name == "OUTPUT",
    )


def resources_sink() -> Parameter:
    return define.sink(
        "RESOURCES",
        tr("Outage against crews and spares"),
        tr("Customer-hours with more and fewer of each. Made only when one of them is limited."),
        TABLE,
    )
