"""Draw the README's map from the real data: python3 -m tools.northridge_map DATA_FOLDER."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from . import headless
from .demo import run_and_load


def main(data: Path) -> None:
    headless.start_qgis()
    from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsRectangle

    from .maps import save_map

    folder = data / "northridge_1994"
    inputs = {
        "SUBSTATIONS": str(folder / "substations_cec.geojson"),
        "CELLS": str(folder / "tracts_2000.gpkg"),
        "PGA": str(folder / "pga_mean_ln_g.tif"),
    }
    with tempfile.TemporaryDirectory() as scratch:
        run_and_load(inputs, Path(scratch))
        names = ("Substation damage", "Service areas", "Outage at 4 h")
        save_map(
            [QgsProject.instance().mapLayersByName(name)[0] for name in names],
            "Northridge 1994, modelled: customers without power after 4 hours",
            headless.ROOT / "docs" / "images" / "northridge.png",
            QgsCoordinateReferenceSystem("EPSG:32611"),
            QgsRectangle(283_000, 3_718_000, 445_000, 3_834_000),
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
    headless.leave(0)
