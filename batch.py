"""Annual loss from a large set of scenarios, on an executor, resuming where it stopped."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from .api import InputError, Log, Options, PgaUnits, Result
from .core import about
from .core.files import read_layer
from .core.hazard.bands import find_band
from .core.hazard.long_term import listed_scenarios
from .core.hazard.measures import Measure
from .core.hazard.raster import Raster, contents_of
from .core.inputs.skipped import skipped_layer
from .core.layer import Layer
from .core.mitigation import annual_loss
from .core.outage.scenario import Settings
from .core.outage.study import System
from .core.record import run_record
from .core.reports.annual_report import annual_report
from .core.sources import files_behind
from .core.staging import Staging
from .workers import Workers


@dataclass(frozen=True)
class Request:
    """All that a worker needs to build the system. Paths are absolute, and the same on every machine."""

    substations: str
    cells: str | None
    options: Options

    @property
    def files(self) -> list[str]:
        options = self.options
        return [
            str(each)
            for each in (
                self.substations,
                self.cells,
                options.plants,
                options.lines,
                options.equipment,
                *options.tables,
            )
            if each is not None
        ]


@lru_cache(maxsize=1)
def _system(request: Request, _fingerprint: str) -> tuple[System, Settings]:
    """Built once in each worker, and again if the files change."""
    return request.options.read(request.substations, request.cells, Log())


def run_scenario(request: Request, fingerprint: str, pga: Raster) -> tuple[np.ndarray, list[str]]:
    system, settings = _system(request, fingerprint)
    log = Log()
    return annual_loss.event_losses(
        system, pga, PgaUnits(request.options.pga_units), settings, log
    ), log.warnings


def run_annual(
    request: Request,
    scenario_list: Path,
    kept: Path,
    workers: Workers,
    usd_per_hour: float | None,
    log: Log,
) -> Result:
    """Each finished scenario is kept under a name made from all that it depends on."""
    scenarios = listed_scenarios(
        read_layer(str(scenario_list), log), scenario_list.absolute().parent
    )
    with log.part(0, 0.1):
        system, settings = request.options.read(request.substations, request.cells, log)
    fingerprint = _system_digest(request, log)
    paths = [kept / f"{_scenario_digest(fingerprint, each.pga)}.json" for each in scenarios]
    waiting = {path: each for path, each in zip(paths, scenarios) if _load(path) is None}
    log.note(f"{len(scenarios) - len(waiting):,} of {len(scenarios):,} scenarios are already done.")
    futures = {
        workers.executor.submit(run_scenario, request, fingerprint, each.pga): path
        for path, each in waiting.items()
    }
    log.stage(0.1, 0.95)
    for done, future in enumerate(workers.as_completed(futures), 1):
        losses, warnings = future.result()
        with Staging() as staging:
            staging.path_for(futures[future]).write_text(json.dumps([losses.tolist(), warnings]))
        log.progress(done / len(futures))
    loss = annual_loss.from_events(
        system, scenarios, (_losses(path, log) for path in paths), settings, usd_per_hour, log
    )
    outputs = {
        "ANNUAL_LOSS": lambda: annual_loss.loss_layer(loss),
        "EXCEEDANCE": lambda: annual_loss.exceedance_layer(loss),
        "SKIPPED": lambda: skipped_layer(log, system.substations.layer.crs),
        "REPORT": lambda: annual_report(loss, log),
        **loss.numbers,
    }
    given = request.options.as_parameters(
        substations=request.substations,
        cells=request.cells,
        scenarios=scenario_list,
        usd_per_hour=usd_per_hour,
    )
    return Result(
        outputs,
        run_record("annualloss", "Annual loss", given, outputs, log.warnings),
        log,
        [*request.files, scenario_list, *(scenario.pga.path for scenario in scenarios)],
    )


def _load(path: Path) -> tuple[np.ndarray, list[str]] | None:
    try:
        losses, warnings = json.loads(path.read_text())
    except (OSError, ValueError):
        return None
    return np.array(losses), warnings


def _losses(path: Path, log: Log) -> np.ndarray:
    found = _load(path)
    if found is None:
        raise InputError(f"{path} vanished during the run. Run it again.")
    for warning in found[1]:
        log.warn(warning)
    return found[0]


def _system_digest(request: Request, log: Log) -> str:
    """Of the layers as they are read, so that it sees a change in whatever file or layer holds them."""
    digest = hashlib.sha256(f"{about.version()}{request.options.as_parameters()}".encode())
    for source in log.each(request.files):
        for part in _parts_of(read_layer(source, Log())):
            digest.update(hashlib.sha256(part).digest())
    return digest.hexdigest()


def _parts_of(layer: Layer) -> Iterable[bytes]:
    yield f"{layer.name}{layer.crs}{layer.decimal_mark}".encode()
    yield layer.table.to_csv().encode()
    yield from (b"" if shape is None else shape.wkb for shape in layer.geometry)


def _scenario_digest(fingerprint: str, pga: Raster) -> str:
    """GDAL knows a raster's sidecars, such as a world file or an .aux.xml."""
    digest = hashlib.sha256(f"{fingerprint}{Path(pga.path).name}".encode())
    sources = [pga.path, *contents_of(find_band(pga, Measure.PGA, Log())).files]
    for path in sorted(set().union(*map(files_behind, sources))):
        for part in (path, path.with_name(f"{path.name}-wal")):  # a GeoPackage's latest edits
            if part.is_file():
                with part.open("rb") as file:
                    while chunk := file.read(1 << 22):
                        digest.update(chunk)
    return digest.hexdigest()[:32]
