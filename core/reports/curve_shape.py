"""How a restoration curve is best drawn. No matplotlib here, as the results panel uses it too."""

from __future__ import annotations

import math
from typing import Any

_SHOWN_UNTIL_SHARE = 0.02  # of the first outage


def hours_worth_showing(curve: Any) -> float:
    """Where to end the time axis, in hours that make whole days.

    A long thin tail is cut, as it would squeeze the first days, which matter most.
    """
    waiting = curve["hours"][curve["cust_out"] > _SHOWN_UNTIL_SHARE * curve["cust_out"].iloc[0]]
    return 24.0 * max(1, math.ceil(max(waiting, default=0) * 1.2 / 24))


def is_stepped(curve: Any) -> bool:
    """Whether to draw steps: with fixed outage times, customers come back in jumps."""
    rate = (curve["cust_out"].diff().abs() / curve["hours"].diff()).tolist()[1:9]
    return len(rate) > 1 and (
        rate[0] > 5 * rate[1]
        or any(after > 5 * before for before, after in zip(rate[1:], rate[2:]))
    )
