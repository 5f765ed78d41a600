"""Short ways to declare parameters. Each takes a name, a label and its help."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ..ui.text import tr

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
SHAPES = QgsProcessing.SourceType.TypeVectorAnyGeometry
RASTERS = QgsProcessing.SourceType.TypeRaster
TABLE = QgsProcessing.SourceType.TypeVector


def with_help(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def advanced(*parameters: Parameter) -> list[Parameter]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return list(parameters)


def added_later(*parameters: Parameter) -> list[Parameter]:
    """Optional even with a default, or QGIS would call the models saved without them invalid."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagOptional)
    return list(parameters)


def source(name: str, label: str, help_text: str, *types: Any, optional: bool = False) -> Parameter:
    parameter = QgsProcessingParameterFeatureSource(name, label, list(types), optional=optional)
    return with_help(parameter, help_text)


def field(name: str, label: str, help_text: str, parent: str) -> Parameter:
    """A field that is recognised by its name when none is chosen."""
    parameter = QgsProcessingParameterField(name, label, None, parent, optional=True)
    return with_help(parameter, help_text)


def raster(name: str, label: str, help_text: str, optional: bool = False) -> Parameter:
    return with_help(QgsProcessingParameterRasterLayer(name, label, optional=optional), help_text)


def layers(name: str, label: str, help_text: str, kind: Any, optional: bool = False) -> Parameter:
    """Several rasters or tables. The job gets a list."""
    return with_help(
        QgsProcessingParameterMultipleLayers(name, label, kind, optional=optional), help_text
    )


def file(
    name: str, label: str, help_text: str, file_filter: str, optional: bool = False
) -> Parameter:
    parameter = QgsProcessingParameterFile(name, label, optional=optional, fileFilter=file_filter)
    return with_help(parameter, help_text)


def point(name: str, label: str, help_text: str) -> Parameter:
    """Optional. The job gets longitude and latitude."""
    return with_help(QgsProcessingParameterPoint(name, label, optional=True), help_text)


def extent(name: str, label: str, help_text: str) -> Parameter:
    """Optional. The job gets west, south, east and north, in degrees."""
    return with_help(QgsProcessingParameterExtent(name, label, optional=True), help_text)


def crs(name: str, label: str, help_text: str) -> Parameter:
    return with_help(QgsProcessingParameterCrs(name, label, optional=True), help_text)


def choice(name: str, label: str, help_text: str, options: Sequence[str]) -> Parameter:
    return with_help(QgsProcessingParameterEnum(name, label, options, False, 0), help_text)


def choices(name: str, label: str, help_text: str, options: Sequence[str]) -> Parameter:
    """Any of the options, and all by default. The job gets their positions."""
    parameter = QgsProcessingParameterEnum(name, label, options, True, list(range(len(options))))
    return with_help(parameter, help_text)


def number(
    name: str,
    label: str,
    help_text: str,
    default: float | None,
    low: float = 0.0,
    high: float = 1e12,
    decimals: int = 3,
) -> Parameter:
    """Optional if it has no default."""
    kind = QgsProcessingParameterNumber.Type.Double
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None, low, high)
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    return with_help(parameter, help_text)


def whole(
    name: str, label: str, help_text: str, default: int | None, low: int = 0, high: int = 2**31 - 1
) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Integer
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None, low, high)
    return with_help(parameter, help_text)


def text(name: str, label: str, help_text: str, default: str | None = None) -> Parameter:
    return with_help(
        QgsProcessingParameterString(name, label, default, False, default is None), help_text
    )


def flag(name: str, label: str, help_text: str, default: bool = False) -> Parameter:
    return with_help(QgsProcessingParameterBoolean(name, label, default), help_text)


def sink(
    name: str, label: str, help_text: str, kind: Any = SHAPES, by_default: bool = True
) -> Parameter:
    """An output layer. Only an algorithm's single main output is required."""
    parameter = QgsProcessingParameterFeatureSink(
        name, label, kind, None, name != "OUTPUT", by_default
    )
    return with_help(parameter, help_text)


def raster_sink(name: str, label: str, help_text: str) -> Parameter:
    """An output GeoTIFF."""
    parameter = QgsProcessingParameterRasterDestination(name, label, None, name != "OUTPUT")
    return with_help(parameter, help_text)


def file_sink(name: str, label: str, help_text: str, file_filter: str) -> Parameter:
    parameter = QgsProcessingParameterFileDestination(
        name, label, file_filter, optional=name != "OUTPUT"
    )
    return with_help(parameter, help_text)


def report() -> Parameter:
    return file_sink(
        "REPORT",
        tr("Report"),
        tr("One HTML file that needs nothing else, to read or pass on."),
        tr("HTML files (*.html)"),
    )


def skipped() -> Parameter:
    return sink(
        "SKIPPED",
        tr("Rows left out"),
        tr("Every input row that was not used, with the reason."),
        POINTS,
    )
