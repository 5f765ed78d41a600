"""Driving the QGIS desktop from a script that runs inside it."""

from __future__ import annotations

import os
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface


def drive(script: Callable[[Path], None]) -> None:
    """Run a script once QGIS is up, then exit: 0 if it raised nothing. It gets a folder to work in."""

    def run() -> None:
        status = 0
        try:
            iface.mainWindow().resize(1560, 960)
            pause()
            script(Path(os.environ["GRIDQUAKE_FOLDER"]))
            QgsProject.instance().clear()
            pause()
        except BaseException:
            os.write(2, traceback.format_exc().encode())
            status = 1
        os._exit(status)

    QTimer.singleShot(500, run)


def pause(seconds: float = 0.3) -> None:
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def wait_for(condition: Callable[[], Any], seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the desktop did not get there")
        pause(0.1)


def press_run(dialog: Any) -> None:
    finished: list[bool] = []
    dialog.algorithmFinished.connect(lambda successful, _: finished.append(successful))
    dialog.runButton().click()
    wait_for(lambda: finished)
    pause()
    if not finished[0]:
        raise RuntimeError("the run failed")


def screenshot(path: Path, widget: Any = None) -> None:
    pause()
    wait_for(lambda: not iface.mapCanvas().isDrawing())
    QApplication.processEvents()
    (widget or iface.mainWindow()).grab().save(str(path))
