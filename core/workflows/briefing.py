"""A saved run, read back for the one-page briefing that QGIS then draws."""

from __future__ import annotations

from ..base.errors import InputError
from ..base.log import Log
from ..options.tools.briefing import BriefingOptions
from ..results.review import Review
from .running import Results
from .shared import title_for


def run(options: BriefingOptions, log: Log) -> Results:
    cells = options.cells
    if "out_0h" not in cells.table:
        raise InputError(f"{cells.name} is not an outage map. Use the outage by cell of a run.")
    review = Review.of(cells, options.substation_results, options.curve, log)
    return Results({"OUTPUT": review}, title_for(options.run_name, None, cells))
