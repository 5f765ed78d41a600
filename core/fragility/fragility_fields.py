"""The fields that lists of equipment and damage databases share: class and shaking."""

from __future__ import annotations

import numpy as np

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..columns.numbers import numbers
from ..hazard.units import settle_pga_units, to_g, units_named_in
from ..options.hazard import PgaUnits

CLASS_FIELDS = ("class", "(uwg|equipment|equip|catalogue|catalog|fragility)class", "curve")
_PGA = "(pga|peak(ground)?accel(eration)?)"
_PGA_FIELDS = (f"{_PGA}g", _PGA, f"{_PGA}(in)?(g|(pct|percent)g?|cms2|ms2|gal)")
_USUAL_PEAK_G = 2.0


def pga_from_field(
    layer: Layer, chosen: str | None, units: PgaUnits, log: Log, advice: str = ""
) -> np.ndarray:
    """Each row's PGA in g, NaN where blank. Unless given, the units follow from the name or values."""
    column = fields.find(layer, _PGA_FIELDS, chosen)
    if column is None:
        raise InputError(f"{fields.missing(layer, 'the PGA')} {advice}".strip())
    named = _units_in(column)
    values = numbers(layer, column, low=-np.inf if (units or named) == PgaUnits.LN_G else 0)
    given = values[~np.isnan(values)]
    if not len(given):
        raise InputError(f"{layer.name}: the field '{column}' is blank. Fill in the PGA.")
    # One slip such as 35 for 0.35 must not turn all the other rows into percent g.
    if not units and not named and np.median(given) <= _USUAL_PEAK_G < given.max():
        raise layer.error(
            int(np.nanargmax(values)),
            column,
            f"{given.max():g} is high for g, which most rows seem to be in. Correct it, or choose "
            "the PGA units.",
        )
    return to_g(
        values, settle_pga_units(f"{layer.name}, field '{column}'", given, units, named, log)
    )


def _units_in(column: str) -> PgaUnits | None:
    if "%" in column:
        return PgaUnits.PERCENT_G
    return units_named_in(column.casefold().replace("pga", " "))
