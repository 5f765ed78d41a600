"""Gathering a system and its shaking, from raw layers or from what earlier steps saved."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ..fragility.catalogue import Catalogue
from ..hazard.at_sites import hazard_at, pga_at, plant_hazard_at
from ..hazard.sampling import HazardMaps, SiteHazard
from ..inputs import fields
from ..inputs.cells import CellOptions, Cells, read_cells
from ..inputs.equipment import with_equipment
from ..inputs.lines import read_lines
from ..inputs.numbers import numbers
from ..inputs.plants import PlantOptions, Plants, read_plants
from ..inputs.substations import SubstationOptions, Substations, read_substations
from ..layer import Layer
from ..log import Log
from ..parameters import Parameters
from . import saved
from .assignment import ServiceOptions, assign_customers
from .network.building import NetworkOptions, build_network
from .network.graph import Network
from .service_areas import Service


@dataclass(frozen=True)
class SystemInputs:
    substations: Layer
    cells: Layer | None = None
    substation_options: SubstationOptions = field(default_factory=SubstationOptions)
    cell_options: CellOptions = field(default_factory=CellOptions)
    # None takes the service that the cells carry from an earlier step, else the nearest substation.
    service_options: ServiceOptions | None = None
    equipment: Layer | None = None
    substation_key_field: str | None = None
    plants: Layer | None = None
    plant_options: PlantOptions = field(default_factory=PlantOptions)
    lines: Layer | None = None
    line_voltage_field: str | None = None
    network_options: NetworkOptions = field(default_factory=NetworkOptions)


@dataclass(frozen=True, eq=False)
class System:
    """Substations and their customers. Without cells, each substation is its own cell."""

    substations: Substations
    cells: Cells
    service: Service
    plants: Plants | None
    network: Network | None  # of real lines

    @property
    def has_cells(self) -> bool:
        return self.cells.layer is not self.substations.layer


@dataclass(frozen=True, eq=False)
class Study(System):
    """A system and what it feels: all that a simulation starts from."""

    hazard: SiteHazard
    cell_pga_g: np.ndarray
    plant_hazard: SiteHazard | None
    maps: HazardMaps


def read_system(
    inputs: SystemInputs, parameters: Parameters, log: Log, saved_areas: Layer | None = None
) -> System:
    log.stage(0.05, 0.15)
    substations = read_substations(inputs.substations, inputs.substation_options, parameters, log)
    if inputs.equipment:
        substations = with_equipment(
            substations, inputs.equipment, inputs.substation_key_field, Catalogue(parameters), log
        )
    plants = read_plants(inputs.plants, inputs.plant_options, log) if inputs.plants else None
    if inputs.cells is None:
        cells, service = _without_cells(substations, log)
    elif inputs.service_options is None and saved.is_served(inputs.cells):
        cells, service = saved.read_served_cells(inputs.cells, substations, saved_areas, log)
    else:
        cells = read_cells(inputs.cells, inputs.cell_options, parameters, log)
        log.stage(0.15, 0.4)
        cells, service = assign_customers(
            substations, cells, inputs.service_options or ServiceOptions(), log
        )
    return System(
        substations,
        cells,
        service,
        plants,
        read_network(inputs, substations, plants, cells.lonlat, parameters, log),
    )


def read_network(
    inputs: SystemInputs,
    substations: Substations,
    plants: Plants | None,
    cell_lonlat: np.ndarray,
    parameters: Parameters,
    log: Log,
) -> Network | None:
    if inputs.lines is None:
        return None
    lines = read_lines(
        inputs.lines, inputs.line_voltage_field, inputs.substation_options.min_kv, log
    )
    return build_network(
        lines, substations, plants, cell_lonlat, inputs.network_options, parameters, log
    )


def _without_cells(substations: Substations, log: Log) -> tuple[Cells, Service]:
    layer = substations.layer
    column = fields.find(layer, ["customers"])
    customers = np.nan_to_num(numbers(layer, column, counts=True, low=0))
    counted = (
        f"Customers are read from the field '{column}'" if column else "No customers are counted"
    )
    log.warn(f"No cells are given. {counted}, and distribution circuits are left out.")
    each_its_own = sparse.identity(len(layer), format="csr")
    cells = Cells(layer, substations.lonlat, customers, np.zeros(len(layer)))
    return cells, Service(each_its_own, each_its_own)


def shake(system: System, maps: HazardMaps, log: Log) -> Study:
    substations, cells = system.substations, system.cells
    hazard = hazard_at(substations.layer, substations.lonlat, maps, "substations", log)
    cell_pga_g = np.full(len(cells), np.nan)
    if system.has_cells:
        cell_pga_g = pga_at(cells.layer, cells.lonlat, maps, "cells", log)
    plants = system.plants
    plant_hazard = plant_hazard_at(plants.layer, plants.lonlat, maps, log) if plants else None
    return Study(
        substations,
        cells,
        system.service,
        plants,
        system.network,
        hazard,
        cell_pga_g,
        plant_hazard,
        maps,
    )
