"""Fit the calibrated method's three numbers to observed outages: python3 -m tools.calibration DATA."""

from __future__ import annotations

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from shapely import ops
from shapely.prepared import prep

from . import headless

headless.import_checkout()

from gridquake.core.base import geometry
from gridquake.core.base.layer import Raster
from gridquake.core.base.log import Log
from gridquake.core.base.tables import TABLES, Tables
from gridquake.core.files.rasters import write_geotiff
from gridquake.core.files.vectors import read_layer
from gridquake.core.hazard.shakemap.importing import import_shakemap
from gridquake.core.options.hazard import HazardMaps
from gridquake.core.options.simulation import Method, SimulationOptions
from gridquake.core.options.system import SystemOptions
from gridquake.core.outage.restoration import Restoration
from gridquake.core.outage.scenario import simulate
from gridquake.core.outage.study import Study, read_system, shake

NORTHRIDGE, LOMA_PRIETA = "northridge_1994", "loma_prieta_1989"
# Not fitted: the Los Angeles series disagrees with the utility's own and names no area, and SCE's
# one count has no total of customers to scale it by.
FITTED_AREAS = ("LADWP", "whole region")
# The search starts here. A faint pull back to it settles what one earthquake alone cannot.
START = {"switching_hours": 2.0, "repair_ratio": 0.5, "spread_beta": 0.7}
PULL = 0.1
# Each miss is measured against the factor within which that point should be matched.
FACTORS = {("LADWP", 10): 1.2, ("whole region", 12): 1.5}
USUAL_FACTOR = 2.0
WIRED = "loma_prieta_1989 with lines"
CALIBRATED = SimulationOptions(method=Method.CALIBRATED)


class Earthquakes:
    """The real earthquakes, and what was observed."""

    def __init__(self, data: Path) -> None:
        self._data, self._scratch = data, tempfile.TemporaryDirectory()
        loma_prieta_pga = Path(self._scratch.name) / "pga.tif"
        write_geotiff(
            import_shakemap(data / LOMA_PRIETA / "grid.xml.gz", Log()), str(loma_prieta_pga)
        )
        self._pga = {
            NORTHRIDGE: data / NORTHRIDGE / "pga_mean_ln_g.tif",
            LOMA_PRIETA: loma_prieta_pga,
        }
        self.studies = {event: self.study(event) for event in self._pga}
        self.studies[WIRED] = self.study(
            LOMA_PRIETA, lines="lines_hifld.gpkg", plants="plants_wri.csv"
        )
        self.observed = pd.read_csv(data / "observed_outages.csv")
        cells = self.studies[NORTHRIDGE].cells
        self._areas = {
            "LADWP": self._inside("territory_ladwp.geojson", cells.lonlat),
            "SCE": self._inside("territory_sce.geojson", cells.lonlat),
            "Los Angeles": (cells.layer.table["county"] == "037").to_numpy(),
            "whole region": True,
        }
        self._areas["SCE"] = self._areas["SCE"] & ~self._areas["LADWP"]  # the outlines are coarse

    def study(self, event: str, **more_files: str) -> Study:
        files = {
            "substations": "substations_cec.geojson",
            "cells": "tracts_2000.gpkg",
            **more_files,
        }
        layers = {
            name: read_layer(str(self._data / event / file), Log()) for name, file in files.items()
        }
        system = read_system(SystemOptions(**layers), Tables(), Log())
        return shake(system, HazardMaps(pga=Raster(str(self._pga[event]), event)), Log())

    def _inside(self, file: str, lonlat: np.ndarray) -> np.ndarray:
        shapes = read_layer(str(self._data / NORTHRIDGE / file), Log()).geometry
        territory = prep(ops.unary_union([geometry.repaired(shape) for shape in shapes]))
        return np.array([territory.contains(point) for point in geometry.points(lonlat)])

    def out(
        self, restoration: Restoration, area: str, hours: float, served: float = np.nan
    ) -> float:
        """Customers out; scaled to the utility's own count of customers, where that is known."""
        customers = restoration.customers * self._areas[area]
        out = customers @ restoration.cell_share_out(hours)
        return out if np.isnan(served) else out / customers.sum() * served

    def predict(self, rows: pd.DataFrame, options: SimulationOptions, tables: Tables) -> np.ndarray:
        runs = {
            event: simulate(replace(self.studies[event], tables=tables), options, Log()).restoration
            for event in set(rows["event"])
        }
        return np.array(
            [
                self.out(runs[row.event], row.area, row.hours, row.customers_served)
                for row in rows.itertuples()
            ]
        )

    def fit(self, events: tuple[str, ...] = (NORTHRIDGE, LOMA_PRIETA)) -> dict[str, float]:
        """Least squares on the logarithm of the ratio, with the same trials at every step."""
        rows = self.observed[self.observed["event"].isin(events) & is_fitted(self.observed)]
        # One set of numbers must serve with real lines and without.
        rows = pd.concat([rows, rows[rows["event"] == LOMA_PRIETA].assign(event=WIRED)])
        scale = np.log(
            [FACTORS.get((row.area, row.hours), USUAL_FACTOR) for row in rows.itertuples()]
        )
        start = np.log(list(START.values()))

        def misses(logs: np.ndarray) -> np.ndarray:
            tables = calibrated(dict(zip(START, np.exp(logs))))
            return np.append(
                np.log(
                    (self.predict(rows, replace(CALIBRATED, trials=2000), tables) + 1)
                    / rows["customers_out"]
                )
                / scale,
                PULL * (logs - start),
            )

        def slopes(logs: np.ndarray) -> np.ndarray:
            # Wide steps, as a count of trials is a staircase.
            return np.column_stack(
                [(misses(logs + step) - misses(logs - step)) / 0.1 for step in 0.05 * np.eye(3)]
            )

        best = least_squares(misses, start, slopes, xtol=1e-3, ftol=1e-4).x
        return {name: float(f"{value:.2g}") for name, value in zip(START, np.exp(best))}


def is_fitted(observed: pd.DataFrame) -> pd.Series:
    """The numbers change how long outages last, so the points at time 0 say nothing of them."""
    return observed["area"].isin(FITTED_AREAS) & (observed["hours"] > 0)


def calibrated(values: dict[str, float]) -> Tables:
    table = Tables().table("calibration")
    table["value"] = table["name"].map(values)
    return Tables({"calibration": table})


if __name__ == "__main__":
    fitted = calibrated(Earthquakes(Path(sys.argv[1])).fit()).table("calibration")
    fitted.to_csv(TABLES / "calibration.csv", index=False)
    print(fitted[["name", "value"]].to_string(index=False))
