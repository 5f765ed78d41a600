"""Building the network by itself, to look at it."""

from __future__ import annotations

from typing import Any

from ... import geometry
from ...inputs import places
from ...inputs.plants import read_plants
from ...inputs.substations import read_substations
from ...log import Log
from ...parameters import Parameters
from ..study import SystemInputs, read_network
from . import layers
from .inferred import infer_network


def network_outputs(inputs: SystemInputs, parameters: Parameters, log: Log) -> dict[str, Any]:
    substations = read_substations(inputs.substations, inputs.substation_options, parameters, log)
    plants = read_plants(inputs.plants, inputs.plant_options, log) if inputs.plants else None
    cell_lonlat = places.located(inputs.cells, log)[1] if inputs.cells else substations.lonlat
    network = read_network(
        inputs, substations, plants, cell_lonlat, parameters, log
    ) or infer_network(substations, parameters)
    layers.tell_about(network, substations, log)
    nodes, connected = (
        layers.node_layer(network, substations, plants),
        int(network.supplied[: network.sites].sum()),
    )
    return {
        "OUTPUT": layers.edge_layer(network, geometry.crs_of(substations.layer)),
        "NODES": nodes,
        "UNCONNECTED": layers.unconnected_layer(nodes),
        "CONNECTED_COUNT": connected,
        "UNCONNECTED_COUNT": network.sites - connected,
    }
