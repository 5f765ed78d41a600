"""GridQuake from Python, without QGIS. See docs/python.md."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Union

import pandas as pd

from .core import files
from .core.errors import InputError, OutputError
from .core.fragility.catalogue import Zone
from .core.geopackage import read_record, tables_in
from .core.hazard.bands import event_name
from .core.hazard.raster import Raster, write_geotiff
from .core.hazard.sampling import HazardMaps
from .core.hazard.shakemap.importing import import_shakemap, needs_importing
from .core.hazard.shared import Sharing
from .core.hazard.units import PgaUnits, PgdUnits
from .core.inputs.cells import CellOptions
from .core.inputs.custom_tables import with_custom_tables
from .core.inputs.plants import PlantOptions
from .core.inputs.skipped import skipped_layer
from .core.inputs.substations import SubstationOptions
from .core.inputs.times import parse_hours
from .core.layer import Layer
from .core.log import Log
from .core.outage.assignment import ServiceOptions
from .core.outage.crews import Resources
from .core.outage.outputs import scenario_outputs
from .core.outage.repair_times import Method
from .core.outage.scenario import Settings, simulate
from .core.outage.study import System, SystemInputs, read_system, shake
from .core.parameters import Parameters
from .core.record import run_record, stamped
from .core.sources import files_behind, is_among
from .core.staging import Staging, require_savable

__all__ = [
    "InputError",
    "Log",
    "Method",
    "Options",
    "OutputError",
    "PgaUnits",
    "PgdUnits",
    "Result",
    "Sharing",
    "Zone",
    "run",
]

Source = Union[str, os.PathLike, pd.DataFrame]


@dataclass(frozen=True)
class Options:
    """The main job's parameters, named as in QGIS but in lower case."""

    method: Method = Settings.method
    zone: Zone = Settings.zone
    trials: int = Settings.trials
    seed: int = Settings.seed
    price_factor: float = Settings.price_factor
    min_kv: float = SubstationOptions.min_kv
    assumed_kv: float | None = None
    voltage_field: str | None = None
    population_field: str | None = None
    customers_field: str | None = None
    pga_units: PgaUnits = PgaUnits.DETECT
    plants: Source | None = None
    lines: Source | None = None
    equipment: Source | None = None
    tables: Sequence[Source] = ()
    shared_shaking: Sharing = Sharing.NONE
    crews: int | None = None
    spares: int | None = None

    def read(self, substations: Source, cells: Source | None, log: Log) -> tuple[System, Settings]:
        if not (
            self.price_factor > 0
            and (self.crews is None or self.crews > 0)
            and (self.spares or 0) >= 0
        ):
            raise InputError(
                "The price factor and the crews must be above 0, and the spares 0 or more."
            )
        parameters = with_custom_tables(
            Parameters(), [_layer(each, "table", log) for each in self.tables], log
        )
        optional = {
            "cells": cells,
            "plants": self.plants,
            "lines": self.lines,
            "equipment": self.equipment,
        }
        zone = Zone(self.zone)
        given: dict[str, Any] = {
            name: _layer(each, name, log) for name, each in optional.items() if each is not None
        }
        inputs = SystemInputs(
            _layer(substations, "substations", log),
            substation_options=SubstationOptions(
                self.voltage_field, self.min_kv, self.assumed_kv, zone
            ),
            cell_options=CellOptions(self.population_field, self.customers_field),
            service_options=ServiceOptions(),
            plant_options=PlantOptions(zone=zone),
            **given,
        )
        settings = Settings(
            zone,
            self.trials,
            self.seed,
            self.price_factor,
            parameters,
            Method(self.method),
            Sharing(self.shared_shaking),
            resources=Resources(self.crews, self.spares),
        )
        return read_system(inputs, parameters, log), settings

    def as_parameters(self, **more: Any) -> dict[str, Any]:
        """For the record of a run."""
        values = {**vars(self), **more}
        return {name.upper(): _named(value) for name, value in values.items()}


class Result:
    """The outputs of a run, by the names that they have in QGIS."""

    def __init__(
        self, outputs: Mapping[str, Any], record: dict[str, Any], log: Log, inputs: Sequence[Any]
    ) -> None:
        self.numbers = {name: value for name, value in outputs.items() if isinstance(value, float)}
        self.record, self.warnings = record, log.warnings
        self._makers = {name: value for name, value in outputs.items() if callable(value)}
        self._inputs = [each for each in inputs if isinstance(each, (str, os.PathLike))]

    def frame(self, name: str) -> pd.DataFrame:
        """A layer as a GeoDataFrame, or a table as a DataFrame."""
        layer = self._makers[name]() if name in self._makers else None
        if not isinstance(layer, Layer):
            raise KeyError(f"this run has no layer {name}")
        return layer.table.reset_index(drop=True) if layer.shapes is None else files.as_frame(layer)

    def html(self) -> str:
        return stamped(self._makers["REPORT"](), self.record)

    def save(self, geopackage: str | os.PathLike, report: str | os.PathLike | None = None) -> None:
        """Every layer, and the report if it is given a path: all of it, or nothing."""
        targets = [Path(each) for each in (geopackage, report) if each]
        check_targets(targets, self._inputs, self.record["algorithm"])
        made = {name.lower(): make() for name, make in self._makers.items() if name != "REPORT"}
        with Staging() as staging:
            files.write_geopackage(
                {name: each for name, each in made.items() if each},
                staging.path_for(targets[0]),
                self.record,
            )
            for path in targets[1:]:
                staging.path_for(path).write_bytes(self.html().encode())


def run(
    substations: Source,
    cells: Source,
    pga: str | os.PathLike,
    options: Options | None = None,
    *,
    pgd: str | os.PathLike | None = None,
    pgd_units: PgdUnits = PgdUnits.INCHES,
    pgd_probability: str | os.PathLike | None = None,
    times: Sequence[float] = (0, 4, 24, 72),
    log: Log | None = None,
) -> Result:
    """Run the main job. `pga` is a raster or a ShakeMap file. Bad input raises `InputError`."""
    options, log = options or Options(), log or Log()
    times_hours = parse_hours(" ".join(map(str, times)))
    with _shaking(os.fspath(pga), log) as raster:
        title = event_name(raster)
        system, settings = options.read(substations, cells, log)
        maps = HazardMaps(
            raster,
            PgaUnits(options.pga_units),
            _raster(pgd),
            PgdUnits(pgd_units),
            _raster(pgd_probability),
        )
        scenario = simulate(shake(system, maps, log), settings, log)
    outputs = {
        **scenario_outputs(scenario, times_hours, title, log),
        "SKIPPED": lambda: skipped_layer(log, system.substations.layer.crs),
    }
    given = {
        "substations": substations,
        "cells": cells,
        "pga": pga,
        "pgd": pgd,
        "pgd_probability": pgd_probability,
    }
    record = run_record(
        "outagescenario",
        title,
        options.as_parameters(**given, pgd_units=pgd_units, times=times_hours),
        outputs,
        log.warnings,
    )
    return Result(outputs, record, log, [*given.values(), *vars(options).values(), *options.tables])


def check_targets(
    targets: Sequence[Path], inputs: Sequence[str | os.PathLike], algorithm: str = "outagescenario"
) -> None:
    """The GeoPackage is replaced whole, so it may hold only an earlier run of the same kind."""
    geopackage = targets[0]
    if geopackage.suffix.lower() != ".gpkg":
        raise InputError(f"{geopackage} must end in .gpkg.")
    if len({target.resolve() for target in targets}) < len(targets):
        raise InputError("The report and the layers need different files.")
    input_files = set().union(*map(files_behind, inputs))
    for target in targets:
        require_savable(target)
        if is_among(target, input_files):
            raise InputError(f"{target} is one of the inputs. Choose another name.")
    for report in targets[1:]:
        is_web_page = report.suffix.lower() in (".html", ".htm")
        if (
            not is_web_page
            and report.is_file()
            and not report.read_bytes().lower().startswith(b"<!doctype html")
        ):
            raise InputError(
                f"The report would replace {report}, which is no web page. End its name with .html."
            )
    records = {name: read_record(geopackage, name) or {} for name in tables_in(geopackage)}
    others = [
        name
        for name, record in records.items()
        if (record.get("algorithm"), record.get("output")) != (algorithm, name.upper())
    ]
    if others:
        raise InputError(
            f"{geopackage} holds other layers ({', '.join(others)}), which would be lost. Choose "
            "another name."
        )


@contextmanager
def _shaking(source: str, log: Log) -> Iterator[Raster]:
    path = Path(source)
    if not needs_importing(path):
        yield Raster(source, path.name)
        return
    with tempfile.TemporaryDirectory() as scratch:
        with log.part(0, 0.05):
            write_geotiff(import_shakemap(path, log), f"{scratch}/pga.tif")
        yield Raster(f"{scratch}/pga.tif", path.name)


def _raster(path: str | os.PathLike | None) -> Raster | None:
    return Raster(os.fspath(path), Path(path).name) if path else None


def _layer(source: Source, name: str, log: Log) -> Layer:
    return (
        files.from_frame(source, name, log)
        if isinstance(source, pd.DataFrame)
        else files.read_layer(os.fspath(source), log)
    )


def _named(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [_named(each) for each in value]
    if isinstance(value, pd.DataFrame):
        return "a data frame"
    return Path(value).name if isinstance(value, (str, os.PathLike)) else value
