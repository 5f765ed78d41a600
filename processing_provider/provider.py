"""The GridQuake branch of the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..ui.text import icon, icon_path
from .algorithms.outage_scenario import OutageScenario

ALGORITHMS = (OutageScenario,)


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
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
