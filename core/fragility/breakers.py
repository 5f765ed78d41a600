"""A circuit breaker's curve, and the seismic zones that it suits (Jaigirdar chapter 5)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import fields as dataclass_fields

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..base.tables import Tables
from ..options.tools.breaker_fragility import BreakerFragilityOptions
from .breaker_parts import read_parts
from .breaker_structure import MAX_CAPACITY_G, Loads, Structure, structure_of
from .catalogue import Catalogue
from .curves import Normal, shape_of

NO_ZONE = -1
_EXAMPLE = "ABB LTB circuit breaker"
_TYPICAL_CLASS = "S230-3"  # a standard live tank breaker, which lends its damage factor
_LOADS = tuple(field.name for field in dataclass_fields(Loads))
_NOTABLE_GAP = 0.02


@dataclass(frozen=True, eq=False)
class Breaker:
    """A breaker's curve against PGA in g, and its chance of failure in each seismic zone."""

    label: str
    curve: Normal | Structure
    parts: Layer | None
    design_pga_g: float
    acceptable_probability: float
    zones: pd.DataFrame
    curve_row: pd.DataFrame  # in the columns of the table of curves

    @property
    def design_probability(self) -> float:
        return float(self.curve.probability(self.design_pga_g))

    @property
    def highest_zone(self) -> int:
        """The highest seismic zone in which the chance of failure is acceptable, or NO_ZONE."""
        return int(max(self.zones["zone"][self.zones["adequate"] == "yes"], default=NO_ZONE))

    def parts_and_moments(self) -> Layer:
        """The table of parts, fit to be an input again, with each section's results at the design PGA."""
        if self.parts is None or not isinstance(self.curve, Structure):
            return Layer.of("parts", Tables().table("breaker_parts").iloc[:0, :-1])
        table, pga_g = self.parts.table, self.design_pga_g
        rows = [
            (section.moment_nm(pga_g), section.reliability_index(pga_g), section.probability(pga_g))
            for section in self.curve.sections
        ]
        index = table.index[table["section_m"].notna()]
        results = pd.DataFrame(rows, index, columns=["moment_nm", "rel_index", "p_fail"])
        return Layer.of("parts", table.join(results.astype(float)))


def assess_breaker(options: BreakerFragilityOptions, tables: Tables, log: Log) -> Breaker:
    """Derive the curve from a seismic rating (Jaigirdar 5.1), or else from the parts (5.2)."""
    published = tables.table("breaker_constants").set_index("name")["value"].to_dict()
    # An option that is named like a row of that table overrides it.
    given = {name: getattr(options, name, None) for name in published}
    values = {name: published[name] if value is None else value for name, value in given.items()}
    cov, deviations = _spread(options, tables, log)
    curve: Normal | Structure
    if options.rating_g is None:
        parts = _parts(options, values, tables, log)
        loads = Loads(**{name: values[name] for name in _LOADS})
        _note_loads(loads, log)
        label, curve = parts.name, structure_of(parts.name, parts.table, loads, cov, deviations)
    else:
        parts, label = None, f"Circuit breaker rated {options.rating_g:g} g"
        curve = _rated(options, Normal.from_rating(options.rating_g, cov, deviations), log)
    acceptable = values["acceptable_probability"]
    return Breaker(
        label=label,
        curve=curve,
        parts=parts,
        design_pga_g=values["design_pga_g"],
        acceptable_probability=acceptable,
        zones=_zones(curve, acceptable, tables),
        curve_row=_curve_row(curve, label, options, tables, log),
    )


def _spread(options: BreakerFragilityOptions, tables: Tables, log: Log) -> tuple[float, float]:
    cov = tables.constant("rating_cov") if options.cov is None else options.cov
    deviations = options.deviations
    if deviations is None:
        deviations = tables.constant("rating_deviations")
    if cov * deviations >= 1:
        raise InputError(
            f"A coefficient of variation of {cov:g} and {deviations:g} deviations leave no "
            "strength. Lower one, so that their product is under 1."
        )
    log.note(
        f"Strength is normal, with a coefficient of variation of {cov:g}. The stated strength "
        f"lies {deviations:g} standard deviations below the mean."
    )
    return cov, deviations


def _rated(options: BreakerFragilityOptions, curve: Normal, log: Log) -> Normal:
    if options.parts is not None:
        raise InputError("Both a rating and a table of parts are given. Clear one of them.")
    if curve.median > MAX_CAPACITY_G:
        raise InputError(
            f"The mean capacity comes to over {MAX_CAPACITY_G:g} g. Check that the rating is in g, "
            "and lower the deviations or the coefficient of variation."
        )
    if any(getattr(options, name, None) is not None for name in _LOADS):
        log.warn("A curve from a rating takes no loads, so those given are not used.")
    return curve


def _parts(
    options: BreakerFragilityOptions, values: Mapping[str, float], tables: Tables, log: Log
) -> Layer:
    if options.parts is None:
        log.warn(
            f"No rating or table of parts is given, so this is the example: an {_EXAMPLE} "
            "(Jaigirdar 2005, 5.2)."
        )
        parts = read_parts(Layer.of(_EXAMPLE, tables.table("breaker_parts")), log)
    else:
        parts = read_parts(options.parts, log)
    if not (values["terminal_horizontal_n"] or values["terminal_vertical_n"]):
        return parts
    if options.parts is not None and options.terminal_height_m is None:
        raise InputError(
            f"{parts.name}: the terminal's height is needed. Give it, or set both terminal "
            "loads to 0."
        )
    if values["terminal_height_m"] < parts.table["section_m"].max():
        log.warn("The terminal is below some sections, which then carry no terminal load.")
    return parts


def _note_loads(loads: Loads, log: Log) -> None:
    log.note(
        f"Earthquake: the PGA times {loads.amplification:g} for the breaker's response and "
        f"{loads.soil_factor:g} for the soil."
    )
    log.note(f"Wind: {loads.wind_share:.0%} of the load at {loads.wind_m_s:g} m/s.")
    log.note(
        f"Terminal: {loads.terminal_share:.0%} of {loads.terminal_horizontal_n:,g} N horizontal at "
        f"a height of {loads.terminal_height_m:g} m, and of {loads.terminal_vertical_n:,g} N "
        f"vertical on an arm of {loads.terminal_arm_m:g} m."
    )
    log.note(f"The moments have a coefficient of variation of {loads.load_cov:g}.")


def _zones(curve: Normal | Structure, acceptable: float, tables: Tables) -> pd.DataFrame:
    zones = tables.table("breaker_zones").drop(columns="source")
    zones["p_from"] = curve.probability(zones["from_g"].to_numpy())
    zones["p_to"] = curve.probability(zones["to_g"].to_numpy())
    zones["adequate"] = np.where(zones["p_to"] <= acceptable, "yes", "no")
    return zones


def _curve_row(
    curve: Normal | Structure,
    label: str,
    options: BreakerFragilityOptions,
    tables: Tables,
    log: Log,
) -> pd.DataFrame:
    name, damage_factor = _class_and_damage_factor(options, Catalogue(tables), log)
    row = {
        "class": name,
        "mode": "damaged",
        "kind": "breaker",
        "label": label,
        **_shape(curve, log),
        "dmg_factor": damage_factor,
        "in_service": "no",
        "phases": 1,
        "source": f"Derived as in Jaigirdar 2005, {'5.1' if isinstance(curve, Normal) else '5.2'}",
    }
    return pd.DataFrame([row]).reindex(columns=tables.table("curves").columns)


def _shape(curve: Normal | Structure, log: Log) -> dict[str, object]:
    if isinstance(curve, Normal):
        # Not the family 'rating', which would take its spread from the next run's constants.
        return shape_of(curve)
    nodes = curve.four_node()
    pga_g = np.linspace(0, 3 * nodes.p84, 601)[1:]
    gap = np.abs(nodes.probability(pga_g) - curve.probability(pga_g)).max()
    (log.warn if gap > _NOTABLE_GAP else log.note)(
        "The curve table holds a four-node curve, whose chance of failure differs from that of the "
        f"sections in series by at most {100 * gap:.2f} percentage points."
    )
    return shape_of(nodes)


def _class_and_damage_factor(
    options: BreakerFragilityOptions, catalogue: Catalogue, log: Log
) -> tuple[str, float]:
    name = options.class_name
    if not name:
        raise InputError("The class name is blank. Name the curve, such as MY-BREAKER.")
    known = catalogue.find(name)
    if known is None:
        log.note(
            f"{name} is a new class. It affects an outage run once an equipment list or a mix "
            "names it."
        )
    elif known.kind != "breaker":
        raise InputError(f"The class {known.name} ({known.label}) is no breaker. Use another name.")
    else:
        name = known.name
        log.note(f"As a parameter table, this curve replaces {name} ({known.label}).")
    if options.damage_factor is not None:
        return name, options.damage_factor
    lender = known or catalogue.classes[_TYPICAL_CLASS]
    damage_factor = lender.modes[-1].damage_factor
    log.note(f"A failure costs {damage_factor:.0%} of the breaker's value, as for {lender.name}.")
    return name, damage_factor
