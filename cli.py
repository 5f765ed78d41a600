"""The gridquake command."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import fields
from enum import IntEnum
from pathlib import Path
from typing import Any

from . import api, batch
from .core import about, example
from .core.inputs.times import parse_hours
from .workers import workers_for

_BAR_WIDTH = 30


class TerminalLog(api.Log):
    """Notes and a progress bar on standard error. In a pipe, the bar is a line each tenth."""

    def __init__(self, quiet: bool) -> None:
        super().__init__()
        self._quiet, self._percent, self._live = quiet, -1, sys.stderr.isatty()

    def show(self, message: str, warning: bool) -> None:
        if warning or not self._quiet:
            self.clear()
            print(f"warning: {message}" if warning else message, file=sys.stderr)

    def show_progress(self, fraction: float) -> None:
        percent = int(100 * fraction) if self._live else 10 * int(10 * fraction)
        if percent > self._percent and not self._quiet:
            self._percent = percent
            bar = f"[{'#' * (_BAR_WIDTH * percent // 100):{_BAR_WIDTH}}] {percent:3d}%"
            print(bar, end="\r" if self._live else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._live:
            print(" " * (_BAR_WIDTH + 7), end="\r", file=sys.stderr)


def _choice(
    parser: argparse.ArgumentParser, name: str, kind: type[IntEnum], help_text: str
) -> None:
    """An option given by name, or by its number in QGIS."""
    names = {member.name.lower().replace("_", "-"): member for member in kind}

    def choice(word: str) -> IntEnum:
        return names[word] if word in names else kind(int(word))

    parser.add_argument(
        name, type=choice, default=kind(0), metavar=f"{{{','.join(names)}}}", help=help_text
    )


def _file(source: str) -> str:
    """Absolute, for a cluster's workers. A source such as /vsizip/a.zip/b.shp is left as it is."""
    path, bar, options = source.partition("|")
    return f"{os.path.abspath(path)}{bar}{options}" if os.path.exists(path) else source


def _add_shared(parser: argparse.ArgumentParser, cells_required: bool) -> None:
    add, defaults = parser.add_argument, api.Options()
    add(
        "--substations",
        required=True,
        type=_file,
        metavar="FILE",
        help="a layer or a table; name one of several as 'file.gpkg|layername=name'",
    )
    add(
        "--cells",
        required=cells_required,
        type=_file,
        metavar="FILE",
        help="tracts or points with a population",
    )
    add("--out", required=True, type=Path, metavar="FILE.gpkg", help="gets every result layer")
    add("--report", type=Path, metavar="FILE.html", help="also write the report")
    _choice(
        parser,
        "--method",
        api.Method,
        "calibrated is best for how long people wait; default published",
    )
    _choice(parser, "--zone", api.Zone, "how the equipment was built; default seismic")
    _choice(parser, "--pga-units", api.PgaUnits, "default detect")
    _choice(
        parser, "--shared-shaking", api.Sharing, "correlate shaking between sites; default none"
    )
    for name, meaning in (
        ("plants", "power plants"),
        ("lines", "transmission lines"),
        ("equipment", "an equipment list"),
    ):
        add(f"--{name}", type=_file, metavar="FILE", help=meaning)
    add(
        "--tables",
        type=_file,
        nargs="+",
        default=(),
        metavar="FILE",
        help="your own parameter tables",
    )
    for name in ("voltage", "population", "customers"):
        add(f"--{name}-field", metavar="NAME", help="found by name if not given")
    numbers = {
        "trials": (int, "default %(default)s"),
        "seed": (int, "default %(default)s"),
        "crews": (int, "default unlimited"),
        "spares": (int, "spare transformers; default unlimited"),
        "min_kv": (float, "leave out lower voltages; default %(default)s"),
        "assumed_kv": (float, "for substations of unknown voltage"),
        "price_factor": (float, "on 1994 dollars; default %(default)s"),
    }
    for name, (kind, help_text) in numbers.items():
        add(
            f"--{name.replace('_', '-')}",
            type=kind,
            default=getattr(defaults, name),
            metavar="N",
            help=help_text,
        )


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> Any:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="gridquake", description="Power outages after an earthquake.")
    parser.add_argument("--version", action="version", version=about.version())
    commands = parser.add_subparsers(required=True, metavar="{demo,run,annual}")
    demo = commands.add_parser("demo", help="run a made-up example")
    demo.add_argument("--out", type=Path, default=Path("gridquake-demo"), metavar="FOLDER")
    run = commands.add_parser("run", help="one earthquake")
    run.add_argument(
        "--pga", required=True, metavar="FILE", help="a raster, or a USGS ShakeMap file"
    )
    _add_shared(run, cells_required=True)
    run.add_argument("--pgd", metavar="FILE", help="a raster of ground deformation")
    _choice(run, "--pgd-units", api.PgdUnits, "default inches")
    run.add_argument("--pgd-probability", metavar="FILE", help="a raster of its probability")
    run.add_argument(
        "--times", default="0,4,24,72", metavar="HOURS", help="to map; default %(default)s"
    )
    annual = commands.add_parser("annual", help="annual loss from a set of scenarios")
    annual.add_argument(
        "--scenarios",
        required=True,
        type=Path,
        metavar="FILE",
        help="a table with columns file and rate",
    )
    _add_shared(annual, cells_required=False)
    annual.add_argument("--usd-per-hour", type=float, metavar="N", help="cost of a customer-hour")
    annual.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="for finished scenarios; default beside --out"
    )
    annual.add_argument(
        "--jobs", type=int, metavar="N", help="local processes; default one for each core"
    )
    annual.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster, to use instead")
    for command, action in ((demo, _demo), (run, _run), (annual, _annual)):
        command.add_argument(
            "--quiet", action="store_true", help="show only warnings and the result"
        )
        command.set_defaults(action=action)
    return parser


def _options(given: argparse.Namespace, algorithm: str) -> api.Options:
    """Also checks the targets, before any long work."""
    sources = [
        value
        for name, value in vars(given).items()
        if isinstance(value, (str, Path)) and name not in ("out", "report", "keep")
    ]
    targets = [each for each in (given.out, given.report) if each]
    api.check_targets(targets, [*sources, *given.tables], algorithm)
    given.tables = tuple(given.tables)
    return api.Options(**{field.name: getattr(given, field.name) for field in fields(api.Options)})


def _demo(given: argparse.Namespace, log: api.Log) -> api.Result:
    made_up = example.write_example(given.out)
    given.out, given.report = given.out / "results.gpkg", given.out / "report.html"
    return api.run(
        made_up.layer("substations"), made_up.layer("tracts"), made_up.pga, pgd=made_up.pgd, log=log
    )


def _run(given: argparse.Namespace, log: api.Log) -> api.Result:
    ground = {name: getattr(given, name) for name in ("pgd", "pgd_units", "pgd_probability")}
    return api.run(
        given.substations,
        given.cells,
        given.pga,
        _options(given, "outagescenario"),
        times=parse_hours(given.times),
        log=log,
        **ground,
    )


def _annual(given: argparse.Namespace, log: api.Log) -> api.Result:
    request = batch.Request(given.substations, given.cells, _options(given, "annualloss"))
    if given.jobs is not None and given.jobs < 1:
        raise api.InputError("--jobs must be 1 or more.")
    with workers_for(given.scheduler, given.jobs) as workers:
        return batch.run_annual(
            request,
            given.scenarios,
            given.keep or given.out.with_suffix(".scenarios"),
            workers,
            given.usd_per_hour,
            log,
        )


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows console cannot show every name
            stream.reconfigure(errors="backslashreplace")
    given = _parser().parse_args(arguments)
    log = TerminalLog(given.quiet)
    try:
        result = given.action(given, log)
        result.save(given.out, given.report)
    except (api.InputError, OSError, BrokenExecutor, MemoryError) as error:
        log.clear()
        print(f"gridquake: {' '.join(str(error).split()) or 'out of memory'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\ngridquake: stopped", file=sys.stderr)
        return 130
    log.show_progress(1)
    log.clear()
    print(result.record["title"])
    for name, value in result.numbers.items():
        print(f"{name.replace('_', ' ').capitalize():20}{value:16,.0f}")
    print("Saved", " and ".join(str(each) for each in (given.out, given.report) if each))
    return 0
