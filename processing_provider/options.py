"""From the shared parameters to the core's option objects."""

from __future__ import annotations

from typing import Any

from ..core.fragility.catalogue import Zone, with_proposed_curves
from ..core.hazard.raster import event_name
from ..core.hazard.sampling import HazardMaps
from ..core.hazard.units import PgaUnits, PgdUnits
from ..core.inputs.cells import CellOptions
from ..core.inputs.custom_tables import with_custom_tables
from ..core.inputs.plants import PlantOptions
from ..core.inputs.substations import SubstationOptions
from ..core.inputs.times import parse_hours
from ..core.outage.assignment import Assignment, ServiceOptions
from ..core.outage.outputs import scenario_outputs
from ..core.outage.repair_times import Method
from ..core.outage.scenario import Settings, simulate
from ..core.outage.study import SystemInputs, read_system, shake
from ..core.parameters import Parameters
from .job import Job


def substation_options(job: Job) -> SubstationOptions:
    return SubstationOptions(
        job.get("VOLTAGE_FIELD"),
        job.get("MIN_KV", 0),
        job.get("ASSUMED_KV"),
        Zone(job.get("ZONE", 0)),
    )


def cell_options(job: Job) -> CellOptions:
    names = ("POPULATION_FIELD", "CUSTOMERS_FIELD", "COMMERCIAL_FIELD", "INDUSTRIAL_FIELD")
    return CellOptions(*map(job.get, names))


def service_options(job: Job) -> ServiceOptions | None:
    if "ASSIGNMENT" not in job.values:
        return None
    names = (
        "OWN_AREAS",
        "AREA_KEY_FIELD",
        "SUBSTATION_KEY_FIELD",
        "TERRITORY",
        "OWNER",
        "OWNER_FIELD",
    )
    return ServiceOptions(Assignment(job["ASSIGNMENT"]), *map(job.get, names))


def plant_options(job: Job) -> PlantOptions:
    return PlantOptions(
        job.get("CAPACITY_FIELD"),
        job.get("FUEL_FIELD"),
        job.get("UNITS_FIELD"),
        Zone(job.get("ZONE", 0)),
    )


def system_inputs(job: Job, substations: str = "SUBSTATIONS") -> SystemInputs:
    return SystemInputs(
        job[substations],
        job.get("CELLS"),
        substation_options(job),
        cell_options(job),
        service_options(job),
        job.get("EQUIPMENT"),
        job.get("SUBSTATION_KEY_FIELD"),
        job.get("PLANTS"),
        plant_options(job),
    )


def times_hours(job: Job) -> tuple[float, ...]:
    return parse_hours(job.get("TIMES", "0,4,24,72"))


def hazard_maps(job: Job) -> HazardMaps:
    return HazardMaps(
        job["PGA"],
        PgaUnits(job["PGA_UNITS"]),
        job.get("PGD"),
        PgdUnits(job.get("PGD_UNITS", 0)),
        job.get("PGD_PROBABILITY"),
        job.get("SA"),
    )


def parameters(job: Job) -> Parameters:
    published = with_proposed_curves(Parameters()) if job.get("CURVE_SET") else Parameters()
    return with_custom_tables(published, job.get("TABLES", []), job.log)


def settings(job: Job) -> Settings:
    return Settings(
        Zone(job["ZONE"]),
        job["TRIALS"],
        job["SEED"],
        job["PRICE_FACTOR"],
        parameters(job),
        Method(job["METHOD"]),
    )


def name_the_run(job: Job) -> None:
    """As the user says, else after the earthquake that the raster records, else after the raster."""
    if job.get("RUN_NAME"):
        job.title = job["RUN_NAME"]
    elif job.get("PGA"):
        job.title = event_name(job["PGA"])


def run_scenario(job: Job, substations: str = "SUBSTATIONS") -> dict[str, Any]:
    name_the_run(job)
    hours, chosen = times_hours(job), settings(job)
    system = read_system(system_inputs(job, substations), chosen.parameters, job.log)
    scenario = simulate(shake(system, hazard_maps(job), job.log), chosen, job.log)
    return scenario_outputs(scenario, hours, job.title, job.log)
