"""Shared parameters of the algorithms that work with hazard over the years."""

from __future__ import annotations

from ..ui.text import tr
from . import define
from .define import Parameter


def hazard_curves() -> Parameter:
    return define.file(
        "HAZARD_CURVES",
        tr("Hazard curves"),
        tr(
            "A USGS or OpenQuake file, or a table of levels in g with annual rates or probabilities."
        ),
        tr("Hazard curves (*.json *.csv *.txt *.xlsx);;All files (*.*)"),
        optional=True,
    )


def investigation_years() -> Parameter:
    return define.number(
        "YEARS",
        tr("Years that the curve's probabilities cover"),
        tr(
            "Only for a table of probabilities that does not say so itself, as 50 in '10% in 50 years'."
        ),
        None,
        0.01,
        1e5,
        1,
    )
