"""What the reports on fragility curves share."""

from __future__ import annotations

from typing import Any

from ..fragility.curves import FourNode, Fragility, Lognormal
from . import charts, formats
from .page import Page


def describe(curve: Any) -> str:
    if isinstance(curve, FourNode):
        nodes = (curve.minimum, curve.p16, curve.median, curve.p84)
        return "From {:.2f} g; 16/50/84% at {:.2f}/{:.2f}/{:.2f} g".format(*nodes)
    if isinstance(curve, Lognormal):
        return f"Lognormal, median {curve.median:.3g} g, beta {curve.beta:.2f}"
    return f"Normal, mean {curve.median:.3g} g, coefficient of variation {curve.cov:.2f}"


def modes_table(page: Page, fragility: Fragility) -> None:
    page.table(
        ["Failure mode", "Curve", "In service", "Damage factor"],
        [
            [
                mode.name,
                describe(mode.curve),
                "yes" if mode.in_service else "no",
                formats.percent(mode.damage_factor),
            ]
            for mode in fragility.modes
        ],
        (0, 1, 2),
    )


def finish_axes(axes: Any, highest_g: float, title: str) -> None:
    axes.set(xlim=(0, highest_g), ylim=(-0.03, 1.05), xlabel="Peak ground acceleration (g)")
    axes.set_title(title, loc="left", fontsize=11, fontweight="bold")
    charts.percentages(axes.yaxis)


def legend_beside(axes: Any) -> None:
    """Curves fill every corner, so the legend goes outside."""
    axes.legend(frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1.01, 1))


def line(number: int) -> dict[str, Any]:
    """The style of a chart's nth curve. Dashes tell curves apart once the colours run out."""
    turn, colour = divmod(number, len(charts.COLOURS))
    return {"color": charts.COLOURS[colour], "ls": ("-", "--", ":")[turn % 3], "lw": 2}
