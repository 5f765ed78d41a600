"""The hours to map, and the fields named after them."""

from __future__ import annotations

import math
import re

from ..base.errors import InputError

MAX_TIMES = 100
MAX_HOURS = 99_999  # the most that fits a shapefile's field name


def parse_hours(typed: str) -> tuple[float, ...]:
    """Read "0,4,24", "0 4 24" or "0; 0,5; 24". Time 0 is always included."""
    listed = typed.replace(",", ".") if ";" in typed else typed
    hours = {out_field(0): 0.0}
    for word in filter(None, re.split(r"[,;\s]+", re.sub(r"(?<=\d)\s*h(ours?)?\b", "", listed))):
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not 0 <= value <= MAX_HOURS:
            raise InputError(
                f"Hours to map: '{word}' is not a time from 0 to {MAX_HOURS:,} hours. Write a list "
                "such as 0,4,24,72."
            )
        twin = hours.setdefault(out_field(value), value)
        if twin != value:
            raise InputError(
                f"Hours to map: {twin:g} and {word} are too close, as both would be the field "
                f"{out_field(value)}. Leave one out."
            )
    if len(hours) > MAX_TIMES:
        raise InputError(f"Hours to map: at most {MAX_TIMES} times fit one layer. List fewer.")
    return tuple(sorted(hours.values()))


def out_field(hours: float) -> str:
    """out_4h; out_0_25h for a quarter of an hour; and out_1244h for 1243.8, to fit a shapefile."""
    rounded = (f"{abs(round(hours, decimals)):g}" for decimals in (3, 2, 1, 0))
    return f"out_{next((text for text in rounded if len(text) <= 5), round(hours))}h".replace(
        ".", "_"
    )


def hours_of_field(name: str) -> float | None:
    found = re.fullmatch(r"out_(\d+(?:_\d+)?)h", name)
    return float(found[1].replace("_", ".")) if found else None
