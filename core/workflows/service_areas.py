"""Which substation serves which customers."""

from __future__ import annotations

from ..base.log import Log
from ..options.tools.service_areas import ServiceAreasOptions
from ..outage.study import read_system
from ..results.outage_layers import area_layer, served_cell_layer, served_substation_layer
from .running import Results
from .shared import tables_for


def run(options: ServiceAreasOptions, log: Log) -> Results:
    system = read_system(options, tables_for(options, log), log)
    outputs = {
        "OUTPUT": area_layer(system),
        "SERVED_SUBSTATIONS": served_substation_layer(system),
        "SERVED_CELLS": served_cell_layer(system),
        "CUSTOMERS": float(system.cells.customers.sum()),
    }
    return Results(outputs)
