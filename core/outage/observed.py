"""Outages that were really seen, to draw beside the model's."""

from __future__ import annotations

import pandas as pd

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..columns.numbers import numbers


def read_observed(layer: Layer, log: Log) -> pd.DataFrame:
    """A table of hours, cust_out and series. A series is named after its event and area, if given."""
    hours = fields.require(
        layer, "the hours after the earthquake", ("hours?|hoursafter|timeh(ours)?|h",)
    )
    out = fields.require(
        layer, "the customers without power", ("cust(omers)?(out|withoutpower)", "out|customers")
    )
    events = fields.texts(layer, fields.find(layer, ["event|earthquake"]))
    areas = fields.texts(layer, fields.find(layer, ["area|utility|region"]))
    labels = [areas] if len(set(events)) == 1 else [events, areas]
    rows = pd.DataFrame(
        {
            "hours": numbers(layer, hours, low=0),
            "cust_out": numbers(layer, out, counts=True, low=0),
            "series": [", ".join(filter(None, ("Observed", *words))) for words in zip(*labels)],
        }
    )
    blank = rows.isna().any(axis=1)
    if blank.all():
        raise InputError(f"{layer.name} has no row with both '{hours}' and '{out}'.")
    log.leave_out(layer, ["no time or no count" if is_blank else "" for is_blank in blank])
    return rows[~blank]
