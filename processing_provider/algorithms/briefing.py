from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProject

from ...ui.styles import outage
from ...ui.text import tr
from .. import define
from ..base import Algorithm, Group
from ..define import POINTS, POLYGONS, TABLE, Parameter
from ..destinations import Destination
from ..job import Job


class Briefing(Algorithm):
    NAME = "briefing"
    GROUP = Group.OUTAGE

    def displayName(self) -> str:
        return tr("Briefing page")

    def tags(self) -> list[str]:
        return tr("pdf,print,layout,poster,export,director").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Use this for one page to hand to a director: outage maps on one scale, the "
            "restoration curve, key figures and the worst substations.\n"
            "Give it the results of one run. Up to four of the run's times are mapped. The "
            "results panel makes the same page, and keeps it as a print layout that you can edit."
        )

    def inputs(self) -> list[Parameter]:
        return [
            define.source(
                "INPUT",
                tr("Outage by cell"),
                tr("From the outage scenario or 'Outage map'."),
                POLYGONS,
                POINTS,
            ),
            define.source(
                "SUBSTATION_RESULTS", tr("Substation damage"), tr("From the same run."), POINTS
            ),
            define.source(
                "CURVE",
                tr("Restoration curve"),
                tr("From the same run. It adds the 5 to 95% band."),
                TABLE,
                optional=True,
            ),
            define.text("RUN_NAME", tr("Title"), tr("By default, the name of the run.")),
        ]

    def outputs(self) -> list[Parameter]:
        return [
            define.file_sink(
                "OUTPUT",
                tr("Briefing"),
                tr("One A4 page, as PDF or PNG."),
                tr("PDF files (*.pdf);;PNG files (*.png)"),
            ),
        ]

    def compute(self, job: Job) -> dict[str, Any]:
        from ...core.errors import InputError
        from ...core.outage.review import Review
        from .. import options

        if "out_0h" not in job["INPUT"].table:
            raise InputError(
                f"{job['INPUT'].name} is not an outage map. Use the outage by cell of a run."
            )
        options.name_the_run(job)
        return {"review": Review.of(job["INPUT"], job["SUBSTATION_RESULTS"], job["CURVE"], job.log)}

    def flags(self) -> Any:
        return (
            super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading
        )  # layouts need the main thread

    def drawn(
        self, job: Job, results: dict[str, Any], destinations: dict[str, Destination]
    ) -> dict[str, Any]:
        from ...ui.bridge import memory_layer
        from ...ui.briefing import briefing_layout, rendered

        project = QgsProject()
        cells, substations = (
            project.addMapLayer(memory_layer(job[name])) for name in ("INPUT", "SUBSTATION_RESULTS")
        )
        outage.style_cells(cells)
        outage.style_substations(substations)
        layout = briefing_layout(project, job.title, cells, substations, results["review"])
        project.layoutManager().addLayout(layout)  # so that it goes when the project does
        return {"OUTPUT": rendered(layout, destinations["OUTPUT"].suffix)}
