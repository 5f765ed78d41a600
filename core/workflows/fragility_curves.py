"""The catalogue of curves: listed, tabulated, or applied to equipment."""

from __future__ import annotations

from ..base.layer import Layer
from ..base.log import Log
from ..fragility.browse_classes import against_pga, class_names, require_class
from ..fragility.browse_tables import (
    equipment_with_chances,
    levels_g,
    listing,
    tabulated,
    tabulated_modes,
)
from ..fragility.catalogue import Catalogue
from ..options.tools.fragility_curves import FragilityCurvesOptions
from ..reports.browse_report import catalogue_report, curves_report
from .running import Results
from .shared import tables_for


def run(options: FragilityCurvesOptions, log: Log) -> Results:
    catalogue = Catalogue(tables_for(options, log))
    pga_g = levels_g(options.max_pga_g, options.pga_step_g)
    names = [require_class(catalogue, name).name for name in class_names(options.classes)]
    if options.pga and not options.equipment:
        log.warn("The PGA raster is not used, as no equipment is given.")
    if not names and not options.equipment:
        rows = listing(catalogue, options.search)
        listed = (against_pga(catalogue[name], catalogue, log) for name in rows["class"].unique())
        outputs = {
            "OUTPUT": Layer.of("Fragility catalogue", rows),
            "MODES": lambda: tabulated_modes(list(listed), pga_g),
            "REPORT": lambda: catalogue_report(rows, catalogue, log),
        }
        return Results(outputs)
    if options.search:
        log.warn("The search words are not used, as classes or equipment are given.")
    equipment = None
    if options.equipment:
        chosen = [catalogue[name] for name in dict.fromkeys(names)]
        equipment = equipment_with_chances(options.equipment, chosen, catalogue, options, log)
        names += equipment.table["curve"].tolist()
    classes = [against_pga(catalogue[name], catalogue, log) for name in dict.fromkeys(names)]
    outputs = {
        "OUTPUT": equipment or tabulated(classes, pga_g),
        "MODES": lambda: tabulated_modes(classes, pga_g),
        "REPORT": lambda: curves_report(classes, pga_g, equipment, catalogue, log),
    }
    return Results(outputs)
