"""From a ShakeMap file or a table of shaking to a raster."""

from __future__ import annotations

from ..base.log import Log
from ..hazard.components import Component
from ..hazard.shakemap.importing import import_shakemap
from ..options.tools.import_shakemap import ImportShakeMapOptions
from .running import Results


def run(options: ImportShakeMapOptions, log: Log) -> Results:
    grid = import_shakemap(
        options.shakemap,
        log,
        uncertainty=options.uncertainty,
        title=options.event,
        magnitude=options.magnitude,
        component=Component[options.component.name] if options.component else None,
        points=options,
    )
    return Results({"OUTPUT": grid}, grid.tags["event"])
