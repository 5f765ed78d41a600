"""From the shared parameters to the core's option objects."""

from __future__ import annotations

from ..core.fragility.catalogue import Zone
from ..core.hazard.raster import open_band
from ..core.hazard.sampling import HazardMaps
from ..core.hazard.units import PgaUnits, PgdUnits
from ..core.inputs.cells import CellOptions
from ..core.inputs.substations import SubstationOptions
from ..core.outage.scenario import Settings
from .job import Job


def substation_options(job: Job) -> SubstationOptions:
    return SubstationOptions(
        job["VOLTAGE_FIELD"], job["MIN_KV"], job["ASSUMED_KV"], Zone(job.get("ZONE", 0))
    )


def cell_options(job: Job) -> CellOptions:
    return CellOptions(
        job["POPULATION_FIELD"],
        job["CUSTOMERS_FIELD"],
        job["COMMERCIAL_FIELD"],
        job["INDUSTRIAL_FIELD"],
    )


def hazard_maps(job: Job) -> HazardMaps:
    return HazardMaps(
        job["PGA"],
        PgaUnits(job["PGA_UNITS"]),
        job.get("PGD"),
        PgdUnits(job.get("PGD_UNITS", 0)),
        job.get("PGD_PROBABILITY"),
    )


def settings(job: Job) -> Settings:
    return Settings(Zone(job["ZONE"]), job["TRIALS"], job["SEED"], job["PRICE_FACTOR"])


def name_the_run(job: Job) -> None:
    """As the user says, else after the earthquake that the raster records, else after the raster."""
    if job.get("RUN_NAME"):
        job.title = job["RUN_NAME"]
    elif job.get("PGA"):
        with open_band(job["PGA"]) as band:
            job.title = band.tags.get("event") or job["PGA"].name
