from __future__ import annotations

from typing import Any, ClassVar

from ...ui.styles import bushings, prepare
from ...ui.text import tr
from .. import annual, common, define
from ..base import Algorithm, Group
from ..define import POINTS, POLYGONS, TABLE, Parameter
from ..job import Job

_SECTORS = ("RESIDENTIAL", "COMMERCIAL", "INDUSTRIAL")
_FIELDS = ("CUSTOMERS_FIELD", "COMMERCIAL_FIELD", "INDUSTRIAL_FIELD")


class BushingRetrofit(Algorithm):
    NAME = "bushingretrofit"
    GROUP = Group.MITIGATE
    STYLES: ClassVar = {"OUTPUT": bushings.style_bushings, "SKIPPED": prepare.style_skipped}

    def displayName(self) -> str:
        return tr("Bushing retrofit")

    def tags(self) -> list[str]:
        return tr("bushing,transformer,stiffener,retrofit,annual loss,downtime,brennan").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this to see what stiffening the tank top under a transformer's bushings saves in "
            "repairs and downtime, and where it saves most.\n"
            "Without a layer, it runs the four transformers and three sets of ground motions of "
            "Brennan (2019). With one, such as the served substations of 'Service areas', each row "
            "is a transformer whose downtime is priced from its customers. Add hazard curves for "
            "the expected annual loss."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Transformers"),
                tr(
                    "Points or polygons with a voltage and customers. Optional fields: commercial, "
                    "industrial, tr_model, tr_cut (0 to 1) and tr_usd (replacement value)."
                ),
                POINTS,
                POLYGONS,
                optional=True,
            ),
            annual.hazard_curves(),
            define.number(
                "PERIOD",
                tr("Period of the bushing (s)"),
                tr("Picks the hazard curve, between the file's periods if need be. 0 is PGA."),
                0.2,
                high=10,
            ),
            define.choice(
                "TRANSFORMER",
                tr("Transformer model"),
                tr("Sets the replacement value and how much the stiffeners cut the moment."),
                [
                    tr("All four; on a layer, by voltage"),
                    "Ferranti Packard 230 kV",
                    "Siemens 230 kV",
                    "Siemens 500 kV",
                    "Westinghouse 525 kV",
                ],
            ),
            define.choice(
                "MOTION_SET",
                tr("Ground motions"),
                tr(
                    "The FEMA P695 set under which the cut was found. Near-field is close to a fault."
                ),
                [
                    tr("All three; on a layer, far-field"),
                    tr("Far-field"),
                    tr("Near-field with pulse"),
                    tr("Near-field without pulse"),
                ],
            ),
            define.number(
                "REDUCTION",
                tr("Your own cut in the moment (0 to 1)"),
                tr(
                    "Used instead of the thesis's: 0.4 makes the moment on the bushing 40% smaller."
                ),
                None,
                high=1,
                decimals=4,
            ),
            *define.advanced(
                define.choice(
                    "REDUCTION_TABLE",
                    tr("The thesis's cuts"),
                    tr("Its two tables disagree. Most cuts from table 2.7 are smaller."),
                    [tr("Table 2.8"), tr("Ratios of the medians in table 2.7")],
                ),
                define.number(
                    "SA_G",
                    tr("Spectral acceleration to compare at (g)"),
                    tr(
                        "Where the loss of each transformer, its spread and the convergence are given."
                    ),
                    2.5,
                    0.01,
                    20,
                ),
                annual.investigation_years(),
                *_layer_options(),
                *_case_options(),
                common.run_name(),
                common.custom_tables(),
                *common.sampling(),
            ),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.sink(
                "OUTPUT",
                tr("Bushing retrofit"),
                tr(
                    "Each transformer's loss as installed (_old) and stiffened (_new), and the saving."
                ),
            ),
            define.sink(
                "LOSS_CURVES",
                tr("Loss curves"),
                tr("Direct and downtime loss against spectral acceleration, with its spread."),
                TABLE,
            ),
            define.skipped(),
            define.report(),
        ]

    def numbers(self) -> dict[str, str]:
        return {
            "ANNUAL_LOSS": tr("Annual loss as installed (dollars)"),
            "ANNUAL_LOSS_STIFFENED": tr("Annual loss stiffened (dollars)"),
        }

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.mitigation import bushing_study
        from ...core.mitigation.bushing_fleet import (
            MOTION_SETS,
            FleetOptions,
            read_fleet,
            thesis_fleet,
        )
        from ...core.mitigation.bushings import BushingModel, Trials
        from ...core.reports.bushing_report import bushing_report
        from .. import options

        options.name_the_run(job)
        parameters, log = options.parameters(job), job.log
        chosen = FleetOptions(
            job["TRANSFORMER"] - 1 if job["TRANSFORMER"] else None,
            (None, *MOTION_SETS)[job["MOTION_SET"]],
            job["REDUCTION"],
            bool(job["REDUCTION_TABLE"]),
            tuple(map(job.get, _SECTORS)),
            job["VOLTAGE_FIELD"],
            job["MIN_KV"],
            *map(job.get, _FIELDS),
        )
        if job["INPUT"]:
            fleet = read_fleet(job["INPUT"], chosen, parameters, log)
        else:
            fleet = thesis_fleet(chosen, parameters, log)
        curves = job["HAZARD_CURVES"] and bushing_study.hazard_for(
            fleet, job["HAZARD_CURVES"], job["PERIOD"], job["YEARS"], job["LOCATION"], log
        )
        model = BushingModel(parameters)
        trials = Trials(model, job["TRIALS"], job["SEED"])
        study = bushing_study.assess_bushings(fleet, curves, model, trials, job["SA_G"], log)
        log.stage(0.1, 0.6)
        layer = bushing_study.transformer_layer(study, log)
        log.stage(0.6, 0.8)
        rates = study.annual_rates
        annual_usd = [None, None] if rates is None else study.headline_usd(rates).tolist()
        return {
            "OUTPUT": layer,
            "LOSS_CURVES": lambda: bushing_study.curve_layer(study, log),
            "REPORT": lambda: bushing_report(study, parameters, job.title, log),
            "ANNUAL_LOSS": annual_usd[0],
            "ANNUAL_LOSS_STIFFENED": annual_usd[1],
        }


def _layer_options() -> list[Parameter]:
    among = tr("How many of the customers are of this kind. Found by name if not chosen.")
    return [
        define.field(
            "VOLTAGE_FIELD",
            tr("Voltage field"),
            tr("Picks the model of the nearest voltage. Found by name if not chosen."),
            "INPUT",
        ),
        define.number(
            "MIN_KV",
            tr("Leave out transformers below (kV)"),
            tr("Where the voltage picks the model. The thesis studied 230 to 525 kV."),
            100,
            high=1200,
        ),
        define.field(
            "CUSTOMERS_FIELD",
            tr("Customers field"),
            tr("All the customers that each transformer serves. Found by name if not chosen."),
            "INPUT",
        ),
        define.field("COMMERCIAL_FIELD", tr("Commercial customers field"), among, "INPUT"),
        define.field("INDUSTRIAL_FIELD", tr("Industrial customers field"), among, "INPUT"),
    ]


def _case_options() -> list[Parameter]:
    labels = (
        tr("Residential customers, without a layer"),
        tr("Commercial customers, without a layer"),
        tr("Industrial customers, without a layer"),
    )
    priced = tr("They price the downtime. The thesis takes one of each kind.")
    return [
        *(define.whole(name, label, priced, 1) for name, label in zip(_SECTORS, labels)),
        define.point(
            "LOCATION",
            tr("Location, without a layer"),
            tr("Picks the nearest curve from a hazard file that holds several places."),
        ),
    ]
