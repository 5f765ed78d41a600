"""A published table, ready to edit."""

from __future__ import annotations

from ..base.layer import Layer
from ..base.log import Log
from ..base.tables import Tables
from ..options.tools.export_table import ExportTableOptions
from .running import Results


def run(options: ExportTableOptions, log: Log) -> Results:
    name = options.table.name.lower()
    return Results({"OUTPUT": Layer.of(name, Tables().table(name))}, options.table.label)
