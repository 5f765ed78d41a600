"""The report on one circuit breaker's curve."""

from __future__ import annotations

from itertools import cycle

import numpy as np

from ..base.log import Log
from ..fragility.breaker_structure import Structure
from ..fragility.breakers import NO_ZONE, Breaker
from . import charts
from .formats import count, decimal, percent
from .page import Page

_SMALLEST_SHOWN = 1e-5


def breaker_report(breaker: Breaker, log: Log) -> str:
    page = Page(breaker.label, f"Fragility curve of the class {breaker.curve_row['class'].iloc[0]}")
    zone = breaker.highest_zone
    page.figures(
        [
            (f"{decimal(breaker.curve.median)} g", "shaking at which half fail"),
            (_chance(breaker.design_probability), f"fail at {breaker.design_pga_g:g} g"),
            (
                "None" if zone == NO_ZONE else f"Zone {zone}",
                "highest zone for which it is adequate",
            ),
        ]
    )
    page.chart(_chart(breaker), "The chance of failure against peak ground acceleration")
    page.caution(
        "This curve is calculated from stated strengths and an assumed spread, not from earthquake "
        "damage. It is no seismic qualification."
    )
    _zones(page, breaker)
    if isinstance(breaker.curve, Structure):
        _sections(page, breaker.curve, breaker.design_pga_g)
    page.inputs(log)
    return page.html()


def _chance(probability: float) -> str:
    """Finer than other reports, since adequacy turns on small chances."""
    if probability < _SMALLEST_SHOWN:
        return f"<{_SMALLEST_SHOWN:.3%}"
    return f"{100 * probability:.2g}%" if probability < 0.01 else percent(probability)


def _zones(page: Page, breaker: Breaker) -> None:
    page.heading("Adequacy by seismic zone")
    page.paragraph(
        "These are Hydro-Quebec's zones, by acceleration on rock. The breaker is adequate where "
        f"its chance of failure at the top of the zone is {100 * breaker.acceptable_probability:g}% "
        "or less."
    )
    page.table(
        ["Zone", "PGA (g)", "Chance of failure at the bottom", "At the top", "Adequate"],
        (
            [
                str(row["zone"]),
                f"{decimal(row['from_g'])} to {decimal(row['to_g'])}",
                _chance(row["p_from"]),
                _chance(row["p_to"]),
                row["adequate"].capitalize(),
            ]
            for row in breaker.zones.to_dict("records")
        ),
        (0, 1),
    )


def _sections(page: Page, structure: Structure, pga_g: float) -> None:
    page.heading(f"Sections at {pga_g:g} g")
    page.paragraph(
        "The breaker fails when any section does. The likeliest is the one under "
        f"'{structure.weakest(pga_g).name}'. Moments are in N m, as they enter the combination."
    )
    loads = ["Earthquake", "Wind", "Terminal", "Operating", "Combined"]
    page.table(
        ["Section under", "Height (m)", *loads, "Stated strength", "Reliability index", "Fails"],
        (
            [
                section.name,
                decimal(section.height_m, 1),
                count(section.quake_nm_per_g * pga_g),
                count(section.wind_nm),
                count(section.terminal_nm),
                count(section.impact_nm),
                count(float(section.moment_nm(pga_g))),
                count(section.failure_nm),
                decimal(float(section.reliability_index(pga_g))),
                _chance(float(section.probability(pga_g))),
            ]
            for section in structure.sections
        ),
    )


def _chart(breaker: Breaker) -> bytes:
    """The whole curve, and beside it the small chances that decide adequacy."""
    figure, (whole, tail) = charts.new_chart(2, (9.0, 4.0))
    curve, zones = breaker.curve, breaker.zones
    sections = curve.sections if isinstance(curve, Structure) else ()
    last_g = zones["to_g"].max()
    for axes, end_g in ((whole, max(1.8 * curve.median, last_g)), (tail, last_g)):
        pga_g = np.linspace(0, end_g, 401)[1:]
        # Wide and pale, so that the weakest section shows on top of it.
        style = {"lw": 5, "alpha": 0.4} if sections else {"lw": 2.5}
        axes.plot(pga_g, curve.probability(pga_g), color=charts.RED, label="Breaker", **style)
        for section, colour in zip(sections, cycle((*charts.COLOURS[1:4], charts.COLOURS[-1]))):
            label = f"Section at {section.height_m:g} m"
            axes.plot(pga_g, section.probability(pga_g), "--", color=colour, lw=1.2, label=label)
        axes.set(xlim=(0, end_g), xlabel="Peak ground acceleration (g)")
    whole.set(ylim=(0, 1.02), ylabel="Chance of failure")
    if sections:
        whole.legend(loc="upper left", frameon=False, fontsize=8)
    tail.set(ylim=(_SMALLEST_SHOWN, 1.2), yscale="log")
    tail.grid(False, axis="x")
    for zone in zones.to_dict("records")[1::2]:
        tail.axvspan(zone["from_g"], zone["to_g"], color="#eef1f4", zorder=0)
    top = tail.secondary_xaxis("top")
    top.set_xticks(((zones["from_g"] + zones["to_g"]) / 2).tolist())
    top.set_xticklabels(zones["zone"].astype(str).tolist())
    top.set_xlabel("Seismic zone")
    top.tick_params(length=0)
    tail.axhline(breaker.acceptable_probability, color="#444444", lw=1, ls=":")
    tail.text(0.01, 1.15 * breaker.acceptable_probability, "Acceptable limit", fontsize=8)
    for axes in (whole, tail):
        charts.percentages(axes.yaxis)
    return charts.png(figure)
