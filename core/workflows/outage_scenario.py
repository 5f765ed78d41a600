"""One earthquake: who loses power, for how long, and at what cost."""

from __future__ import annotations

from ..base.log import Log
from ..options.tools.outage_scenario import OutageScenarioOptions
from ..outage.study import read_system
from .outage_outputs import scenario_outputs
from .running import Results
from .shared import tables_for, title_for


def run(options: OutageScenarioOptions, log: Log) -> Results:
    title = title_for(options.run_name, options.pga) or options.TITLE
    system = read_system(options, tables_for(options, log), log)
    return Results(scenario_outputs(system, options, title, log), title)
