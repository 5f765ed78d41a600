from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import network, prepare
from ...ui.text import tr
from .. import common, define, level3
from ..base import Algorithm, Group
from ..define import POINTS, Parameter
from ..job import Job


class BuildNetwork(Algorithm):
    NAME = "buildnetwork"
    GROUP = Group.PREPARE
    STYLES: ClassVar = {
        "UNCONNECTED": network.style_unconnected,
        "NODES": network.style_nodes,
        "SKIPPED": prepare.style_skipped,
        "OUTPUT": network.style_edges,
    }

    def displayName(self) -> str:
        return tr("Build the network")

    def tags(self) -> list[str]:
        return tr("lines,graph,topology,snap,transmission,connectivity").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to check your transmission lines on a map before you give them to the "
            "outage scenario, which joins them in the same way.\n"
            "Lines join where one ends on another or in a substation, never where they only "
            "cross. Sources are large plants, lines that leave the study area, and substations "
            "with 'yes' in a field 'infeed'. Without lines, it draws the feed that would be "
            "inferred."
        )

    def inputs(self) -> list[Parameter]:
        return [
            level3.lines(),
            common.substations(),
            common.plants(),
            common.cells(optional=True),
            *define.advanced(
                *level3.network_options(),
                *common.substation_options(),
                *common.plant_options(),
                common.custom_tables(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            level3.network_sink("OUTPUT"),
            define.sink(
                "NODES",
                tr("Network nodes"),
                tr("Substations, source plants, ties and junctions."),
                POINTS,
            ),
            define.sink(
                "UNCONNECTED",
                tr("Not connected"),
                tr("Substations and plants that could not be connected, and loose ends."),
                POINTS,
            ),
            define.skipped(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "CONNECTED_COUNT": tr("Substations with a path to a source"),
            "UNCONNECTED_COUNT": tr("Substations without"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.outage.network.checking import network_outputs
        from .. import options

        return network_outputs(options.system_inputs(job), options.parameters(job), job.log)
