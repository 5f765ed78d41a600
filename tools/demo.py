"""Run the outage scenario on the made-up example in real QGIS: python3 -m tools.demo FOLDER."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from . import headless

LAYERS = ("OUTAGE", "SUBSTATION_RESULTS", "SERVICE_AREAS", "TIMELINE", "CURVE", "SKIPPED")


def run_and_load(inputs: dict[str, Any], folder: Path) -> dict[str, Any]:
    import processing

    outputs = {name: str(folder / "results.gpkg") for name in LAYERS}
    return processing.runAndLoadResults(
        "gridquake:outagescenario", {**inputs, **outputs, "REPORT": str(folder / "report.html")}
    )


def main(folder: Path) -> None:
    headless.start_qgis()
    from qgis.core import QgsProject, QgsReferencedRectangle

    from gridquake.core import example

    from .maps import save_map

    files = example.write_example(folder)
    inputs = {
        "SUBSTATIONS": files.layer("substations"),
        "CELLS": files.layer("tracts"),
        "PGA": str(files.pga),
        "PGD": str(files.pgd),
    }
    results = run_and_load(inputs, folder)
    project = QgsProject.instance()
    by_name = {layer.name(): layer for layer in project.mapLayers().values()}
    cells = by_name["Outage at 0 h"]
    extent = cells.extent().buffered(2000)
    for hours in (0, 4, 24, 72):
        layers = [
            by_name[name] for name in ("Substation damage", "Service areas", f"Outage at {hours} h")
        ]
        title = f"{example.TITLE}: after {hours} hours"
        save_map(layers, title, folder / f"outage_{hours}h.png", cells.crs(), extent)
    project.setCrs(cells.crs())
    project.setTitle(example.TITLE)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, cells.crs()))
    if not project.write(str(folder / "demo.qgz")):
        raise OSError(project.error())
    print(f"{results['CUSTOMERS_OUT']:,.0f} of {results['CUSTOMERS']:,.0f} customers lose power.")
    print(f"Open {folder / 'demo.qgz'} in QGIS, and {folder / 'report.html'} in a browser.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
    headless.leave(0)
