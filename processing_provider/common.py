"""Parameters that several algorithms share, so that each has one name and one help text."""

from __future__ import annotations

from ..ui.text import tr
from . import define
from .define import POINTS, POLYGONS, TABLE, Parameter


def substations(name: str = "SUBSTATIONS") -> Parameter:
    return define.source(
        name,
        tr("Substations"),
        tr(
            "Points or polygons with a voltage. Optional fields override the defaults: n500, n230 and "
            "n115 (circuits), equipment counts such as tr230 and cb115, value_usd, ubc_zone, "
            "switching and housed."
        ),
        POINTS,
        POLYGONS,
    )


def substation_options(parent: str = "SUBSTATIONS") -> list[Parameter]:
    return [
        define.field(
            "VOLTAGE_FIELD",
            tr("Voltage field"),
            tr(
                "The highest voltage: 230, '66/12 kV' or '345000;115000'. Found by name if not chosen."
            ),
            parent,
        ),
        define.number(
            "MIN_KV",
            tr("Leave out substations below (kV)"),
            tr(
                "Smaller substations have done well in earthquakes. There are no curves below 33 kV."
            ),
            100,
            high=1200,
        ),
        define.number(
            "ASSUMED_KV",
            tr("Voltage to assume where unknown (kV)"),
            tr("Without it, substations of unknown voltage are left out and reported."),
            None,
            high=1200,
        ),
    ]


def cells(optional: bool = False) -> Parameter:
    return define.source(
        "CELLS",
        tr("Population (tracts or other cells)"),
        tr("Polygons or points with a population or a number of customers."),
        POLYGONS,
        POINTS,
        optional=optional,
    )


def cell_options() -> list[Parameter]:
    parent = "CELLS"
    return [
        define.field(
            "POPULATION_FIELD",
            tr("Population field"),
            tr(
                "People in each cell; 3.5 make one residential customer. Found by name if not chosen."
            ),
            parent,
        ),
        define.field(
            "CUSTOMERS_FIELD",
            tr("Customers field"),
            tr(
                "The utility's own count of all customers in each cell, used instead of the population."
            ),
            parent,
        ),
        define.field(
            "COMMERCIAL_FIELD",
            tr("Commercial customers field"),
            tr(
                "Added to the residential customers. A field named 'commercial' is found by itself."
            ),
            parent,
        ),
        define.field(
            "INDUSTRIAL_FIELD",
            tr("Industrial customers field"),
            tr(
                "Added to the residential customers. A field named 'industrial' is found by itself."
            ),
            parent,
        ),
    ]


def service_options() -> list[Parameter]:
    return [
        define.choice(
            "ASSIGNMENT",
            tr("Who serves whom"),
            tr(
                "Equal shares ignore where customers are, so the outage is the same all over the map."
            ),
            [tr("The nearest substation, or the service area polygons"), tr("Equal shares")],
        ),
        define.source(
            "OWN_AREAS",
            tr("The utility's service area polygons"),
            tr(
                "Each is served by the substations inside it. Uncovered ground goes to the nearest one."
            ),
            POLYGONS,
            optional=True,
        ),
        define.field(
            "AREA_KEY_FIELD",
            tr("Substation name or id in the polygons"),
            tr("Joins each polygon to its substation, which then need not stand inside it."),
            "OWN_AREAS",
        ),
        define.source(
            "TERRITORY",
            tr("Territory"),
            tr(
                "Counts only the customers inside it, served by the owner's substations or else those inside."
            ),
            POLYGONS,
            optional=True,
        ),
        define.text("OWNER", tr("Owner"), tr("Only this owner's substations serve customers.")),
        define.field(
            "OWNER_FIELD", tr("Owner field"), tr("Found by name if not chosen."), "SUBSTATIONS"
        ),
    ]


def pga(optional: bool = False) -> Parameter:
    return define.raster(
        "PGA",
        tr("Shaking (peak ground acceleration)"),
        tr("A raster in any CRS. Without it, the field 'pga_g' is used.")
        if optional
        else tr("A raster of peak ground acceleration (PGA), in any CRS."),
        optional,
    )


def pga_units() -> Parameter:
    return define.choice(
        "PGA_UNITS",
        tr("PGA units"),
        tr(
            "Detection uses the raster's own label, then its values, and stops if they are unclear."
        ),
        [tr("Detect"), "g", tr("Percent g"), "ln(g)", "m/s²", "cm/s²"],
    )


def ground_failure() -> list[Parameter]:
    return [
        define.raster(
            "PGD",
            tr("Ground deformation (PGD)"),
            tr(
                "A raster of permanent ground deformation, from liquefaction, landslides or faulting."
            ),
            optional=True,
        ),
        define.choice(
            "PGD_UNITS",
            tr("PGD units"),
            tr("The units of the ground deformation raster."),
            [tr("Inches"), tr("Centimetres"), tr("Metres")],
        ),
        define.raster(
            "PGD_PROBABILITY",
            tr("Probability of ground deformation"),
            tr(
                "A raster from 0 to 1: how likely the ground is to move. Without it, it is certain."
            ),
            optional=True,
        ),
    ]


def zone() -> Parameter:
    return define.choice(
        "ZONE",
        tr("How the equipment was built"),
        tr(
            "Sets how much is anchored and of rugged types. A field 'ubc_zone' overrides it for a substation."
        ),
        [
            tr("For earthquakes, as in California (building code zones 3 and 4)"),
            tr("With little or no seismic design (zones 0, 1 and 2)"),
        ],
    )


def times() -> Parameter:
    return define.text(
        "TIMES",
        tr("Hours after the earthquake to map"),
        tr("A list such as 0,4,24,72. Each gives a field, such as out_4h, and a map."),
        "0,4,24,72",
    )


def price_factor() -> Parameter:
    return define.number(
        "PRICE_FACTOR",
        tr("Price factor on 1994 dollars"),
        tr(
            "Multiplies the default costs. US consumer prices in 2025 were 2.17 times those of 1994."
        ),
        1,
        0.001,
        1e6,
    )


def sampling() -> list[Parameter]:
    return [
        define.whole(
            "TRIALS",
            tr("Trials"),
            tr("How many outcomes to simulate. The report gives the sampling error."),
            10_000,
            1,
            1_000_000,
        ),
        define.whole(
            "SEED", tr("Random seed"), tr("The same inputs and seed give the same result."), 1994
        ),
    ]


def costed_simulation() -> list[Parameter]:
    return [custom_tables(), curve_set(), price_factor(), *sampling()]


def run_name() -> Parameter:
    return define.text(
        "RUN_NAME",
        tr("Name of this run"),
        tr(
            "Titles the report and the layer group. By default, the earthquake or the raster's name."
        ),
    )


def outage_sink(name: str = "OUTAGE") -> Parameter:
    return define.sink(
        name,
        tr("Outage by cell"),
        tr(
            "The cells with their customers, the share without power at each time and the mean outage."
        ),
    )


def outage_sinks() -> list[Parameter]:
    return [
        define.sink(
            "SERVICE_AREAS",
            tr("Service areas"),
            tr(
                "The ground that each substation serves, with its customers and share without power."
            ),
            POLYGONS,
        ),
        define.sink(
            "TIMELINE",
            tr("Outage timeline"),
            tr("The service areas period by period, to play in the temporal controller."),
            POLYGONS,
        ),
        curve_sink(),
    ]


def curve_sink() -> Parameter:
    return define.sink(
        "CURVE",
        tr("Restoration curve"),
        tr(
            "Customers with and without power over time, and where trials are run, their 5 to 95% band."
        ),
        TABLE,
    )


def substation_sink(name: str = "SUBSTATION_RESULTS") -> Parameter:
    return define.sink(
        name,
        tr("Substation damage"),
        tr("Each substation's shaking, chance of each damage state, mean outage and repair cost."),
        POINTS,
    )


def summary_sink() -> Parameter:
    return define.sink(
        "SUMMARY",
        tr("Summary"),
        tr(
            "One row of headline numbers. After a batch run, merge these into one comparison table."
        ),
        TABLE,
        by_default=False,
    )


def outage_numbers() -> dict[str, str]:
    return {
        "CUSTOMERS": tr("Customers"),
        "CUSTOMERS_OUT": tr("Customers without power at first"),
        "CUSTOMER_HOURS": tr("Customer-hours without power"),
    }


def headline_numbers() -> dict[str, str]:
    return {**outage_numbers(), "REPAIR_COST": tr("Repair cost (dollars)")}


def custom_tables() -> Parameter:
    return define.layers(
        "TABLES",
        tr("Your own parameter tables"),
        tr(
            "Tables from 'Export a parameter table' or a curve fit, to override curves, mixes, "
            "values or times."
        ),
        TABLE,
        optional=True,
    )


def curve_set() -> Parameter:
    return define.choice(
        "CURVE_SET",
        tr("Curves for CB72 and DS3"),
        tr(
            "Anagnos and Ostrom revised these two classes after comparing them with earthquake damage."
        ),
        [tr("Utilities Working Group"), tr("Proposed by Anagnos and Ostrom")],
    )


def substation_key(parent: str = "SUBSTATIONS") -> Parameter:
    return define.field(
        "SUBSTATION_KEY_FIELD",
        tr("Substation name or id field"),
        tr(
            "The field by which other tables and polygons refer to a substation. Found if not chosen."
        ),
        parent,
    )


def equipment() -> Parameter:
    return define.source(
        "EQUIPMENT",
        tr("Equipment list"),
        tr(
            "A table of substation, yard, kind, class and count. It replaces the defaults for what it lists."
        ),
        TABLE,
        optional=True,
    )


def equipment_sink() -> Parameter:
    return define.sink(
        "EQUIPMENT_RESULTS",
        tr("Equipment damage"),
        tr("Expected damage and cost by substation, yard and kind of equipment."),
        TABLE,
        by_default=False,
    )


def method() -> Parameter:
    return define.choice(
        "METHOD",
        tr("Method"),
        tr(
            "For how long people wait, choose the calibrated method. Use the published one to "
            "follow the 1994 report, and Hazus to compare with a Hazus study; both overstate the "
            "outage after a day."
        ),
        [
            tr("As published in 1994 (Level 2)"),
            tr("Calibrated on real outages"),
            tr("Hazus whole-facility curves"),
        ],
    )


def plants(name: str = "PLANTS") -> Parameter:
    return define.source(
        name,
        tr("Power plants"),
        tr("Points with a capacity and a fuel. Optional fields: units, value_usd and ubc_zone."),
        POINTS,
        POLYGONS,
        optional=name != "INPUT",
    )


def plant_options(parent: str = "PLANTS") -> list[Parameter]:
    return [
        define.field(
            "CAPACITY_FIELD",
            tr("Plant capacity field (MW)"),
            tr("Of all units together. Found by name if not chosen."),
            parent,
        ),
        define.field(
            "FUEL_FIELD",
            tr("Plant fuel field"),
            tr("As the EIA, WRI or OpenStreetMap spell it. Found by name if not chosen."),
            parent,
        ),
        define.field(
            "UNITS_FIELD",
            tr("Plant units field"),
            tr("How many equal units the plant has; 1 where blank."),
            parent,
        ),
    ]


def spectral_acceleration() -> Parameter:
    return define.raster(
        "SA",
        tr("Spectral acceleration at plants"),
        tr(
            "A short-period raster, in the same units as the PGA. Without it, it follows from the PGA."
        ),
        optional=True,
    )


def plant_sink(name: str = "PLANT_RESULTS") -> Parameter:
    return define.sink(
        name,
        tr("Plant damage"),
        tr("Each plant's chance of a trip, capacity lost and repair cost, and the model used."),
        POINTS,
    )
