"""A run's key figures, as the panel and the briefing word them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.reports import formats as f
from .text import tr

if TYPE_CHECKING:
    from ..core.outage.review import Review


def key_figures(review: Review) -> list[tuple[str, str]]:
    restoration, (repair_usd, is_whole) = review.restoration, review.repair_usd
    repairs = tr("Repair cost") if is_whole else tr("Substation repairs")
    if review.record.get("parameters", {}).get("PRICE_FACTOR") == 1:
        repairs = tr("{repairs} (1994 prices)").format(repairs=repairs)
    return [
        (tr("Customers out at first"), f.rough(restoration.customers_out(0))),
        (tr("Still out after a day"), f.rough(restoration.customers_out(24))),
        (tr("Customer-hours lost"), f.rough(restoration.customer_hours)),
        (repairs, f.dollars(repair_usd)),
    ]
