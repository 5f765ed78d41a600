"""The catalogue and its curves as tables, and applied to a layer of equipment."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..hazard.at_sites import pga_at
from ..location import places
from ..options.tools.fragility_curves import FragilityCurvesOptions
from .browse_classes import against_pga, suggestion
from .catalogue import Catalogue
from .curves import ANY_DAMAGE, PHASES, Fragility
from .fragility_fields import CLASS_FIELDS, pga_from_field

PHASE_COLUMNS = ("p_1phase", "p_2phases", "p_3phases")
_COLUMNS = ("p_damage", "p_fail", "loss_ratio", *PHASE_COLUMNS)
_KINDS_WITH_PHASES = (
    "transformer",
    "breaker",
    "switch",
    "arrester",
    "current_transformer",
    "ccvt",
    "wave_trap",
    "bus",
)


def listing(catalogue: Catalogue, search: str | None) -> pd.DataFrame:
    """The catalogue's rows, for the classes in whose name, kind or label every word occurs."""
    table = catalogue.tables.table("curves")
    described = (table["class"] + " " + table["kind"] + " " + table["label"]).str.casefold()
    words = (search or "").casefold().split()
    matching = table["class"][[all(word in text for word in words) for text in described]]
    if matching.empty:
        raise InputError(f"No class matches '{search}'. Use fewer words, or none to list them all.")
    return table[table["class"].isin(matching)]


def levels_g(highest_g: float, step_g: float) -> np.ndarray:
    """Evenly spaced PGAs from zero to the highest."""
    if step_g > highest_g:
        raise InputError(
            f"The PGA step, {step_g:g} g, is above the highest PGA, {highest_g:g} g. Lower it."
        )
    return np.round(step_g * np.arange(int(highest_g / step_g + 1e-9) + 1), 9)


def chances(fragility: Fragility, pga_g: np.ndarray) -> dict[str, np.ndarray]:
    """By result column: the chances of damage and of failure, the loss ratio, and the phases out.

    Each has the shape of `pga_g`, and is NaN where that is.
    """
    p_fail = np.clip(fragility.failure_probability(pga_g), 0, 1)
    columns = {
        "p_damage": fragility.exceedance(pga_g)[ANY_DAMAGE],
        "p_fail": p_fail,
        "loss_ratio": fragility.loss_ratio(pga_g),
        **{name: _phases_out(fragility, p_fail, out) for out, name in enumerate(PHASE_COLUMNS, 1)},
    }
    return {name: np.where(np.isnan(pga_g), np.nan, values) for name, values in columns.items()}


def _phases_out(fragility: Fragility, p_fail: np.ndarray, out: int) -> np.ndarray:
    """The chance that exactly so many of a position's three phases are out of service."""
    if fragility.kind not in _KINDS_WITH_PHASES:
        return np.full_like(p_fail, np.nan)
    if fragility.phases == PHASES:  # one item, which takes all three with it
        return p_fail * (out == PHASES)
    # scipy.stats.binom.pmf takes over ten times as long, and 0.2 s to import.
    return comb(PHASES, out) * p_fail**out * (1 - p_fail) ** (PHASES - out)


def tabulated(classes: Sequence[Fragility], pga_g: np.ndarray) -> Layer:
    """A table with a row for each class and PGA."""
    tables = [
        pd.DataFrame({"class": fragility.name, "pga_g": pga_g, **chances(fragility, pga_g)})
        for fragility in classes
    ]
    return Layer.of("Fragility curves", pd.concat(tables))


def tabulated_modes(classes: Sequence[Fragility], pga_g: np.ndarray) -> Layer:
    """A table with a row for each class, failure mode and PGA."""
    tables = [
        pd.DataFrame(
            {
                "class": fragility.name,
                "mode": mode.name,
                "pga_g": pga_g,
                "p_exceed": p_exceed,
                "p_mode": p_mode + 0.0,  # or a zero is written as -0
            }
        )
        for fragility in classes
        for mode, p_exceed, p_mode in zip(
            fragility.modes, fragility.exceedance(pga_g), fragility.mode_probabilities(pga_g)
        )
    ]
    return Layer.of("Failure modes", pd.concat(tables))


def equipment_with_chances(
    layer: Layer,
    chosen: Sequence[Fragility],
    catalogue: Catalogue,
    options: FragilityCurvesOptions,
    log: Log,
) -> Layer:
    """Each row with its class, its shaking and its chances; null where it has no shaking."""
    class_field = options.class_field
    if not len(layer):
        raise InputError(f"{layer.name} has no rows. Check its filter and its selection.")
    if len(chosen) == 1 and not class_field:
        log.note(f"{layer.name}: every row takes the class {chosen[0].name}.")
    else:
        class_field = fields.find(layer, CLASS_FIELDS, class_field)
        layer = _with_known_classes(layer, class_field, catalogue, log)
    if options.pga:
        layer, lonlat = places.located(layer, log)
        pga_g = pga_at(layer, lonlat, options, "items", log)
    else:
        advice = "Or give a PGA raster."
        pga_g = pga_from_field(layer, options.pga_field, options.pga_units, log, advice)
        if blank := np.isnan(pga_g).sum():
            log.warn(f"{blank:,} of {len(layer):,} items have no PGA, so their chances are null.")
    row_classes = map(catalogue.find, fields.texts(layer, class_field))
    names = np.array([(fragility or chosen[0]).name for fragility in row_classes], object)
    columns = {name: np.full(len(layer), np.nan) for name in _COLUMNS}
    for name in log.track(list(dict.fromkeys(names))):
        rows = names == name
        fragility = against_pga(catalogue[name], catalogue, log)
        for column, values in chances(fragility, pga_g[rows]).items():
            columns[column][rows] = values
    return layer.with_columns({"curve": names, "pga_g": pga_g, **columns})


def _with_known_classes(layer: Layer, column: str | None, catalogue: Catalogue, log: Log) -> Layer:
    if column is None:
        raise InputError(
            f"{layer.name}: no field for the class was recognised. Choose the field, or "
            f"give exactly one class for all rows. {fields.listing(layer)}"
        )
    log.note(f"{layer.name}: the class is read from the field '{column}'.")
    words = fields.texts(layer, column)
    reasons = [""] * len(words)
    for row, word in enumerate(words):
        if not catalogue.find(word):
            reasons[row] = f"class not in the catalogue: {word}" if word else "no class"
    if all(reasons):
        raise layer.error(
            0,
            column,
            f"'{words[0]}' is not in the catalogue, nor is any other row's class."
            f"{suggestion(catalogue, words[0])} Choose another field, or one class for all rows.",
        )
    return log.leave_out(layer, reasons)
