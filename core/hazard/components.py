"""Horizontal components of shaking. Every tool works with the larger one, as ShakeMaps give it."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from enum import Enum

import pandas as pd

from ..base.errors import InputError
from ..base.log import Log
from ..base.tables import Tables


class Component(Enum):
    """Each value is how a raster's tag records it."""

    LARGER = "larger"
    ROTD50 = "RotD50"
    HAZUS = "Hazus"


_SPELLINGS = {
    Component.LARGER: r"larger.*|greater.*",
    Component.ROTD50: r"rotd50|gmroti50|geometric.?mean|average.?horizontal",
    Component.HAZUS: r"hazus",
}


def factor_to_larger(name: str, tags: Mapping[str, str], log: Log) -> float:
    """The factor from the component in a raster's tags to the larger horizontal component."""
    component = _recorded(name, tags)
    log.note(describe(name, component))
    return 1.0 if component is None else float(_published(component)["to_larger"])


def describe(name: str, component: Component | None) -> str:
    """A sentence for the log on which component a raster holds, and how it is converted."""
    if component is None:
        return f"{name} does not record its horizontal component, and is taken as the larger one."
    row = _published(component)
    held = f"{name} holds {row['meaning']}"
    if component is Component.LARGER:
        return f"{held}."
    return f"{held}. Where it is sampled, it is multiplied by {row['to_larger']:.4g} to give the larger one."


def _published(component: Component) -> pd.Series:
    return Tables().table("components").set_index("component").loc[component.value]


def _recorded(name: str, tags: Mapping[str, str]) -> Component | None:
    word = tags.get("component", "").strip()
    if not word:
        return Component.ROTD50 if _made_by(tags) == "scenarioshaking" else None
    for component, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, word.casefold()):
            return component
    if word.casefold() == "horizontal":
        return None
    raise InputError(
        f"{name} holds the component '{word}', which cannot be converted to the larger horizontal "
        "one. Use a raster of that, or of RotD50."
    )


def _made_by(tags: Mapping[str, str]) -> str | None:
    """What-if maps saved without the tag still say which tool made them."""
    try:
        return json.loads(tags["gridquake"])["algorithm"]
    except (LookupError, TypeError, ValueError):
        return None
