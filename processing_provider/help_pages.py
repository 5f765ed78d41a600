"""An algorithm's help page, made from the algorithm itself so that it cannot go stale."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingUtils
from qgis.PyQt.QtCore import QUrl

from ..core.reports.page import Page
from ..ui.text import tr
from .define import Parameter


def sections(algorithm: QgsProcessingAlgorithm) -> dict[str, list[tuple[str, str, str]]]:
    """Under each heading: label, name in scripts, and meaning."""
    found: dict[str, list[tuple[str, str, str]]] = {
        tr("Inputs"): [],
        tr("Advanced"): [],
        tr("Outputs"): [],
    }
    for each in algorithm.parameterDefinitions():
        advanced = each.flags() & Parameter.Flag.FlagAdvanced
        heading = (
            tr("Outputs") if each.isDestination() else tr("Advanced") if advanced else tr("Inputs")
        )
        found[heading].append(
            (each.description(), each.name(), f"{each.help()} {_options(each)}".strip())
        )
    numbers = [each for each in algorithm.outputDefinitions() if each.type() == "outputNumber"]
    found[tr("Outputs")] += [(each.description(), each.name(), tr("A number.")) for each in numbers]
    return {heading: rows for heading, rows in found.items() if rows}


def _options(parameter: Any) -> str:
    if parameter.isDestination():
        return ""
    default = parameter.defaultValue()
    choices = (
        "; ".join(f"{number} {label}" for number, label in enumerate(parameter.options())) + ". "
        if parameter.type() == "enum"
        else ""
    )
    if isinstance(default, (int, float, str)):
        return choices + tr("Default: {value}.").format(
            value=f"{default:.10g}" if isinstance(default, float) else default
        )
    return choices + (tr("Optional.") if parameter.flags() & Parameter.Flag.FlagOptional else "")


def help_url(algorithm: QgsProcessingAlgorithm) -> str:
    page = Page(algorithm.displayName(), f"gridquake:{algorithm.name()}")
    for paragraph in algorithm.shortHelpString().split("\n"):
        page.paragraph(paragraph)
    for heading, rows in sections(algorithm).items():
        page.heading(heading)
        page.table([tr("Label"), tr("In scripts"), tr("Meaning")], rows, text_columns=(0, 1, 2))
    page.paragraph(tr("The manual is under GridQuake > Help in the menu bar."))
    path = Path(QgsProcessingUtils.tempFolder()) / f"gridquake-{algorithm.name()}.html"
    try:
        path.write_text(page.html(), encoding="utf-8")
    except OSError:
        return ""
    return QUrl.fromLocalFile(str(path)).toString()
