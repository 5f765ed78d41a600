"""The one algorithm whose result QGIS itself must draw."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingAlgorithm, QgsProject

from ..ui.styles import outage
from .algorithm import Algorithm
from .destinations import Destination

if TYPE_CHECKING:
    from ..core.workflows.running import Run


class BriefingAlgorithm(Algorithm):
    def flags(self) -> Any:
        # Layouts need the main thread.
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def draw_results(
        self, run: Run, results: dict[str, Any], destinations: dict[str, Destination]
    ) -> dict[str, Any]:
        from ..ui.bridge import memory_layer
        from ..ui.briefing import briefing_layout, rendered

        project, options = QgsProject(), run.options
        cells = project.addMapLayer(memory_layer(options.cells))
        substations = project.addMapLayer(memory_layer(options.substation_results))
        outage.style_cells(cells)
        outage.style_substations(substations)
        layout = briefing_layout(project, run.title, cells, substations, results["OUTPUT"])
        project.layoutManager().addLayout(layout)  # so that it goes when the project does
        return {"OUTPUT": rendered(layout, destinations["OUTPUT"].suffix)}
