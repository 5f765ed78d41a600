"""How the outage would change with more or fewer crews and spares."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.layer import Layer
from ..base.log import Log
from .crews import Dispatch
from .summary import Load, customer_hours
from .trials import Trials

_CREWS = (1, 2, 4, 8, 16, 32, 64)
_SPARES = (0, 3, 6, 12, 24)


def outage_against_resources(trials: Trials, dispatch: Dispatch, load: Load, log: Log) -> Layer:
    """Vary one resource at a time over the same trials. A null number is unlimited."""
    given = dispatch.resources
    crews = {each for each in _CREWS if each < trials.sites} | {given.crews or 1}
    cases = [("crews", replace(given, crews=each)) for each in [*sorted(crews), None]]
    if given.spares is not None:
        cases += [
            ("spares", replace(given, spares=each))
            for each in [*sorted({*_SPARES, given.spares}), None]
        ]
    rows = []
    for varied, resources in cases:
        total, last = 0.0, 0.0
        for block in replace(trials, dispatch=replace(dispatch, resources=resources)).blocks(log):
            total += customer_hours(block, load).sum()
            last += block.hours.max(axis=0).sum()
        rows.append(
            (varied, resources.crews, resources.spares, total / trials.count, last / trials.count)
        )
    table = np.array(rows, dtype=object)
    columns = {"varied": table[:, 0], "crews": table[:, 1], "spares": table[:, 2]}
    return Layer.of(
        "Outage against crews and spares",
        {**columns, "cust_hours": table[:, 3].astype(float), "last_h": table[:, 4].astype(float)},
    )
