"""From the shared parameters to the core's option objects."""

from __future__ import annotations

from typing import Any

from ..core.fragility.catalogue import Zone, with_proposed_curves
from ..core.hazard.bands import event_name
from ..core.hazard.long_term import LongTermHazard, RatedScenario, one_number_each
from ..core.hazard.sampling import HazardMaps
from ..core.hazard.shared import Sharing
from ..core.hazard.units import PgaUnits, PgdUnits
from ..core.inputs.cells import CellOptions
from ..core.inputs.custom_tables import with_custom_tables
from ..core.inputs.observed import read_observed
from ..core.inputs.plants import PlantOptions
from ..core.inputs.substations import SubstationOptions
from ..core.inputs.times import parse_hours
from ..core.outage.assignment import Assignment, ServiceOptions
from ..core.outage.crews import Priority, Resources
from ..core.outage.network.building import NetworkOptions
from ..core.outage.outputs import scenario_outputs
from ..core.outage.repair_times import Method
from ..core.outage.scenario import Scenario, Settings, simulate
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


def network_options(job: Job) -> NetworkOptions:
    if "SNAP_M" not in job.values:
        return NetworkOptions()
    return NetworkOptions(job["SNAP_M"], job["SITE_SNAP_M"], job["SOURCE_MW"], job["STUDY_AREA"])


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
        job.get("LINES"),
        job.get("LINE_VOLTAGE_FIELD"),
        network_options(job),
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
        job.get("PGA_STD"),
    )


def parameters(job: Job) -> Parameters:
    published = with_proposed_curves(Parameters()) if job.get("CURVE_SET") else Parameters()
    return with_custom_tables(published, job.get("TABLES", []), job.log)


def resources(job: Job) -> Resources:
    if "CREWS" not in job.values:
        return Resources()
    return Resources(
        job["CREWS"],
        job["SPARES"],
        24 * job["LEAD_DAYS"],
        Priority(job["PRIORITY"]),
        job["PRIORITY_FIELD"],
    )


def settings(job: Job) -> Settings:
    return Settings(
        Zone(job["ZONE"]),
        job["TRIALS"],
        job["SEED"],
        job.get("PRICE_FACTOR", 1),
        parameters(job),
        Method(job["METHOD"]),
        Sharing(job.get("SHARED_SHAKING", 0)),
        (None, True, False)[job.get("FEED", 0)],
        resources(job),
    )


def long_term_hazard(job: Job) -> LongTermHazard:
    maps = one_number_each(job["HAZARD_MAPS"], job["RETURN_PERIODS"], "return period", job.log)
    rated = one_number_each(job["SCENARIOS"], job["RATES"], "annual rate", job.log)
    scenarios = [RatedScenario(*pair) for pair in rated]
    return LongTermHazard(
        job["HAZARD_CURVES"], job["YEARS"], maps, scenarios, PgaUnits(job["PGA_UNITS"])
    )


def name_the_run(job: Job) -> None:
    """As the user says, else after the earthquake that the raster records, else as the input's run."""
    if job.get("RUN_NAME"):
        job.title = job["RUN_NAME"]
    elif job.get("PGA"):
        job.title = event_name(job["PGA"])
    elif job.get("INPUT"):
        job.title = job["INPUT"].origin.get("title", job.title)


def scenario(job: Job, substations: str = "SUBSTATIONS") -> Scenario:
    name_the_run(job)
    chosen = settings(job)
    system = read_system(system_inputs(job, substations), chosen.parameters, job.log)
    return simulate(shake(system, hazard_maps(job), job.log), chosen, job.log)


def run_scenario(job: Job, substations: str = "SUBSTATIONS") -> dict[str, Any]:
    hours = times_hours(job)
    observed = read_observed(job["OBSERVED"], job.log) if job.get("OBSERVED") else None
    simulated = scenario(job, substations)
    return scenario_outputs(simulated, hours, job.title, job.log, observed)
