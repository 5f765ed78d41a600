"""The GridQuake branch of the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.base.about import RESOURCES
from ..core.options.tools import all_tools
from ..ui.text import icon, icon_path
from .algorithm import Algorithm
from .briefing import BriefingAlgorithm


class GridQuakeProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "gridquake"

    def name(self) -> str:
        return "GridQuake"

    def icon(self) -> QIcon:
        return icon()

    def svgIconPath(self) -> str:
        return icon_path()

    def loadAlgorithms(self) -> None:
        for name, tool in all_tools().items():
            self.addAlgorithm(BriefingAlgorithm(tool) if name == "briefing" else Algorithm(tool))
        # A model can find its steps only once the provider is registered.
        if QgsApplication.processingRegistry().providerById(self.id()):
            for path in sorted((RESOURCES / "models").glob("*.model3")):
                model = QgsProcessingModelAlgorithm()
                if model.fromFile(str(path)):
                    self.addAlgorithm(model)
