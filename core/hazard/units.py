"""Units of shaking and ground deformation, and telling them apart."""

from __future__ import annotations

import re

import numpy as np

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..options.hazard import PgaUnits, PgdUnits

GRAVITY_M_S2 = 9.80665
_OVERSHOOT = 0.02  # of the peak: how far below zero resampling can push a pixel
MAX_PGA_G = 5.0  # above the strongest shaking ever recorded


INCHES_PER_UNIT = {PgdUnits.INCHES: 1.0, PgdUnits.CM: 1 / 2.54, PgdUnits.M: 100 / 2.54}
LABELS = {
    PgaUnits.G: "g",
    PgaUnits.PERCENT_G: "percent g",
    PgaUnits.LN_G: "ln(g)",
    PgaUnits.M_S2: "m/s²",
    PgaUnits.CM_S2: "cm/s²",
}
_G_PER_UNIT = {
    PgaUnits.G: 1.0,
    PgaUnits.PERCENT_G: 0.01,
    PgaUnits.M_S2: 1 / GRAVITY_M_S2,
    PgaUnits.CM_S2: 0.01 / GRAVITY_M_S2,
}
_SPELLINGS = {
    # Not the probability in 2pct_g, pct10 or two_percent_in_50.
    PgaUnits.PERCENT_G: r"(?<!\d)(?<!\d )(%|pct|percent)(\W?g|(?! ?\d| in ))",
    PgaUnits.LN_G: r"ln\W?g\)?",
    PgaUnits.CM_S2: r"cm\W?s(ec)?\W{0,3}[2²s]|gal|centimet\w+ per second\w*",
    PgaUnits.M_S2: r"m\W?s(ec)?\W{0,3}[2²s]|met\w+ per second\w*",
    PgaUnits.G: r"g",
}
# Peak values that point to one unit. Between these ranges two units are about as likely.
_PEAK_RANGES = {PgaUnits.G: (0, 2), PgaUnits.PERCENT_G: (20, 200), PgaUnits.CM_S2: (400, 5000)}


def to_g(values: np.ndarray, units: PgaUnits) -> np.ndarray:
    """Accelerations converted to g, with negative ones raised to 0."""
    if units == PgaUnits.LN_G:
        return np.exp(np.minimum(values, 50))
    return np.maximum(values, 0) * _G_PER_UNIT[units]


def units_named_in(label: str) -> PgaUnits | None:
    """The unit that a metadata value, band description or file name spells out."""
    words = label.casefold().replace("_", " ")
    if re.search(r"(?<![a-z])(log ?10|(ft|in)/s(ec)?\W?[2²])", words):
        raise InputError(f"'{label.strip()}' is not in a unit that can be read. Convert it to g.")
    for units, spelling in _SPELLINGS.items():
        if re.search(rf"(?<![a-z])(?:{spelling})(?![a-z])", words):
            return units
    return None


def units_of_field(layer: Layer, column: str) -> PgaUnits | None:
    """The units of a column of shaking, from a field `units` or else from the column's name."""
    stated = set(fields.texts(layer, fields.find(layer, ["units?"]))) - {""}
    if len(stated) > 1:
        raise InputError(
            f"{layer.name} mixes units ({', '.join(sorted(stated))}). Convert them to g."
        )
    return units_named_in("".join(stated)) or units_named_in(column)


def settle_pga_units(
    name: str, values: np.ndarray, chosen: PgaUnits, recorded: PgaUnits | None, log: Log
) -> PgaUnits:
    """The units to read finite `values` in: as chosen, else as recorded, else from their range."""
    low, high = float(values.min()), float(values.max())
    if -_OVERSHOOT * high < low < 0 <= np.median(values):
        low = 0.0
    span = f"its values run from {low:.4g} to {high:.4g}"
    if low < -100:
        raise InputError(f"{name}: {span}. If {low:g} means no data, set it as the no-data value.")
    if chosen and recorded and chosen != recorded:
        log.warn(
            f"{name} is labelled {LABELS[recorded]}, but is read as {LABELS[chosen]} as asked."
        )
    units = chosen or recorded or _from_range(name, values, low, span, log)
    wrong_sign = low >= 0 if units == PgaUnits.LN_G else low < 0
    if wrong_sign or to_g(np.array(high), units) > MAX_PGA_G:
        raise InputError(
            f"{name} cannot be shaking in {LABELS[units]}: {span}. "
            "Choose the right PGA units, and check its no-data value."
        )
    peak_g = float(to_g(np.array(high), units))
    log.note(f"{name} is read as {LABELS[units]}, and peaks at {peak_g:.3g} g.")
    if peak_g == 0:
        log.warn(f"{name} is zero everywhere, so shaking damages nothing.")
    return units


def _from_range(name: str, values: np.ndarray, low: float, span: str, log: Log) -> PgaUnits:
    high = values.max()
    # A floor of exactly -1, -9 or -99 under positive values is a no-data code, not a logarithm.
    if np.median(values) < 0 and high < np.log(MAX_PGA_G) and not (low.is_integer() and high >= 0):
        return PgaUnits.LN_G
    for units, (least, most) in _PEAK_RANGES.items():
        if low >= 0 and least <= high <= most:
            if units != PgaUnits.G:
                log.warn(
                    f"{name} does not record its units. It is taken as {LABELS[units]} because "
                    f"{span}; if that is wrong, choose the PGA units."
                )
            return units
    raise InputError(
        f"{name}: the units cannot be told apart, as {span}. Choose the PGA units "
        "(g, percent g, ln(g), m/s² or cm/s²), and check its no-data value."
    )
