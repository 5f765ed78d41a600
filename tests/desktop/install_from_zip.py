import sys

import processing
import pyplugin_installer
import qgis.utils
from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QDockWidget, QMenu, QToolBar

from tools import desktop


def parts_of_the_window():
    desktop.pause()
    window = qgis.utils.iface.mainWindow()
    return [
        widget
        for kind in (QDockWidget, QMenu, QToolBar)
        for widget in window.findChildren(kind)
        if "GridQuake" in widget.objectName()
    ]


def script(folder):
    assert "gridquake" not in sys.modules
    before = set(sys.modules)
    pyplugin_installer.instance().installFromZipFile(str(folder / "gridquake.zip"))
    assert "gridquake" in qgis.utils.active_plugins
    assert not {"pandas", "scipy", "matplotlib", "shapely"} & (set(sys.modules) - before)
    from gridquake.core.example import write_example

    files = write_example(folder)
    inputs = {
        "SUBSTATIONS": files.layer("substations"),
        "CELLS": files.layer("tracts"),
        "PGA": str(files.pga),
    }
    assert 0 < processing.run("gridquake:outagescenario", inputs)["CUSTOMERS_OUT"] < 570_000
    assert len(parts_of_the_window()) == 2
    assert qgis.utils.unloadPlugin("gridquake")
    assert QgsApplication.processingRegistry().providerById("gridquake") is None
    assert not parts_of_the_window()
    left = [name for name in sys.modules if name.startswith("gridquake")]
    assert not left, left


desktop.drive(script)
