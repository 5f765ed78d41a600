from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import fragility, prepare
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import TABLE, Parameter
from ..job import Job


class FragilityCurves(Algorithm):
    NAME = "fragilitycurves"
    GROUP = Group.FRAGILITY
    STYLES: ClassVar = {"SKIPPED": prepare.style_skipped, "OUTPUT": fragility.style_equipment}

    def displayName(self) -> str:
        return tr("Fragility curves")

    def tags(self) -> list[str]:
        return tr("fragility,catalogue,browse,plot,compare,equipment,phases").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to see how equipment stands up to shaking.\n"
            "With no class, it lists the catalogue. With classes such as CB72, DS3 it tabulates, "
            "plots and compares them. With a layer of equipment, it gives each item its chance of "
            "damage and of failure, and the chance that one, two or three phases are out."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.text(
                "CLASSES",
                tr("Classes"),
                tr("Such as CB72, DS3, S230-3. Leave it empty to list the catalogue."),
            ),
            define.text(
                "SEARCH",
                tr("List only classes with these words"),
                tr("Narrows the list of the catalogue, as in '500 breaker'."),
            ),
            define.source(
                "INPUT",
                tr("Equipment"),
                tr("A layer or table. It takes the one class given above, else its class field."),
                TABLE,
                optional=True,
            ),
            common.pga(optional=True),
            *define.advanced(
                define.field(
                    "CLASS_FIELD",
                    tr("Class field"),
                    tr("Each item's catalogue class. Found by name if not chosen."),
                    "INPUT",
                ),
                define.field(
                    "PGA_FIELD",
                    tr("PGA field"),
                    tr("Used when there is no raster. Found by name if not chosen."),
                    "INPUT",
                ),
                common.pga_units(),
                define.number(
                    "MAX_PGA",
                    tr("Highest PGA to tabulate (g)"),
                    tr("Where the tables and plots end."),
                    1.5,
                    0.01,
                    20,
                ),
                define.number(
                    "PGA_STEP", tr("PGA step (g)"), tr("Between the tables' rows."), 0.05, 0.001, 20
                ),
                common.curve_set(),
                common.custom_tables(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Fragility"),
                tr("The equipment with its chances; else the classes by PGA; else the catalogue."),
                TABLE,
            ),
            define.sink(
                "MODES",
                tr("Failure modes"),
                tr("By class, mode and PGA: the chance of exactly that mode, and of it or worse."),
                TABLE,
                by_default=False,
            ),
            define.skipped(),
            define.report(),
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.fragility import browse_tables as tables
        from ...core.fragility.browse_classes import against_pga, class_names, require_class
        from ...core.fragility.catalogue import Catalogue
        from ...core.layer import Layer
        from ...core.reports.browse_report import catalogue_report, curves_report
        from .. import options

        log, catalogue = job.log, Catalogue(options.parameters(job))
        levels_g = tables.levels_g(job["MAX_PGA"], job["PGA_STEP"])
        names = [require_class(catalogue, name).name for name in class_names(job["CLASSES"])]
        if job["PGA"] and not job["INPUT"]:
            log.warn(tr("The PGA raster is not used, as no equipment is given."))
        if not names and not job["INPUT"]:
            rows = tables.listing(catalogue, job["SEARCH"])
            listed = (catalogue[name] for name in rows["class"].unique())
            return {
                "OUTPUT": Layer.of("Fragility catalogue", rows),
                "REPORT": lambda: catalogue_report(rows, catalogue, log),
                "MODES": lambda: tables.tabulated_modes(
                    [against_pga(each, catalogue, log) for each in listed], levels_g
                ),
            }
        if job["SEARCH"]:
            log.warn(tr("The search words are not used, as classes or equipment are given."))
        equipment = job["INPUT"] and tables.applied(
            job["INPUT"],
            [catalogue[name] for name in dict.fromkeys(names)],
            catalogue,
            options.hazard_maps(job),
            job["CLASS_FIELD"],
            job["PGA_FIELD"],
            log,
        )
        if equipment:
            names += equipment.table["curve"].tolist()
        classes = [against_pga(catalogue[n], catalogue, log) for n in dict.fromkeys(names)]
        return {
            "OUTPUT": equipment or tables.tabulated(classes, levels_g),
            "MODES": lambda: tables.tabulated_modes(classes, levels_g),
            "REPORT": lambda: curves_report(classes, levels_g, equipment, catalogue, log),
        }
