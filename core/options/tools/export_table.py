from __future__ import annotations

from dataclasses import dataclass

from .. import declare
from ..editable import EditableTable
from ..outputs import LayerOutput
from ..tool import Tool, ToolboxSection


@dataclass(frozen=True)
class ExportTableOptions(Tool):
    NAME = "exporttable"
    SECTION = ToolboxSection.FRAGILITY
    TITLE = "Export a parameter table"
    TAGS = "parameters,custom,edit,curves,override,spreadsheet"
    HELP = (
        "Use this to see the numbers that GridQuake uses, each with its source, or to change them.\n"
        "Save a table as CSV or Excel, edit it, and pass it to any algorithm under 'Your own "
        "parameter tables'. Keep only the rows that you change: the rest stay as published. A "
        "curve's modes, or a kind's mix, go together."
    )
    MAIN = ("table",)
    OUTPUTS = (LayerOutput("OUTPUT", "Parameter table", "The published rows, ready to edit."),)

    table: EditableTable = declare.choice("Table", "The table to export.", EditableTable)
