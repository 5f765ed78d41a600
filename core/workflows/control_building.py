"""Control buildings against the Canadian building codes."""

from __future__ import annotations

from ..base.log import Log
from ..options.tools.control_building import ControlBuildingOptions
from ..reports.control_building_report import control_building_report
from ..screening.control_building import assess_buildings
from .running import Results
from .shared import tables_for


def run(options: ControlBuildingOptions, log: Log) -> Results:
    title = options.run_name or options.buildings.name
    hazard = {
        "v_ratio": options.v_ratio,
        "za": options.za,
        "zv": options.zv,
        "sa_02": options.sa_02,
    }
    defaults = {field: value for field, value in hazard.items() if value is not None}
    buildings = assess_buildings(options.buildings, defaults, tables_for(options, log), log)
    outputs = {
        "OUTPUT": buildings.layer,
        "REPORT": lambda: control_building_report(buildings, title, log),
    }
    return Results(outputs, title)
