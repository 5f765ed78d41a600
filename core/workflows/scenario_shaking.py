"""The shaking of an earthquake that has not happened."""

from __future__ import annotations

from ..base.log import Log
from ..hazard.what_if import scenario_shaking
from ..options.tools.scenario_shaking import ScenarioShakingOptions
from .running import Results
from .shared import tables_for


def run(options: ScenarioShakingOptions, log: Log) -> Results:
    grid = scenario_shaking(options, tables_for(options, log), log)
    return Results({"OUTPUT": grid}, grid.tags["event"])
