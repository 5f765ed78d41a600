"""Outage maps from saved results, without simulating again."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..facilities.distribution import assess_distribution
from ..fragility.catalogue import Catalogue, Zone
from ..hazard.at_sites import pga_at
from ..hazard.sampling import HazardMaps
from ..inputs import fields
from ..inputs.numbers import numbers
from ..inputs.substations import SubstationOptions
from ..layer import Layer
from ..log import Log
from ..parameters import Parameters
from . import saved
from .restoration import Restoration
from .study import System, SystemInputs, read_system


def saved_restoration(
    inputs: SystemInputs,
    areas: Layer | None,
    maps: HazardMaps,
    zone: Zone,
    parameters: Parameters,
    log: Log,
) -> tuple[System, np.ndarray, Restoration]:
    """The system, its cells' PGA and its restoration, from simulated substations."""
    if not {"restore", "kv_class"} <= set(inputs.substations.table.columns):
        raise InputError(
            f"{inputs.substations.name} holds no simulated outages. Use the substation results of "
            "'Simulate damage' or of 'Earthquake outage scenario'."
        )
    inputs = replace(inputs, substation_options=SubstationOptions("kv_class", min_kv=0))
    zone = Zone(inputs.substations.origin.get("parameters", {}).get("ZONE", zone))  # as simulated
    system = read_system(inputs, parameters, log, areas)
    cells = system.cells
    distribution = None if maps.pga else saved.read_distribution(cells.layer)
    pga_g = pga_at(cells.layer, cells.lonlat, maps, "cells", log)
    distribution = distribution or assess_distribution(
        pga_g, cells.circuits, zone, Catalogue(parameters)
    )
    durations = saved.read_durations(system.substations.layer, log)
    results = system.substations.layer
    upstream_hours = np.nan_to_num(numbers(results, fields.find(results, ["hoursup"]), low=0))
    return (
        system,
        pga_g,
        Restoration(system.service, cells.customers, distribution, durations, upstream_hours),
    )
