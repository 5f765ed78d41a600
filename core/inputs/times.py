"""The hours to map, and the fields named after them."""

from __future__ import annotations

import math
import re

from ..errors import InputError

MAX_TIMES = 100
MAX_HOURS = 99_999  # the most that fits a shapefile's field name


def parse_hours(typed: str) -> tuple[float, ...]:
    """Read "0,4,24", "0 4 24" or "0; 0,5; 24". Time 0 is always included."""
    listed = typed.replace(",", ".") if ";" in typed else typed
    hours = {0.0}
    for word in filter(None, re.split(r"[,;\s]+", re.sub(r"(?<=\d)\s*h(ours?)?\b", "", listed))):
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not 0 <= value <= MAX_HOURS or len(out_field(value)) > 10:
            raise InputError(
                f"Hours to map: '{word}' is not a time from 0 to {MAX_HOURS:,} hours in at most five "
                "characters. Write a list such as 0,4,24,72."
            )
        hours.add(value)
    if len(hours) > MAX_TIMES:
        raise InputError(f"Hours to map: at most {MAX_TIMES} times fit one layer. List fewer.")
    return tuple(sorted(hours))


def out_field(hours: float) -> str:
    """out_4h, or out_0_25h for a quarter of an hour."""
    return f"out_{hours:g}h".replace(".", "_")


def hours_of_field(name: str) -> float | None:
    found = re.fullmatch(r"out_(\d+(?:_\d+)?)h", name)
    return float(found[1].replace("_", ".")) if found else None
