"""The made-up example, as files."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ..files.rasters import write_geotiff
from ..files.staging import Staging
from ..files.vectors import write_geopackage
from .region import TITLE, Region, hazard_curves

__all__ = ["TITLE", "ExampleFiles", "Region", "files_in", "write_example"]


@dataclass(frozen=True)
class ExampleFiles:
    geopackage: Path
    pga: Path
    pgd: Path
    hazard: Path

    def layer(self, name: str) -> str:
        """The source by which QGIS opens one of the layers."""
        return f"{self.geopackage}|layername={name}"


def files_in(folder: Path) -> ExampleFiles:
    return ExampleFiles(
        folder / "made_up_region.gpkg",
        folder / "made_up_pga_g.tif",
        folder / "made_up_pgd_in.tif",
        folder / "made_up_hazard_curves.csv",
    )


def write_example(folder: Path) -> ExampleFiles:
    files, region = files_in(folder), Region()
    with Staging() as staging:
        write_geopackage(region.layers(), staging.path_for(files.geopackage))
        write_geotiff(region.pga(), str(staging.path_for(files.pga)))
        write_geotiff(region.pgd(), str(staging.path_for(files.pgd)))
        hazard_curves().to_csv(staging.path_for(files.hazard), index=False)
    return files
