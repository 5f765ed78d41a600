"""Translation and icons."""

from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtGui import QIcon

from ..core.about import RESOURCES


def tr(text: str) -> str:
    return QCoreApplication.translate("GridQuake", text)


def icon_path(name: str = "gridquake") -> str:
    return str(RESOURCES / "icons" / f"{name}.svg")


def icon(name: str = "gridquake") -> QIcon:
    return QIcon(icon_path(name))
