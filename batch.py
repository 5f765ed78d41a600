"""Annual loss from a large set of scenarios, on an executor, resuming where it stopped."""

from __future__ import annotations

import hashlib
import json
import multiprocessing
import os
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from .api import InputError, Log, Options, PgaUnits, Result
from .core import about
from .core.files import read_layer
from .core.hazard.long_term import listed_scenarios
from .core.hazard.raster import Raster
from .core.inputs.skipped import skipped_layer
from .core.mitigation import annual_loss
from .core.outage.scenario import Settings
from .core.outage.study import System
from .core.record import run_record
from .core.reports.annual_report import annual_report
from .core.staging import Staging

_COMPANIONS = (".dbf", ".prj", ".cpg", ".gpkg-wal", ".tif.aux.xml")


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


@contextmanager
def executor_for(scheduler: str | None, jobs: int | None) -> Iterator[Executor]:
    if scheduler is None:
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _die_with_parent)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs Dask. In the GridQuake folder, run: pip install ".[dask]"'
        ) from None
    try:
        client = Client(scheduler, timeout=10)
    except OSError as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}.") from error
    with client:
        yield client.get_executor(pure=False)


def _die_with_parent() -> None:
    """Otherwise the workers of a killed run wait for ever."""

    def watch() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def run_annual(
    request: Request,
    scenario_list: Path,
    kept: Path,
    executor: Executor,
    usd_per_hour: float | None,
    log: Log,
) -> Result:
    """Each finished scenario is kept under a name made from all that it depends on."""
    scenarios = listed_scenarios(
        read_layer(str(scenario_list), log), scenario_list.absolute().parent
    )
    with log.part(0, 0.1):
        system, settings = request.options.read(request.substations, request.cells, log)
    fingerprint = _digest(f"{about.version()}{request.options.as_parameters()}", request.files)
    paths = [
        kept / f"{_digest(fingerprint + each.pga.name, [each.pga.path])}.json" for each in scenarios
    ]
    waiting = {path: each for path, each in zip(paths, scenarios) if _load(path) is None}
    log.note(f"{len(scenarios) - len(waiting):,} of {len(scenarios):,} scenarios are already done.")
    futures = {
        executor.submit(run_scenario, request, fingerprint, each.pga): path
        for path, each in waiting.items()
    }
    log.stage(0.1, 0.95)
    for done, future in enumerate(as_completed(futures), 1):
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
        [*request.files, scenario_list],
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


def _digest(text: str, sources: Sequence[str]) -> str:
    digest = hashlib.sha256(text.encode())
    for path in (Path(source.partition("|")[0]) for source in sources):
        for part in (path, *(path.with_name(path.stem + ending) for ending in _COMPANIONS)):
            if part.is_file():
                with part.open("rb") as file:
                    while chunk := file.read(1 << 22):
                        digest.update(chunk)
    return digest.hexdigest()[:32]
