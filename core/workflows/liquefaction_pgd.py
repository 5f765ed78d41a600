"""Ground deformation from a map of liquefaction susceptibility."""

from __future__ import annotations

from ..base.log import Log
from ..hazard.liquefaction_maps import liquefaction_maps
from ..options.tools.liquefaction_pgd import LiquefactionPgdOptions
from .running import Results
from .shared import tables_for, title_for


def run(options: LiquefactionPgdOptions, log: Log) -> Results:
    pgd, probability = liquefaction_maps(options, tables_for(options, log), log)
    return Results({"OUTPUT": pgd, "PROBABILITY": probability}, title_for(None, options.pga))
