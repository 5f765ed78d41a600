"""Shared parameters of the algorithms that work with hazard over the years."""

from __future__ import annotations

from ..ui.text import tr
from . import define
from .define import RASTERS, Parameter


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


def long_term_hazard() -> list[Parameter]:
    return [
        hazard_curves(),
        define.layers(
            "HAZARD_MAPS",
            tr("Or hazard maps"),
            tr("PGA rasters at two or more return periods."),
            RASTERS,
            optional=True,
        ),
        define.text(
            "RETURN_PERIODS",
            tr("Their return periods (years)"),
            tr("In the order of the maps, such as 72, 475, 2475."),
        ),
        define.layers(
            "SCENARIOS",
            tr("Or scenarios"),
            tr("A PGA raster for each earthquake."),
            RASTERS,
            optional=True,
        ),
        define.text(
            "RATES",
            tr("Their annual rates"),
            tr("In the order of the scenarios, such as 0.01, 1/475."),
        ),
    ]


def price_of_an_hour() -> Parameter:
    return define.number(
        "USD_PER_HOUR",
        tr("Cost of an hour without power, per customer"),
        tr("By default, Brennan's (2019) figures for homes, shops and industry."),
        None,
        decimals=2,
    )
