"""Steps that most workflows begin with."""

from __future__ import annotations

from ..base.layer import Layer, Raster
from ..base.log import Log
from ..base.tables import Tables
from ..custom_tables.merging import with_custom_tables
from ..fragility.catalogue import with_proposed_curves
from ..hazard.bands import event_name
from ..options.general import CurveOptions, CurveSet, TableOptions


def tables_for(options: TableOptions, log: Log) -> Tables:
    """The published tables, with the chosen curves and then the user's own rows laid over them."""
    proposed = isinstance(options, CurveOptions) and options.curve_set is CurveSet.PROPOSED
    published = with_proposed_curves(Tables()) if proposed else Tables()
    return with_custom_tables(published, options.custom_tables, log)


def title_for(typed: str | None, pga: Raster | None, layer: Layer | None = None) -> str | None:
    """As typed, else the earthquake that the raster records, else the run that made the layer."""
    if typed or pga is None:
        return typed or (layer.origin.get("title") if layer else None)
    return event_name(pga)
