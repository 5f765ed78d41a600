"""The GridQuake branch of the Processing toolbox."""

from __future__ import annotations

from pkgutil import iter_modules

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.about import RESOURCES
from ..ui.text import icon, icon_path
from . import algorithms
from .base import Algorithm


def algorithm_classes() -> list[type[Algorithm]]:
    """The one algorithm that each file in `algorithms` defines."""
    # QGIS can unload only what came through __import__.
    modules = [
        __import__(f"{algorithms.__name__}.{each.name}", fromlist=["*"])
        for each in iter_modules(algorithms.__path__)
    ]
    return [
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, type)
        and issubclass(value, Algorithm)
        and value.__module__ == module.__name__
    ]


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
        for algorithm in algorithm_classes():
            self.addAlgorithm(algorithm())
        # A model can find its steps only once the provider is registered.
        if QgsApplication.processingRegistry().providerById(self.id()):
            for path in sorted((RESOURCES / "models").glob("*.model3")):
                model = QgsProcessingModelAlgorithm()
                if model.fromFile(str(path)):
                    self.addAlgorithm(model)
