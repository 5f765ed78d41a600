"""Checking, before a run of the API or the command, that saving it would destroy nothing."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from ..base.errors import InputError
from .geopackage import read_record, tables_in
from .sources import files_behind, is_among
from .staging import require_savable


def check_targets(
    targets: Sequence[Path], inputs: Sequence[str | os.PathLike], algorithm: str = "outagescenario"
) -> None:
    """Refuse targets that would replace an input or other work. The first is the GeoPackage.

    It is replaced whole, so it may hold only an earlier run of the same tool.
    """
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
