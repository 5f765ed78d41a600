from __future__ import annotations

from typing import Any

from ...core.editable import TABLES
from ...ui.text import tr
from .. import define
from ..base import Algorithm, Group
from ..define import TABLE, Parameter
from ..job import Job


class ExportTable(Algorithm):
    NAME = "exporttable"
    GROUP = Group.FRAGILITY

    def displayName(self) -> str:
        return tr("Export a parameter table")

    def tags(self) -> list[str]:
        return tr("parameters,custom,edit,curves,override,spreadsheet").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to see the numbers that GridQuake uses, each with its source, or to change "
            "them.\n"
            "Save a table as CSV or Excel, edit it, and pass it to any algorithm under 'Your own "
            "parameter tables'. Keep only the rows that you change: the rest stay as published. A "
            "curve's modes, or a kind's mix, go together."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.choice(
                "TABLE",
                tr("Table"),
                tr("The table to export."),
                [tr(table.label) for table in TABLES.values()],
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT", tr("Parameter table"), tr("The published rows, ready to edit."), TABLE
            ),
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.layer import Layer
        from ...core.parameters import Parameters

        name = list(TABLES)[job["TABLE"]]
        job.title = TABLES[name].label
        return {"OUTPUT": Layer.of(name, Parameters().table(name))}
