"""Hazard curves as the USGS and OpenQuake write them, or as a plain table."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..columns.numbers import numbers
from ..files import archives
from ..files.delimited import decode, split_rows
from ..files.table_files import WORKBOOK_SUFFIXES
from ..files.table_layers import read_table, table_from_rows
from ..location.locating import LAT_FIELDS, LON_FIELDS
from ..options.hazard import PgaUnits
from .curves import PGA, HazardCurve, HazardSite, measure_name
from .measures import Measure, measure_named, spectral_period_s
from .units import to_g, units_of_field
from .usgs_curves import usgs_curves

_LEAST_G, _MOST_G = 1e-6, 50.0
_MOST_PER_YEAR = 1e4
_NOISE = 1e-5  # published rates may rise by a rounding error
_LEVEL_FIELDS = (r"(pga|sa[\dp]*s?)(g|pctg)?", "(level|iml|im|groundmotion|acceleration)g?")
_LEVEL_AS_NAME = re.compile(r"(?:poe-)?(\d+(?:[.,]\d*)?(?:e[+-]?\d+)?)", re.ASCII)


def read_hazard_file(
    path: Path, period_s: float, years: float | None, log: Log
) -> list[HazardSite]:
    """The hazard curves in a file, by site.

    `period_s` is assumed if the file names no measure, and `years` if it gives probabilities
    without their span of time.
    """
    if path.suffix.lower() in (*WORKBOOK_SUFFIXES, ".zip"):
        return _from_table(read_table(path, log), "", path, period_s, years, log)
    text = decode(archives.read_bytes(path), path.name, log).lstrip()
    if text.startswith(("{", "[")):
        return _from_json(text, path.name, log)
    comment = ""
    if text.startswith(("#", '"#')):
        comment, _, text = text.partition("\n")
        text = f"\n{text}"  # keeps the row numbers
    layer = table_from_rows(path.name, split_rows(text, path.name), log)
    return _from_table(layer, comment, path, period_s, years, log)


def period_named(label: str) -> float | None:
    """The period in seconds that a label such as SA(0.3) or SA0P3 names, and 0 for PGA.

    NaN if it names another measure, such as PGV, and None if it names none.
    """
    measure = measure_named(label)
    if measure is Measure.SPECTRAL:
        return np.nan if "avg" in label.casefold() else spectral_period_s(label)
    if measure is Measure.PGA:
        return PGA
    return np.nan if measure in (Measure.OTHER_MOTION, Measure.PGD) else None


def checked_curve(level_g: Any, rate: Any, where: str) -> HazardCurve:
    """A curve from levels in g and annual rates of exceedance, sorted and checked."""
    level_g, rate = np.asarray(level_g, float), np.asarray(rate, float)
    if level_g.ndim != 1 or level_g.shape != rate.shape or len(np.unique(level_g)) < 2:
        raise InputError(f"{where}: a hazard curve needs at least two levels, each with a rate.")
    order = np.argsort(level_g)
    level_g, rate = level_g[order], rate[order]
    never_rising = np.minimum.accumulate(rate)
    for wrong, problem in (
        (~((level_g >= _LEAST_G) & (level_g <= _MOST_G)), "is not a level of shaking in g"),
        (~((rate >= 0) & (rate <= _MOST_PER_YEAR)), "has no usable annual rate"),
        (np.diff(level_g, prepend=0) == 0, "is listed twice"),
        (rate > never_rising * (1 + _NOISE), "is exceeded more often than a lower level"),
    ):
        if wrong.any():
            raise InputError(
                f"{where}: {level_g[np.argmax(wrong)]:g} {problem}. Correct the curve."
            )
    return HazardCurve(level_g, never_rising)


def _from_json(text: str, name: str, log: Log) -> list[HazardSite]:
    sites: dict[tuple[float, float] | None, dict[float, HazardCurve]] = {}
    try:
        for label, level_g, rate, lonlat in usgs_curves(json.loads(text)):
            period_s = period_named(label)
            if period_s is None or np.isnan(period_s):
                continue
            curves = sites.setdefault(lonlat and _place(*lonlat, name), {})
            if period_s in curves:
                raise InputError(
                    f"{name} holds several curves for {measure_name(period_s)} at one place. "
                    "Download the one for your site class."
                )
            curves[period_s] = checked_curve(level_g, rate, f"{name}, {label}")
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(
            f"{name} is not a hazard curve in one of the USGS's JSON layouts, or is cut short."
        ) from None
    if not sites:
        raise InputError(f"{name} holds no curve for PGA or spectral acceleration.")
    if None in sites:
        if len(sites) > 1:
            raise InputError(
                f"{name} gives a place for only some of its curves. Download it again."
            )
        log.warn(f"{name} does not say where its curve is for. Check that it is for your sites.")
    return [HazardSite(curves, lonlat) for lonlat, curves in sites.items()]


def _place(lon: float, lat: float, where: str) -> tuple[float, float]:
    if not (abs(lon) <= 360 and abs(lat) <= 90):
        raise InputError(f"{where}: {lon:g}, {lat:g} is not a longitude and latitude.")
    return lon, lat


def _from_table(
    layer: Layer, comment: str, path: Path, period_s: float, years: float | None, log: Log
) -> list[HazardSite]:
    if not len(layer):
        raise InputError(f"{layer.name} has no rows.")
    stated = re.search(r"investigation_time=(\d+\.?\d*)", comment)
    years = float(stated[1]) if stated else years
    # A table has either a column for each level and a row for each site, or a row for each level.
    level_g_by_column = {
        name: float(match[1].replace(",", "."))
        for name in layer.table.columns
        if (match := _LEVEL_AS_NAME.fullmatch(name.casefold()))
    }
    level_field = ""
    if len(level_g_by_column) < 2:
        level_field = fields.require(layer, "the level of shaking (such as pga_g)", _LEVEL_FIELDS)
    imt = re.search(r"imt='([^']*)'", comment)
    folder = path.parent.name if path.stem in ("total", "curves") else ""
    labels = [imt[1] if imt else "", level_field, path.stem, folder]
    period_s = _period(layer, labels, fields.key(level_field).startswith("sa"), period_s, log)
    places = _places(layer, comment)
    if level_field:
        return _one_row_a_level(layer, level_field, places, period_s, years)
    columns, level_g = list(level_g_by_column), list(level_g_by_column.values())
    rates = np.column_stack([numbers(layer, name, low=0, required=True) for name in columns])
    if years or columns[0].casefold().startswith("poe"):
        rates = _rates_of(rates, years, layer)
    if places[0] is None and len(layer) > 1:
        raise fields.missing(layer, "the longitude and latitude of its curves")
    return [
        HazardSite({period_s: checked_curve(level_g, rate, f"{layer.name}, row {row}")}, place)
        for row, rate, place in log.each(zip(layer.table.index, rates, places))
    ]


def _period(layer: Layer, labels: list[str], spectral: bool, wanted_s: float, log: Log) -> float:
    period = next((named for label in labels if (named := period_named(label)) is not None), None)
    if period is None and not (spectral and wanted_s == PGA):
        if not fields.matching(layer, "periods?|imt"):
            log.warn(
                f"{layer.name} does not say which measure it is for. It is taken as "
                f"{measure_name(wanted_s)}."
            )
        return wanted_s
    if period is None or np.isnan(period):
        raise InputError(
            f"{layer.name} is not hazard for {measure_name(wanted_s)}. Use a curve for that."
        )
    return period


def _places(layer: Layer, comment: str) -> list[tuple[float, float] | None]:
    """Each row's longitude and latitude: from its fields, or else from the comment above them."""
    lon, lat = fields.find(layer, (*LON_FIELDS, "x")), fields.find(layer, (*LAT_FIELDS, "y"))
    if not (lon and lat):
        words = fields.texts(layer, fields.find(layer, [r"wkt\w*|geom(etry)?"]))
        return [_place_in_text(word or comment, layer.name) for word in words]
    pairs = zip(*(numbers(layer, name, required=True).tolist() for name in (lon, lat)))
    return [
        _place(x, y, f"{layer.name}, row {row}") for row, (x, y) in zip(layer.table.index, pairs)
    ]


def _place_in_text(text: str, where: str) -> tuple[float, float] | None:
    degrees = r"(-?\d+(?:\.\d+)?)"
    forms = (
        rf"point\W*?{degrees}\s+{degrees}",
        rf"(?=.*\blon\w*\W+?{degrees})(?=.*\blat\w*\W+?{degrees})",
    )
    match = next(filter(None, (re.search(form, text.casefold()) for form in forms)), None)
    return _place(float(match[1]), float(match[2]), where) if match else None


def _rates_of(probability: np.ndarray, years: Any, layer: Layer) -> np.ndarray:
    """Annual rates from probabilities of exceedance in `years`, for a Poisson process."""
    if years is None or not np.all(years > 0):
        raise InputError(f"{layer.name} holds probabilities. Say over how many years they are.")
    if (probability > 1).any():
        raise InputError(
            f"{layer.name} holds a probability of {probability.max():g}. Write 10% as 0.1."
        )
    return -np.log1p(-np.minimum(probability, 1 - 1e-9)) / years


def _one_row_a_level(
    layer: Layer,
    level_field: str,
    places: list[tuple[float, float] | None],
    period_s: float,
    years: float | None,
) -> list[HazardSite]:
    units = units_of_field(layer, level_field) or PgaUnits.G
    level_g = to_g(numbers(layer, level_field, required=True), units)
    rate_fields = ["(annual)?(exceedance)?(rate|frequency)((of)?exceedance)?|afe|lambda"]
    if column := fields.find(layer, rate_fields):
        rate = numbers(layer, column, low=0, required=True, fractions=True)
    elif column := fields.find(layer, ["returnperiod(y|yr|years)?|rp|rpyears"]):
        rate = 1 / numbers(layer, column, low=1e-3, counts=True, required=True)
    else:
        column = fields.require(
            layer,
            "the annual rate, return period or probability",
            [r"(annual)?(poe|prob|probability)((of)?exceedance)?(in)?(\d+(y|yr|years)?)?"],
        )
        years_field = fields.find(layer, ["years|investigationtime"])
        span_years: Any = 1 if "annual" in column.casefold() else years
        if years_field:
            span_years = numbers(layer, years_field, required=True)
        elif in_name := re.search(r"\d+", column):
            span_years = float(in_name[0])
        rate = _rates_of(numbers(layer, column, low=0, required=True), span_years, layer)
    periods = np.nan_to_num(numbers(layer, fields.find(layer, ["periods?"]), low=0), nan=period_s)
    for row, label in enumerate(fields.texts(layer, fields.find(layer, ["imt"]))):
        named = period_named(label)
        periods[row] = periods[row] if named is None else named
    rows_by_place: dict[tuple[float, float] | None, dict[float, list[int]]] = {}
    for row, (place, period) in enumerate(zip(places, periods.tolist())):
        if not np.isnan(period):  # of another measure, such as PGV
            rows_by_place.setdefault(place, {}).setdefault(period, []).append(row)
    if not rows_by_place:
        raise InputError(f"{layer.name} holds no curve for PGA or spectral acceleration.")
    return [
        HazardSite(
            {
                period: checked_curve(level_g[rows], rate[rows], layer.name)
                for period, rows in by_period.items()
            },
            place,
        )
        for place, by_period in rows_by_place.items()
    ]
