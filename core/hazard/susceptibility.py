"""Reading a map of liquefaction susceptibility."""

from __future__ import annotations

import re
from collections import Counter

from shapely.geometry.base import BaseGeometry

from ..base import geometry
from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..location import places
from .lattice import joined_across_date_line
from .liquefaction import Susceptibility

_FIELDS = (
    "(liq|lq|liquefaction)?susc(ept(ibility|ibil|ibi)?)?(class|cat)?",
    "liq|liquefaction|liquefacti",
    "(liq|lq).*",
    "class|category",
)
_SPELLINGS = {
    Susceptibility.NONE: "n|no|none|nil|not|non|notsusceptible|nonliquefiable|w|water|bedrock",
    Susceptibility.VERY_LOW: "vl|vlow|verylow",
    Susceptibility.LOW: "l|low",
    Susceptibility.MODERATE: "m|mod|moderate|med|medium",
    Susceptibility.HIGH: "h|high",
    Susceptibility.VERY_HIGH: "vh|vhigh|veryhigh",
}
SusceptibleArea = tuple[Susceptibility, BaseGeometry]


def susceptibility_of(word: str) -> Susceptibility | None:
    """The class that a word, an abbreviation or a number from 0 to 5 names; or None."""
    if re.search(r"\d", word):  # not by its key, which would make 5 of -5 and 0.5
        digit = re.fullmatch(r"0?([0-5])(?:[.,]0*)?", word)
        return Susceptibility(int(digit[1])) if digit else None
    key = fields.key(word).removesuffix("susceptibility")
    return next((level for level, forms in _SPELLINGS.items() if key in forms.split("|")), None)


def read_areas(layer: Layer, chosen_field: str | None, log: Log) -> list[SusceptibleArea]:
    """Polygons in longitude and latitude with their class, the least susceptible first."""
    if len(layer) and not any(shape is not None and shape.area for shape in layer.geometry):
        raise InputError(f"{layer.name} holds no polygons. Give a map of susceptibility zones.")
    layer, _ = places.located(layer, log)
    column = fields.require(layer, "the susceptibility", _FIELDS, chosen_field, log)
    words = fields.texts(layer, column)
    classes = {word: susceptibility_of(word) for word in set(words)}
    reasons = []
    for row, (word, shape) in enumerate(log.each(zip(words, layer.geometry))):
        if classes[word] is None and word.casefold() not in fields.BLANKS:
            raise layer.error(
                row,
                column,
                f"'{word}' is not a susceptibility. Write none, very low, low, moderate, high or "
                "very high; N, VL, L, M, H or VH; or 0 to 5.",
            )
        reasons.append(
            "no susceptibility" if classes[word] is None else "" if shape.area else "not a polygon"
        )
    layer = log.leave_out(layer, reasons)
    if not len(layer):
        raise InputError(f"{layer.name}: the field '{column}' is blank. Choose another field.")
    words = fields.texts(layer, column)
    levels = [level for word in words if (level := classes[word]) is not None]
    counts = Counter(zip(levels, words))
    readings = (
        f"'{word}' as {level.name.lower().replace('_', ' ')} ({count:,})"
        for (level, word), count in sorted(counts.items())
    )
    log.note(f"{layer.name}: read {', '.join(readings)}.")
    move = geometry.reprojection(geometry.crs_of(layer), geometry.WGS84)
    shapes = joined_across_date_line(
        [geometry.moved(shape, move) for shape in log.each(layer.geometry)], log
    )
    return sorted(zip(levels, shapes), key=lambda zone: zone[0])
