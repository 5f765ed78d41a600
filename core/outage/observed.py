"""Outages that were really seen, to draw beside the model's."""

from __future__ import annotations

import pandas as pd

from ..base.errors import InputError
from ..base.layer import Layer
from ..base.log import Log
from ..columns import fields
from ..columns.numbers import numbers


def read_observed(layer: Layer, log: Log) -> pd.DataFrame:
    """Columns hours, cust_out and series, which is named after any event and area."""
    hours = fields.require(
        layer, "the hours after the earthquake", ("hours?|hoursafter|timeh(ours)?|h",)
    )
    out = fields.require(
        layer, "the customers without power", ("cust(omers)?(out|withoutpower)", "out|customers")
    )
    labels = [
        fields.texts(layer, fields.find(layer, [pattern]))
        for pattern in ("event|earthquake", "area|utility|region")
    ]
    if len(set(labels[0])) == 1:
        labels = labels[1:]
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
    log.leave_out(layer, ["no time or no count" if each else "" for each in blank])
    return rows[~blank]
