"""Maps of a saved run at other times."""

from __future__ import annotations

from ..base.log import Log
from ..options.tools.outage_map import OutageMapOptions
from ..outage.remapping import saved_restoration
from .outage_outputs import map_outputs
from .running import Results
from .shared import tables_for, title_for


def run(options: OutageMapOptions, log: Log) -> Results:
    title = title_for(options.run_name, options.pga, options.substations)
    outputs = map_outputs(*saved_restoration(options, tables_for(options, log), log), options.times)
    return Results({**outputs, "OUTPUT": outputs["OUTAGE"]}, title)
