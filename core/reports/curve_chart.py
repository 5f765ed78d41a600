"""The restoration curve, drawn."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from . import charts

_SHOWN_UNTIL_SHARE = 0.02  # of the first outage
_FEWEST_HOURS_SHOWN = 24.0


def hours_worth_showing(curve: pd.DataFrame) -> float:
    """A long thin tail would squeeze the first days, which matter most."""
    waiting = curve["hours"][curve["cust_out"] > _SHOWN_UNTIL_SHARE * curve["cust_out"].iloc[0]]
    return (
        max(_FEWEST_HOURS_SHOWN, 24 * np.ceil(waiting.max() * 1.2 / 24)) if len(waiting) else 24.0
    )


def draw_curve(axes: Any, curve: pd.DataFrame, label: str, colour: str = charts.RED) -> None:
    """Customers without power. Each value holds until the next point, as substations do."""
    axes.step(curve["hours"], curve["cust_out"], where="post", color=colour, label=label, lw=2)
    if curve["out_p95"].notna().any():
        axes.fill_between(
            curve["hours"], curve["out_p05"], curve["out_p95"],
            step="post", color=colour, alpha=0.2, lw=0, label="5 to 95% of trials",
        )  # fmt: skip


def finish_axes(axes: Any, until_hours: float, title: str) -> None:
    axes.set(xlim=(-until_hours / 100, until_hours), xlabel="Hours after the earthquake")
    axes.set_ylim(bottom=0)
    axes.set_title(title, loc="left", fontsize=11, fontweight="bold")
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1.2, 2.4, 4.8, 6]))
    charts.short_numbers(axes.yaxis)


def restoration_png(curve: pd.DataFrame) -> bytes:
    figure, (without, served) = charts.new_chart(2)
    until_hours = hours_worth_showing(curve)
    draw_curve(without, curve, "Expected")
    finish_axes(without, until_hours, "Customers without power")
    without.legend(frameon=False)
    total = curve["cust_out"] + curve["cust_on"]
    mirrored = curve.assign(
        **{name: total - curve[name] for name in ("cust_out", "out_p05", "out_p95")}
    )
    draw_curve(served, mirrored, "Expected", charts.BLUE)
    finish_axes(served, until_hours, "Customers with power")
    return charts.png(figure)
