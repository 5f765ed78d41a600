"""Any features, with the shaking that they feel."""

from __future__ import annotations

from ..base.log import Log
from ..hazard.at_sites import with_hazard
from ..options.tools.sample_hazard import SampleHazardOptions
from .running import Results
from .shared import title_for


def run(options: SampleHazardOptions, log: Log) -> Results:
    title = title_for(None, options.pga)
    return Results({"OUTPUT": with_hazard(options.features, options, log)}, title)
