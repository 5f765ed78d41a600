"""Base shear by the Canadian codes of 1995 and 2005, and reliability (Jaigirdar 6.5)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log, count_reasons
from ..base.tables import Tables
from ..columns import fields
from ..columns.numbers import numbers

CODES = (1995, 2005)
_SPECTRUM_S = (0.2, 0.5, 1.0)
# Up to 50 m the 2005 period stays under 1 s, where higher modes add nothing.
_RANGES = {
    "weight_kn": (1, 1e7),
    "height_m": (1, 50),
    "length_m": (1, 500),
    "resist_kn": (0.1, 1e8),
    "moment_knm": (0.1, 1e7),
    "col_share": (0.001, 1),
    "storey_m": (1, 50),
    "wall_share": (0.001, 1),
    "ie": (0.5, 3),
    "v_ratio": (0, 1),
    "za": (0, 6),
    "zv": (0, 6),
    "f_soil": (0.5, 3),
    "s_1995": (0.1, 10),
    "r_1995": (1, 10),
    "sa_02": (0, 5),
    "sa_05": (0, 5),
    "sa_10": (0, 5),
    "fa": (0.3, 3),
    "fv": (0.3, 3),
    "rd": (1, 10),
    "ro": (1, 10),
}
_FACTORS = ("r_1995", "rd", "ro")
_NEEDED = {
    1995: ("weight_kn", "height_m", "length_m", "v_ratio", "za", "zv", "r_1995"),
    2005: ("weight_kn", "height_m", "sa_02", "rd", "ro"),
}
Columns = Mapping[str, np.ndarray]  # by field; NaN where blank


@dataclass(frozen=True, eq=False)
class Demand:
    """One code's figures, each of shape (buildings,). NaN where a building lacks an input."""

    period_s: np.ndarray
    coefficient: np.ndarray  # base shear over weight
    shear_kn: np.ndarray
    reliability_index: np.ndarray

    @property
    def p_fail(self) -> np.ndarray:
        return ndtr(-self.reliability_index)


@dataclass(frozen=True, eq=False)
class Buildings:
    source: Layer
    resistance_kn: np.ndarray
    demands: dict[int, Demand]  # by the code's year
    missing: list[str]

    @property
    def p_fail(self) -> np.ndarray:
        """The higher of the two codes' chances of failure."""
        return np.fmax(*(demand.p_fail for demand in self.demands.values()))

    def layer(self) -> Layer:
        columns = {"site_name": fields.names(self.source), "cap_kn": self.resistance_kn}
        for year, demand in self.demands.items():
            columns[f"t_{year}_s"] = demand.period_s
            columns[f"vw_{year}"] = demand.coefficient
            columns[f"v_{year}_kn"] = demand.shear_kn
            columns[f"beta_{year}"] = demand.reliability_index
            columns[f"pf_{year}"] = demand.p_fail
        missing = np.array([names or None for names in self.missing], object)
        return self.source.with_columns({**columns, "p_fail": self.p_fail, "missing": missing})


def assess_buildings(
    layer: Layer, defaults: Mapping[str, float], tables: Tables, log: Log
) -> Buildings:
    """Each building's base shear and chance of failure under both codes (Jaigirdar 6.5).

    `defaults` stand in for blank fields, by field name.
    """
    if not len(layer):
        raise InputError(
            f"{layer.name} has no rows. Check the layer, its filter and its selection."
        )
    constant = _constants(tables)
    given = _read(layer, defaults, tables, log)
    lacking = {year: _lacking(given, year) for year in CODES}
    reasons = [
        f"inputs are missing: {', '.join(dict.fromkeys(for_1995 + for_2005))}"
        if for_1995 and for_2005
        else ""
        for for_1995, for_2005 in zip(*lacking.values())
    ]
    if all(reasons):
        raise InputError(
            f"{layer.name}: no building has what either code needs. The first lacks "
            f"{', '.join(lacking[1995][0])} for 1995, and {', '.join(lacking[2005][0])} for 2005. "
            f"Add these fields, or give the hazard for all rows. {fields.listing(layer)}"
        )
    layer = log.leave_out(layer, reasons)
    kept = np.array([not reason for reason in reasons])
    given = {name: values[kept] for name, values in given.items()}
    given["ie"] = np.nan_to_num(given["ie"], nan=constant["importance_factor"])
    resistance_kn = _resistance_kn(given, constant)
    demands = {}
    for year, code in zip(CODES, (_code_1995, _code_2005)):
        period_s, coefficient = code(given, constant, log)
        complete = np.array([not names for names in _lacking(given, year)])
        coefficient = np.where(complete, coefficient, np.nan)
        shear_kn = coefficient * given["weight_kn"]
        index = reliability_index(shear_kn, resistance_kn, constant)
        demands[year] = Demand(period_s, coefficient, shear_kn, index)
    missing = [
        list(dict.fromkeys(for_1995 + for_2005 + (["resist_kn"] if np.isnan(resistance) else [])))
        for for_1995, for_2005, resistance in zip(
            *(_lacking(given, year) for year in CODES), resistance_kn
        )
    ]
    if any(missing):
        log.warn(
            f"{layer.name}: {sum(map(bool, missing)):,} of {len(layer):,} buildings lack inputs "
            f"({count_reasons(name for row in missing for name in row)}), so some results are blank."
        )
    return Buildings(layer, resistance_kn, demands, [", ".join(row) for row in missing])


def reliability_index(
    shear_kn: np.ndarray, resistance_kn: np.ndarray, constant: Mapping[str, float]
) -> np.ndarray:
    """Beta: the mean of resistance less load, over its standard deviation. Both are normal.

    The arguments are nominal values: the load lies above its mean, and the resistance below.
    """
    deviations = constant["nominal_deviations"]
    load = shear_kn / (1 + deviations * constant["shear_cov"])
    resistance = resistance_kn / (1 - deviations * constant["resistance_cov"])
    spread = np.hypot(load * constant["shear_cov"], resistance * constant["resistance_cov"])
    return (resistance - load) / spread


def _constants(tables: Tables) -> dict[str, float]:
    table = tables.table("control_building_constants")
    value = dict(zip(table["name"], table["value"].astype(float).tolist()))
    problems = [
        f"{name} must be above 0"
        for name in value
        if not value[name] and name not in ("shear_cov", "nominal_deviations")
    ]
    if value["nominal_deviations"] * value["resistance_cov"] >= 1:
        problems.append("resistance_cov times nominal_deviations must be under 1")
    if value["short_period_s"] >= value["long_period_s"]:
        problems.append("short_period_s must be below long_period_s")
    if value["wall_share"] > 1:
        problems.append("wall_share must be at most 1")
    if problems:
        raise InputError(f"In the single values for control buildings, {problems[0]}.")
    return value


def _read(
    layer: Layer, defaults: Mapping[str, float], tables: Tables, log: Log
) -> dict[str, np.ndarray]:
    given, columns_read = {}, []
    for name, (low, high) in log.each(_RANGES.items()):
        column = fields.find(layer, [fields.key(name)])
        columns_read += [column] if column else []
        values = numbers(layer, column, low=low, high=high, counts=name.endswith(("_kn", "_knm")))
        if name in defaults and (blank := np.isnan(values)).any():
            log.note(f"{layer.name}: {blank.sum():,} rows take {name} = {defaults[name]:g}.")
            values[blank] = defaults[name]
        given[name] = values
    log.note(f"{layer.name}: the fields read are {', '.join(columns_read) or 'none'}.")
    systems = {
        fields.key(row[spelling]): row
        for row in tables.table("control_building_systems").to_dict("records")
        for spelling in ("label", "system")
    }
    column = fields.find(layer, ["system"])
    for position, word in enumerate(log.each(fields.texts(layer, column))):
        blanks = [name for name in _FACTORS if np.isnan(given[name][position])]
        if word.casefold() in fields.BLANKS or not blanks:
            continue
        if fields.key(word) not in systems:
            known = ", ".join(dict.fromkeys(row["system"] for row in systems.values()))
            raise layer.error(
                position,
                column,
                f"'{word}' is not one of: {known}. Correct it, or give {', '.join(_FACTORS)}.",
            )
        for name in blanks:
            given[name][position] = systems[fields.key(word)][name]
    return given


def _lacking(given: Columns, year: int) -> list[list[str]]:
    """For each building, the fields that this year's code needs and that are blank."""
    blank = {name: np.isnan(given[name]) for name in _NEEDED[year]}
    for name in {"length_m", "za", "zv"} & set(blank):  # they serve only to find S
        blank[name] &= np.isnan(given["s_1995"])
    names = ["system" if name in _FACTORS else name for name in blank]
    return [
        list(dict.fromkeys(name for name, is_blank in zip(names, row) if is_blank))
        for row in zip(*blank.values())
    ]


def _resistance_kn(given: Columns, constant: Mapping[str, float]) -> np.ndarray:
    """As given, else the base shear at which a column, fixed at both ends, reaches its moment."""
    wall_share = np.nan_to_num(given["wall_share"], nan=constant["wall_share"])
    arm_m = wall_share * given["col_share"] * given["storey_m"] / 2
    return np.where(np.isnan(given["resist_kn"]), given["moment_knm"] / arm_m, given["resist_kn"])


def _site_factor(given: Columns, name: str, used: np.ndarray, log: Log) -> np.ndarray:
    if (blank := np.isnan(given[name]) & used).any():
        log.warn(
            f"{blank.sum():,} buildings have no '{name}', and are taken as on firm ground (1)."
        )
    return np.nan_to_num(given[name], nan=1.0)


def _code_1995(
    given: Columns, constant: Mapping[str, float], log: Log
) -> tuple[np.ndarray, np.ndarray]:
    """The period, and V / W = v S I F U / R."""
    period_s = constant["period_1995"] * given["height_m"] / np.sqrt(given["length_m"])
    za, zv = given["za"], given["zv"]
    plateau = np.select(
        [za > zv, za == zv, za < zv],
        [constant[f"s_za_{relation}_zv"] for relation in ("above", "equals", "below")],
        np.nan,
    )
    short_s, long_s = constant["short_period_s"], constant["long_period_s"]
    falling = constant["s_long"] / np.sqrt(np.maximum(period_s, long_s))
    along = np.clip((period_s - short_s) / (long_s - short_s), 0, 1)
    response = plateau + along * (falling - plateau)
    foundation = _site_factor(given, "f_soil", ~np.isnan(given["v_ratio"]), log)
    amplified = np.minimum(foundation * response, np.maximum(plateau, constant["s_za_equals_zv"]))
    s_is_given = ~np.isnan(given["s_1995"])
    beyond_thesis = (
        ~s_is_given & ~np.isnan(response) & ((za <= zv) | (along > 0) | (foundation > 1))
    )
    if beyond_thesis.any():
        log.warn(
            f"For {beyond_thesis.sum():,} buildings the 1995 response factor S, or the cap on F S, "
            "rests on values not checked against the code. Check them, or give the field 's_1995'."
        )
    elastic = (
        given["v_ratio"]
        * given["ie"]
        * np.where(s_is_given, foundation * given["s_1995"], amplified)
    )
    return period_s, elastic * constant["protection_factor"] / given["r_1995"]


def _code_2005(
    given: Columns, constant: Mapping[str, float], log: Log
) -> tuple[np.ndarray, np.ndarray]:
    """The period, and V / W = S(T) IE / (Rd Ro)."""
    period_s = constant["period_2005"] * given["height_m"] ** constant["period_power_2005"]
    used = ~np.isnan(given["sa_02"])
    short_g = _site_factor(given, "fa", used, log) * given["sa_02"]
    beyond_02, beyond_05 = (used & (period_s > corner_s) for corner_s in _SPECTRUM_S[:2])
    fv = _site_factor(given, "fv", beyond_02 & ~np.isnan(given["sa_05"]), log)
    # Where a longer period's value is blank, the one before it holds.
    middle_g = np.fmin(fv * given["sa_05"], short_g)
    long_g = np.where(np.isnan(given["sa_10"]), middle_g, fv * given["sa_10"])
    held = (beyond_02 & np.isnan(given["sa_05"])) | (beyond_05 & np.isnan(given["sa_10"]))
    if held.any():
        log.warn(
            f"{held.sum():,} buildings are tall enough to need 'sa_05' or 'sa_10'. Without them, "
            "the 2005 shear is an upper limit."
        )
    spectra = zip(log.each(period_s), zip(short_g, middle_g, long_g))
    spectral_g = np.array([np.interp(period, _SPECTRUM_S, sa_g) for period, sa_g in spectra])
    cap_g = np.where(
        given["rd"] >= constant["ductile_rd"], constant["ductile_cap"] * short_g, np.inf
    )
    return period_s, np.minimum(spectral_g, cap_g) * given["ie"] / (given["rd"] * given["ro"])
