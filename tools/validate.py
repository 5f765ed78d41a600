"""Regenerate the tables and chart of docs/validation.md: python3 -m tools.validate DATA."""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

from .calibration import LOMA_PRIETA, NORTHRIDGE, WIRED, Earthquakes, calibrated, is_fitted
from .headless import ROOT
from .pages import fill, markdown_table

# isort: split
from gridquake.core.assets.inventory import Design, infer_inventory
from gridquake.core.assets.substation_damage import ComponentModel, assess_by_component
from gridquake.core.assets.whole_facility import facility_damage
from gridquake.core.base.log import Log
from gridquake.core.base.tables import Tables
from gridquake.core.fragility.catalogue import Catalogue
from gridquake.core.hazard.sampling import SiteHazard
from gridquake.core.options.simulation import Feed, Method, SimulationOptions
from gridquake.core.options.system import Zone
from gridquake.core.outage.scenario import simulate
from gridquake.core.reports import charts, curve_chart

from .calibration import CALIBRATED

METHODS = {Method.PUBLISHED: "Published", Method.CALIBRATED: "Calibrated", Method.HAZUS: "Hazus"}
EVENTS = {NORTHRIDGE: "Northridge", LOMA_PRIETA: "Loma Prieta"}
DEVERS_PGA_G, DEVERS_USD = 0.97, 3.2e6  # Eidinger and Ostrom 1994, 8.1.6.1


def against(modelled: float, observed: float) -> str:
    return f"{modelled / 1000:,.0f} ({modelled / observed:.2f})"


def outage_table(quakes: Earthquakes, alone: dict[str, dict[str, float]]) -> str:
    observed = quakes.observed
    columns = [
        quakes.predict(observed, SimulationOptions(method=method), Tables()) for method in METHODS
    ]
    by_fit = {
        event: quakes.predict(observed, CALIBRATED, calibrated(values))
        for event, values in alone.items()
    }
    columns.append(
        np.where(observed["event"] == NORTHRIDGE, by_fit[LOMA_PRIETA], by_fit[NORTHRIDGE])
    )
    rows = [
        [
            f"{EVENTS[row.event]}, {row.area}",
            row.hours,
            f"{row.customers_out / 1000:,g}",
            "yes" if fitted else "no",
        ]
        + [against(predicted, row.customers_out) for predicted in modelled]
        for row, fitted, modelled in zip(
            observed.itertuples(), is_fitted(observed), np.transpose(columns)
        )
    ]
    return markdown_table(
        [
            "Where",
            "Hours",
            "Observed",
            "Fitted",
            *METHODS.values(),
            "Calibrated on the other earthquake",
        ],
        rows,
    )


def network_table(quakes: Earthquakes) -> str:
    wired = quakes.studies[WIRED]
    observed = quakes.observed[quakes.observed["event"] == LOMA_PRIETA]
    cases = [
        ("Published, real lines", wired, SimulationOptions()),
        ("Calibrated, real lines", wired, CALIBRATED),
        (
            "Calibrated, no feed",
            quakes.studies[LOMA_PRIETA],
            SimulationOptions(method=Method.CALIBRATED, feed=Feed.ASSUMED),
        ),
    ]
    rows = []
    for label, study, options in cases:
        restoration = simulate(study, options, Log()).restoration
        rows.append(
            [
                label,
                *(
                    against(restoration.customers_out(row.hours), row.customers_out)
                    for row in observed.itertuples()
                ),
            ]
        )
    return markdown_table(["Loma Prieta", *(f"{hours} h" for hours in observed["hours"])], rows)


def devers_table() -> str:
    catalogue, hazard = Catalogue(Tables()), SiteHazard.shaking(np.array([DEVERS_PGA_G]))
    inventory = infer_inventory(Design(500), catalogue)
    by_component = assess_by_component(
        ComponentModel(catalogue), [inventory], np.array([inventory.value_usd]), hazard, Log()
    )
    whole = facility_damage(
        catalogue, catalogue.default_mix("substation", 500, Zone.SEISMIC), hazard
    )[1]
    costs = {
        "Reported, 1986 dollars": DEVERS_USD,
        "Published and calibrated": by_component.loss_usd[0],
        "Hazus": whole[0] * inventory.value_usd,
    }
    return markdown_table(
        ["", "Repair cost", "Ratio"],
        [[name, f"${usd / 1e6:.1f}M", f"{usd / DEVERS_USD:.1f}"] for name, usd in costs.items()],
    )


def chart(quakes: Earthquakes) -> bytes:
    figure, panels = charts.new_chart(2, (10, 3.8))
    hours = np.unique([0.2499, 0.25, 7.999, 23.999, 71.999, *range(24), *range(24, 81, 2)])
    for axes, (event, area) in zip(panels, ((NORTHRIDGE, "LADWP"), (LOMA_PRIETA, "whole region"))):
        seen = quakes.observed[
            (quakes.observed["event"] == event) & (quakes.observed["area"] == area)
        ]
        for method, label in METHODS.items():
            restoration = simulate(
                quakes.studies[event], SimulationOptions(method=method), Log()
            ).restoration
            axes.plot(
                hours,
                [
                    quakes.out(restoration, area, hour, seen["customers_served"].iloc[0])
                    for hour in hours
                ],
                label=label,
                lw=2,
            )
        curve_chart.draw_observed(
            axes, seen.assign(cust_out=seen["customers_out"], series="Observed")
        )
        curve_chart.finish_axes(axes, hours[-1], f"{EVENTS[event]}, {area}: customers out")
    panels[1].legend(frameon=False)
    return charts.png(figure)


def main(data: Path) -> None:
    quakes = Earthquakes(data)
    alone = {event: quakes.fit((event,)) for event in EVENTS}
    numbers = [
        [
            f"`{row.name}`",
            row.meaning,
            f"**{row.value:g}**",
            *(f"{alone[event][row.name]:g}" for event in EVENTS),
        ]
        for row in Tables().table("calibration").itertuples()
    ]
    fill(
        "validation.md",
        outages=outage_table(quakes, alone),
        numbers=markdown_table(
            ["Name", "Meaning", "Both", *(f"{name} alone" for name in EVENTS.values())], numbers
        ),
        network=network_table(quakes),
        devers=devers_table(),
    )
    (ROOT / "docs" / "images" / "validation.png").write_bytes(chart(quakes))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
