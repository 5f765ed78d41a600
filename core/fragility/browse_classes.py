"""Finding catalogue classes, and putting their curves on one scale of shaking."""

from __future__ import annotations

import re
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from ..base.errors import InputError
from ..base.log import Log
from ..hazard.sampling import SiteHazard
from ..hazard.spectrum import spectral_demand_g
from .catalogue import Catalogue
from .curves import Fragility, scaled


def class_names(typed: str | None) -> list[str]:
    return [name.strip() for name in re.split(r"[,;\n]", typed or "") if name.strip()]


def suggestion(catalogue: Catalogue, name: str) -> str:
    """A sentence that offers the classes spelled most like `name`; empty if none is close."""
    spelling = {known.casefold(): known for known in catalogue.classes}
    close = [spelling[match] for match in get_close_matches(name.casefold(), spelling)]
    return f" Did you mean {' or '.join(close)}?" if close else ""


def require_class(catalogue: Catalogue, name: str) -> Fragility:
    fragility = catalogue.find(name)
    if fragility is None:
        raise InputError(
            f"The class '{name}' is not in the catalogue.{suggestion(catalogue, name)} Run "
            "'Fragility curves' with no class to list them all."
        )
    return fragility


def against_pga(fragility: Fragility, catalogue: Catalogue, log: Log) -> Fragility:
    """The class with its curves in PGA. Those of flexible equipment are in spectral acceleration."""
    tables = catalogue.tables
    rigid_hz = tables.constant("rigid_hz")
    if fragility.frequency_hz >= rigid_hz:
        return fragility
    ratio = spectral_demand_g(fragility.frequency_hz, SiteHazard.shaking(np.ones(1)), tables)[0]
    log.note(
        f"{fragility.name} feels the spectral acceleration at {fragility.frequency_hz:g} Hz, taken "
        f"as {ratio:.3g} times the PGA. Its curve is restated in PGA."
    )
    modes = tuple(replace(mode, curve=scaled(mode.curve, 1 / ratio)) for mode in fragility.modes)
    return replace(fragility, modes=modes, frequency_hz=rigid_hz)
