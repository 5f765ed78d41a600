"""The plugin's entry point."""

from __future__ import annotations

import sys
from typing import Any

from qgis.core import QgsApplication

from .processing_provider.provider import GridQuakeProvider


class GridQuakePlugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: GridQuakeProvider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = GridQuakeProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            self._provider.refreshAlgorithms()  # brings in the models

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("gridquake")
            self._provider = None
        # QGIS forgets the modules that it saw imported, but not the packages that only held them.
        for name, module in list(sys.modules.items()):
            if name.startswith(f"{__package__}.core.") and hasattr(module, "__path__"):
                del sys.modules[name]
