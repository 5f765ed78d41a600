"""The report on control buildings' base shear and reliability."""

from __future__ import annotations

import numpy as np

from ..base.log import Log
from ..columns import fields
from ..screening.control_building import Buildings
from . import charts
from . import formats as f
from .charts import bars_size_in, name_rows
from .page import Page

_SHOWN = 12


def control_building_report(buildings: Buildings, title: str, log: Log) -> str:
    page = Page(f"Control buildings: {title}", f"{len(buildings.source):,} buildings")
    demands, names = buildings.demands, fields.names(buildings.source)
    known = {year: demand.p_fail[~np.isnan(demand.p_fail)] for year, demand in demands.items()}
    page.figures(
        [
            *(
                (f.percent(p_fail.mean()), f"mean chance of failure under the {year} load")
                for year, p_fail in known.items()
                if p_fail.size
            ),
            (f.count(sum(map(bool, buildings.missing))), "lack inputs"),
        ]
    )
    page.paragraph(
        "The base shear is the equivalent static load of the National Building Code of Canada "
        "(Jaigirdar 2005, 6.5). The chance of failure is that of this load exceeding the "
        "resistance, when both are uncertain. It is no yearly rate and no chance of collapse, and "
        "it does not replace a structural engineer's assessment."
    )
    shear_kn = np.fmax(*(demand.shear_kn for demand in demands.values()))
    top = np.lexsort((-shear_kn, -np.nan_to_num(buildings.p_fail, nan=-1)))[:_SHOWN]
    page.heading("Most likely to fail")
    page.chart(_chart(buildings, top, names), "Base shear, resistance and chance of failure")
    page.paragraph("The resistance and the base shear V are in kN, and β is the reliability index.")
    kinds = ("V", "β", "Fails")
    page.table(
        ["Building", "Resistance", *(f"{kind} {year}" for kind in kinds for year in demands)],
        [
            [
                names[row],
                f.count(buildings.resistance_kn[row]),
                *(f.count(demand.shear_kn[row]) for demand in demands.values()),
                *(f.decimal(demand.reliability_index[row]) for demand in demands.values()),
                *(f.percent(demand.p_fail[row]) for demand in demands.values()),
            ]
            for row in top
        ],
    )
    page.inputs(log)
    return page.html()


def _chart(buildings: Buildings, top: np.ndarray, names: list[str]) -> bytes:
    figure, (shear, chance) = charts.new_chart(2, bars_size_in(len(top) + 3))
    rows = np.arange(len(top))
    for (year, demand), shift, colour in zip(
        buildings.demands.items(), (-0.19, 0.19), (charts.BLUE, charts.RED)
    ):
        shear.barh(rows + shift, np.nan_to_num(demand.shear_kn[top]), 0.38, color=colour)
        chance.barh(
            rows + shift,
            np.nan_to_num(demand.p_fail[top]),
            0.38,
            color=colour,
            label=f"NBCC {year}",
        )
    shear.plot(
        buildings.resistance_kn[top], rows, "D", color="black", mec="white", label="Resistance"
    )
    name_rows(shear, [names[row] for row in top])
    name_rows(chance, [""] * len(top))
    shear.set_xlabel("Base shear (kN)")
    chance.set(xlabel="Chance of failure", xlim=(0, 1))
    charts.percentages(chance.xaxis)
    for axes in (shear, chance):
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=2, frameon=False)
    return charts.png(figure)
