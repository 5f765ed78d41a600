"""From Processing parameters to the plain values that the core takes."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import pandas as pd
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterNumber,
    QgsProviderRegistry,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QTime, QVariant
from shapely import wkb

from ..core.errors import InputError
from ..core.hazard.raster import Raster
from ..core.layer import Layer
from ..core.log import Log
from .define import Parameter


class Reader:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        log: Log,
    ) -> None:
        self._algorithm, self._parameters, self._context, self._log = (
            algorithm,
            parameters,
            context,
            log,
        )
        self.sources: dict[str, str] = {}  # where each layer or file was read from

    def values(self) -> dict[str, Any]:
        """Each input by name, None where it is not given."""
        readers = {
            "source": self._layer,
            "raster": self._raster,
            "number": self._number,
            "enum": lambda definition: self._get("Enum", definition),
            "boolean": lambda definition: self._get("Boolean", definition),
        }
        return {
            definition.name(): readers.get(definition.type(), self._text)(definition)
            for definition in self._algorithm.parameterDefinitions()
            if not definition.isDestination()
        }

    def _get(self, kind: str, definition: Parameter) -> Any:
        getter = getattr(self._algorithm, f"parameterAs{kind}")
        return getter(self._parameters, definition.name(), self._context)

    def _is_given(self, definition: Parameter) -> bool:
        value = _plain(self._parameters.get(definition.name()))
        return not (value is None or (isinstance(value, str) and not value))

    def _text(self, definition: Parameter) -> str | None:
        return self._get("String", definition).strip() or None

    def _number(self, definition: Parameter) -> float | None:
        if not self._is_given(definition) and _plain(definition.defaultValue()) is None:
            return None
        value = self._get("Double", definition)
        # A model passes its inputs on unchecked.
        if not definition.minimum() <= value <= definition.maximum():
            raise InputError(
                f"{definition.description()}: {value:g} is not from {definition.minimum():g} "
                f"to {definition.maximum():g}."
            )
        whole = definition.dataType() == QgsProcessingParameterNumber.Type.Integer
        return round(value) if whole else value

    def _raster(self, definition: Parameter) -> Raster | None:
        layer = self._get("RasterLayer", definition)
        if layer is None:
            self._require_absent(definition)
            return None
        if layer.providerType() != "gdal":
            raise InputError(f"{layer.name()} is not a raster file. Export it as a GeoTIFF first.")
        nodata = tuple(
            (
                -math.inf if math.isnan(each.min()) else each.min(),
                math.inf if math.isnan(each.max()) else each.max(),
            )
            for each in layer.dataProvider().userNoDataValues(1)
        )
        self.sources[definition.name()] = layer.source()
        return Raster(layer.source(), layer.name(), crs_text(layer.crs()), nodata)

    def _layer(self, definition: Parameter) -> Layer | None:
        source = self._get("Source", definition)
        if source is None:
            self._require_absent(definition)
            return None
        layer = self._map_layer(definition)
        name = source.sourceName() or definition.description()
        if layer is not None:
            self.sources[definition.name()] = _file_source(layer)
            path, _, table = _file_source(layer).partition("|layername=")
            if table and name == Path(path).stem != table:  # one of several layers in a file
                name = f"{table} in {Path(path).name}"
        return read_features(source, name, self._log)

    def _map_layer(self, definition: Parameter) -> Any:
        """The layer behind a source, even when only its selection is used."""
        value = self._parameters.get(definition.name())
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        return self._algorithm.parameterAsVectorLayer(
            {definition.name(): value}, definition.name(), self._context
        )

    def _require_absent(self, definition: Parameter) -> None:
        if self._is_given(definition) or not definition.flags() & Parameter.Flag.FlagOptional:
            given = self._parameters.get(definition.name()) or "nothing"
            raise InputError(
                f"{definition.description()}: {given} cannot be opened. Choose a layer."
            )


def _file_source(layer: Any) -> str:
    """The path and layer name. Never a connection string, which may hold a password."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path, table = parts.get("path") or "", parts.get("layerName")
    return f"{path}|layername={table}" if path and table else path


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    if not crs.isValid():
        return None
    if crs.authid().startswith("EPSG:"):
        return crs.authid()
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)


def read_features(source: Any, name: str, log: Log) -> Layer:
    """Read a layer or feature source. Invalid shapes come too: the core repairs or reports them."""
    if isinstance(source, QgsProcessingFeatureSource):
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = source.getFeatures(QgsFeatureRequest(), unchecked)
    else:
        features = source.getFeatures()
    spatial = source.wkbType() != QgsWkbTypes.Type.NoGeometry
    found = [
        (
            feature.id(),
            [_plain(value) for value in feature.attributes()],
            _shape(feature.geometry()),
        )
        for feature in log.each(features)
    ]
    found.sort(key=lambda row: row[0])  # a selection comes in no fixed order
    fields = {field.name(): QgsField(field) for field in source.fields()}
    table = pd.DataFrame([row[1] for row in found], range(1, len(found) + 1), list(fields), object)
    shapes = [row[2] for row in found] if spatial else None
    return Layer(name, table, shapes, crs_text(source.sourceCrs()), fields)


def _plain(value: Any) -> Any:
    # NULL is a QVariant on Qt 5, and None on Qt 6.
    if isinstance(value, (QVariant, QDate, QDateTime, QTime)) and value.isNull():
        return None
    return value


def _shape(geometry: QgsGeometry) -> Any:
    if geometry.isNull() or geometry.isEmpty():
        return None
    kind = geometry.wkbType()
    if QgsWkbTypes.isCurvedType(kind) or QgsWkbTypes.hasZ(kind) or QgsWkbTypes.hasM(kind):
        geometry = QgsGeometry(geometry.constGet().segmentize())
        geometry.get().dropZValue()
        geometry.get().dropMValue()
    try:
        return wkb.loads(bytes(geometry.asWkb()))
    except Exception:  # shapely 1.8 and 2 raise different errors for a ring left open
        mended = geometry.makeValid()
        return None if mended.isEmpty() else wkb.loads(bytes(mended.asWkb()))
