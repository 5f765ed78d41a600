"""What a run assumed, in sentences."""

from __future__ import annotations

from ..fragility.catalogue import Zone
from ..outage.repair_times import Method
from ..outage.scenario import Scenario
from . import formats as f

METHODS = {
    Method.PUBLISHED: (
        "The method is Level 2 of Eidinger and Ostrom (1994), whose outage times are upper bounds: "
        "it overstates the outage after the first day."
    ),
    Method.CALIBRATED: (
        "The method is Level 2 of Eidinger and Ostrom (1994), with restoration times fitted to two "
        "Californian earthquakes: a larger disaster or a smaller utility may take much longer."
    ),
    Method.HAZUS: (
        "The method takes each substation whole, with the Hazus curves and restoration times: it "
        "overstates the outage after the first hours."
    ),
}
_ZONES = {
    Zone.SEISMIC: "designed for earthquakes (UBC zones 3 and 4)",
    Zone.ORDINARY: "built with little or no seismic design (UBC zones 0, 1 and 2)",
}


def method_notes(scenario: Scenario) -> list[str]:
    settings = scenario.settings
    prices = "1994 dollars" + (
        f" times {settings.price_factor:g}" if settings.price_factor != 1 else ""
    )
    if scenario.network is None:
        supply = "Power reaches every working substation."
    elif scenario.network.inferred:
        supply = "The feed is inferred from voltage and distance, not from real lines."
    else:
        supply = "Power takes any path of working lines and substations. Capacity is not modelled."
    return [
        METHODS[settings.method],
        "Where the data gives no equipment, it is inferred from the voltage and the circuits, and "
        f"taken to be {_ZONES[settings.zone]}.",
        "Nearby sites share shaking that strays from the map."
        if settings.sharing
        else "Items fail independently, which makes the band narrower than it should be.",
        supply,
        "Repairs wait for crews and spares."
        if settings.resources.limited
        else "Crews and spare parts are not limited.",
        "Distribution circuits come back evenly over "
        f"{f.duration(scenario.restoration.distribution.repair_hours)}.",
        f"Costs are in {prices}. Values that the data gives are taken as they are.",
    ]
