from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import outage, prepare
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import POINTS, POLYGONS, Parameter
from ..job import Job


class ServiceAreas(Algorithm):
    NAME = "serviceareas"
    GROUP = Group.PREPARE
    STYLES: ClassVar = {"SKIPPED": prepare.style_skipped, "OUTPUT": outage.style_areas}

    def displayName(self) -> str:
        return tr("Service areas")

    def tags(self) -> list[str]:
        return tr("voronoi,thiessen,customers,territory,tracts").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to see which substation serves which customers, or as a step in a model.\n"
            "Each place goes to its nearest substation, unless you give the utility's own "
            "polygons. A tract that a boundary crosses is split by area. Pass the served "
            "substations and the served cells on to 'Simulate damage'."
        )

    def inputs(self) -> list[Parameter]:
        return [
            common.substations(),
            common.cells(),
            *common.service_options(),
            *define.advanced(
                *common.substation_options(),
                *common.cell_options(),
                common.substation_key(),
                common.custom_tables(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Service areas"),
                tr("The ground that each substation serves, with its customers."),
                POLYGONS,
            ),
            define.sink(
                "SERVED_SUBSTATIONS",
                tr("Served substations"),
                tr("The usable substations, with their id, voltage class and customers."),
                POINTS,
            ),
            define.sink(
                "SERVED_CELLS",
                tr("Served cells"),
                tr("The cells with their customers, their circuits and who serves them."),
                by_default=False,
            ),
            define.skipped(),
        ]

    def numbers(self) -> dict[str, str]:
        return {"CUSTOMERS": tr("Customers")}

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.outage import layers
        from ...core.outage.study import read_system
        from .. import options

        system = read_system(options.system_inputs(job), options.parameters(job), job.log)
        return {
            "OUTPUT": layers.area_layer(system),
            "SERVED_SUBSTATIONS": layers.served_substation_layer(system),
            "SERVED_CELLS": layers.served_cell_layer(system),
            "CUSTOMERS": float(system.cells.customers.sum()),
        }
