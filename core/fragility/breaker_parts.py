"""A breaker's parts: their masses and heights, and the strength of the section under each."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..columns.numbers import numbers

_MAX_HEIGHT_M = 50.0  # catches heights in centimetres or millimetres
_SPELLINGS = {"centre_m": ("centrem", "centerm")}


def read_parts(layer: Layer, log: Log) -> Layer:
    """The parts in the columns of the table breaker_parts."""
    layer = fields.without_blank_rows(layer)
    if not len(layer):
        raise InputError(f"{layer.name} has no rows. List the breaker's parts, one a row.")
    names = fields.texts(layer, fields.find(layer, ["part", "name"]))
    parts = pd.DataFrame(
        {
            "part": [name or f"Row {row}" for name, row in zip(names, layer.table.index)],
            "mass_kg": _needed(layer, "mass_kg", required=True),
            "centre_m": _needed(layer, "centre_m", _MAX_HEIGHT_M, required=True),
            **_wind(layer, log),
            "section_m": _needed(layer, "section_m", _MAX_HEIGHT_M),
            "failure_nm": _needed(layer, "failure_nm"),
            "impact_nm": numbers(layer, fields.find(layer, ["impactnm"]), counts=True, low=0),
        },
        layer.table.index,
    )
    _check_sections(layer, parts)
    sections = parts["section_m"].notna()
    if parts["impact_nm"].isna().all():
        log.warn(f"{layer.name} has no impact_nm, so the load of operating is left out.")
    parts.loc[sections & parts["impact_nm"].isna(), "impact_nm"] = 0.0
    log.note(f"{layer.name}: {len(parts):,} parts, {sections.sum():,} with a section to check.")
    return replace(layer, table=parts, shapes=None, crs=None, host_fields={})


def _needed(layer: Layer, name: str, high: float = np.inf, required: bool = False) -> np.ndarray:
    column = fields.find(layer, _SPELLINGS.get(name, [fields.key(name)]))
    if column is None:
        raise InputError(
            f"{layer.name} has no field '{name}'. Add it, or start from the output 'Parts and "
            f"moments' of a run without inputs. {fields.listing(layer)}"
        )
    large = name.endswith(("_kg", "_nm"))
    return numbers(layer, column, counts=large, low=0, high=high, required=required)


def _wind(layer: Layer, log: Log) -> dict[str, np.ndarray]:
    if fields.find(layer, ["aream2"]) is None:
        log.warn(f"{layer.name} has no area_m2, so the wind load is left out.")
        return {"area_m2": np.zeros(len(layer)), "drag": np.zeros(len(layer))}
    return {name: _needed(layer, name, required=True) for name in ("area_m2", "drag")}


def _check_sections(layer: Layer, parts: pd.DataFrame) -> None:
    section, strength = parts["section_m"].notna(), parts["failure_nm"].notna()
    loaded = strength | (parts["impact_nm"] > 0)
    for wrong, column, problem in (
        (section & ~strength, "failure_nm", "a section needs its strength. Fill it in."),
        (loaded & ~section, "section_m", "a moment needs its section's height. Fill it in."),
        (parts["failure_nm"] == 0, "failure_nm", "it must be above 0. Correct it."),
        (
            parts["section_m"] >= parts["centre_m"],
            "section_m",
            "the section must lie below the part's centre. Measure both from the ground.",
        ),
    ):
        if wrong.any():
            raise layer.error(int(np.argmax(wrong.to_numpy())), column, problem)
    if not section.any():
        raise InputError(
            f"{layer.name} has no section to check. Give section_m and failure_nm for a part."
        )
