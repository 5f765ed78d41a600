"""Translation and icons."""

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QTranslator
from qgis.PyQt.QtGui import QIcon

from ..core.base.about import RESOURCES


def tr(text: str) -> str:
    return QCoreApplication.translate("GridQuake", text)


def install_translator() -> QTranslator:
    """Load resources/i18n/gridquake_<language>.qm, if there is one."""
    translator = QTranslator()
    if translator.load(f"gridquake_{QgsApplication.locale()}", str(RESOURCES / "i18n")):
        QCoreApplication.installTranslator(translator)
    return translator


def icon_path(name: str = "gridquake") -> str:
    return str(RESOURCES / "icons" / f"{name}.svg")


def icon(name: str = "gridquake") -> QIcon:
    return QIcon(icon_path(name))
