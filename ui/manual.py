"""The manual, shown from the plugin's own files."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QImage
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QPushButton, QTextBrowser, QVBoxLayout

from ..core.base.about import ROOT
from .text import tr

_IMAGE_WIDTH_PX = 820
_START = QUrl.fromLocalFile(str(ROOT / "docs" / "README.md"))


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, url: QUrl) -> Any:
        if url.path().endswith(".png"):
            image = QImage(self.source().resolved(url).toLocalFile())
            return image.scaledToWidth(
                min(image.width(), _IMAGE_WIDTH_PX), Qt.TransformationMode.SmoothTransformation
            )
        return super().loadResource(kind, url)


class Manual(QDialog):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("GridQuake manual"))
        self.resize(_IMAGE_WIDTH_PX + 90, 760)
        self.pages = _Pages()
        self.pages.setOpenLinks(False)
        self.pages.anchorClicked.connect(self._follow)
        self.pages.setSource(_START)
        back, contents = QPushButton(tr("Back")), QPushButton(tr("Contents"))
        back.clicked.connect(self.pages.backward)
        contents.clicked.connect(lambda: self.pages.setSource(_START))
        buttons, column = QHBoxLayout(), QVBoxLayout(self)
        buttons.addWidget(back)
        buttons.addWidget(contents)
        buttons.addStretch()
        column.addLayout(buttons)
        column.addWidget(self.pages)

    def _follow(self, link: QUrl) -> None:
        url = self.pages.source().resolved(link)
        if url.isLocalFile() and url.path().endswith(".md"):
            self.pages.setSource(url)
        else:
            QDesktopServices.openUrl(url)
