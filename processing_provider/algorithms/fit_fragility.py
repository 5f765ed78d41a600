from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import prepare
from ...ui.text import tr
from .. import common, define
from ..base import Algorithm, Group
from ..define import TABLE, Parameter
from ..job import Job


def _fields() -> list[Parameter]:
    described = (
        ("EARTHQUAKE_FIELD", tr("Earthquake field"), tr("The earthquake's name or id.")),
        ("SUBSTATION_FIELD", tr("Substation field"), tr("The substation's name or id.")),
        ("CLASS_FIELD", tr("Class field"), tr("A catalogue class, or a name of your own.")),
        ("PGA_FIELD", tr("PGA field"), tr("The peak ground acceleration at the substation.")),
        ("DAMAGED_FIELD", tr("Number damaged field"), tr("Each separate phase is one item.")),
        ("PRESENT_FIELD", tr("Number present field"), tr("Damaged and undamaged together.")),
    )
    found = tr("Found by name if not chosen.")
    return [
        define.field(name, label, f"{what} {found}", "INPUT") for name, label, what in described
    ]


class FitFragility(Algorithm):
    NAME = "fitfragility"
    GROUP = Group.FRAGILITY
    STYLES: ClassVar = {"SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Fit fragility curves to damage records")

    def tags(self) -> list[str]:
        return tr("fragility,fit,likelihood,bayesian,damage database,failure rate").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this when you have records of how your equipment fared in earthquakes.\n"
            "It gives failure rates by earthquake, substation and class, and a curve for each "
            "class with a 90% band and a goodness of fit. With few records, update the catalogue "
            "curve rather than fit a new one. Pass the result to the outage scenario under 'Your "
            "own parameter tables'."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Damage database"),
                tr(
                    "A table of earthquake, substation, class, PGA, number damaged and number "
                    "present. Include the substations where nothing was damaged."
                ),
                TABLE,
            ),
            define.choice(
                "FIT",
                tr("What to fit"),
                tr(
                    "Four nodes need records on both sides of the median. An update moves all of a "
                    "class's curves together, and needs the fewest records."
                ),
                [
                    tr("A lognormal curve"),
                    tr("A four-node curve"),
                    tr("Update the catalogue curve"),
                    tr("Nothing: failure rates only"),
                ],
            ),
            define.text(
                "CLASSES",
                tr("Classes"),
                tr("Only these, such as CB72, DS3. For a table without a class field, its class."),
            ),
            *define.advanced(
                *_fields(),
                define.with_help(
                    common.pga_units(),
                    tr("Detection uses the field's name, then its values, and stops if unclear."),
                ),
                define.text(
                    "BASE_CLASS",
                    tr("Catalogue class for new classes to follow"),
                    tr(
                        "Gives classes that the catalogue lacks their kind, modes, costs and prior."
                    ),
                ),
                define.number(
                    "PRIOR_BETA",
                    tr("Uncertainty of the catalogue's median"),
                    tr(
                        "For an update: a logarithmic standard deviation, by default 0.4. The "
                        "smaller it is, the less the records move the curve."
                    ),
                    None,
                    0.01,
                    2,
                ),
                define.whole(
                    "SEED",
                    tr("Random seed"),
                    tr("For the goodness of fit. The same inputs and seed give the same result."),
                    1994,
                ),
                common.curve_set(),
                common.custom_tables(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Fitted curves"),
                tr("A table of curves that other algorithms take as one of your own tables."),
                TABLE,
            ),
            define.sink(
                "RATES",
                tr("Failure rates"),
                tr("Damaged over present, by class, earthquake and substation."),
                TABLE,
            ),
            define.sink(
                "STATISTICS",
                tr("Goodness of fit"),
                tr("By class: the median and its interval, the fit, or why there is no curve."),
                TABLE,
                by_default=False,
            ),
            define.sink(
                "BANDS",
                tr("Confidence bands"),
                tr("By class and PGA: the old and new chances of damage, and the 90% band."),
                TABLE,
                by_default=False,
            ),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return {"CLASSES_FITTED": tr("Classes with a new curve")}

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.fragility import fit_tables as tables
        from ...core.fragility.browse_classes import class_names
        from ...core.fragility.catalogue import Catalogue
        from ...core.fragility.fit_classes import FitOptions, Fitting, fit_classes
        from ...core.hazard.units import PgaUnits
        from ...core.inputs.fit_database import DatabaseOptions, read_database
        from ...core.layer import Layer
        from ...core.reports.fit_report import fit_report
        from .. import options

        catalogue, fitting = Catalogue(options.parameters(job)), Fitting(job["FIT"])
        reading = DatabaseOptions(
            class_names(job["CLASSES"]),
            job["EARTHQUAKE_FIELD"],
            job["SUBSTATION_FIELD"],
            job["CLASS_FIELD"],
            job["PGA_FIELD"],
            job["DAMAGED_FIELD"],
            job["PRESENT_FIELD"],
            PgaUnits(job["PGA_UNITS"]),
        )
        database = read_database(job["INPUT"], reading, catalogue, job.log)
        chosen = FitOptions(fitting, job["BASE_CLASS"], job["PRIOR_BETA"], job["SEED"])
        fits = fit_classes(database, chosen, catalogue, job.log)
        return {
            "OUTPUT": tables.curves_layer(fits, fitting, database.layer.name),
            "RATES": Layer.of("Failure rates", database.rates),
            "STATISTICS": lambda: tables.statistics_layer(fits),
            "BANDS": lambda: tables.bands_layer(fits),
            "REPORT": lambda: fit_report(database, fits, fitting, job.log),
            "CLASSES_FITTED": sum(bool(fit.new) for fit in fits),
        }
