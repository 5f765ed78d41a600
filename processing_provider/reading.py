"""From Processing parameters to the plain values that the core takes."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterNumber,
    QgsRasterLayer,
)

from ..core.errors import InputError
from ..core.geometry import WGS84
from ..core.hazard.raster import Raster
from ..core.inputs.table_files import table_file
from ..core.inputs.tables import read_table
from ..core.layer import Layer
from ..core.log import Log
from ..ui.bridge import crs_text, plain, read_features
from ..ui.records import file_of, record_of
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
        self.sources: list[str] = []  # the files that were read

    def values(self) -> dict[str, Any]:
        """Each input by name, None where it is not given."""
        readers = {
            "source": self._layer,
            "raster": self._raster,
            "multilayer": self._layers,
            "file": self._file,
            "point": self._point,
            "extent": self._extent,
            "crs": lambda definition: crs_text(self._get("Crs", definition)),
            "number": self._number,
            "enum": lambda definition: self._get(
                "Enums" if definition.allowMultiple() else "Enum", definition
            ),
            "boolean": lambda definition: self._get("Boolean", definition),
        }
        return {
            definition.name(): readers.get(definition.type(), self._text)(definition)
            for definition in self._algorithm.parameterDefinitions()
            if not definition.isDestination()
        }

    def _get(self, kind: str, definition: Parameter, *more: Any) -> Any:
        getter = getattr(self._algorithm, f"parameterAs{kind}")
        return getter(self._parameters, definition.name(), self._context, *more)

    def _is_given(self, definition: Parameter) -> bool:
        value = plain(self._parameters.get(definition.name()))
        return not (value is None or (isinstance(value, str) and not value))

    def _text(self, definition: Parameter) -> str | None:
        return self._get("String", definition).strip() or None

    def _number(self, definition: Parameter) -> float | None:
        if not self._is_given(definition) and plain(definition.defaultValue()) is None:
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

    def _file(self, definition: Parameter) -> Path | None:
        name = self._get("File", definition)
        if not name:
            self._require_absent(definition)
            return None
        if not Path(name).is_file():
            raise InputError(f"{definition.description()}: the file {name} does not exist.")
        self.sources.append(name)
        return Path(name)

    def _point(self, definition: Parameter) -> tuple[float, float] | None:
        if not self._is_given(definition):
            return None
        point = self._get("Point", definition, QgsCoordinateReferenceSystem(WGS84))
        self._require_degrees(definition, [point.x()], [point.y()])
        return point.x(), point.y()

    def _extent(self, definition: Parameter) -> tuple[float, float, float, float] | None:
        if not self._is_given(definition):
            return None
        box = self._get("Extent", definition, QgsCoordinateReferenceSystem(WGS84))
        self._require_degrees(
            definition, [box.xMinimum(), box.xMaximum()], [box.yMinimum(), box.yMaximum()]
        )
        return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()

    def _require_degrees(self, definition: Parameter, lon: list[float], lat: list[float]) -> None:
        if not (all(abs(each) <= 360 for each in lon) and all(abs(each) <= 90 for each in lat)):
            raise InputError(
                f"{definition.description()} is not a longitude and latitude, in that order. "
                "Correct it, or add its CRS, as in 350000,3780000 [EPSG:32611]."
            )

    def _raster(self, definition: Parameter) -> Raster | None:
        layer = self._get("RasterLayer", definition)
        if layer is None:
            self._require_absent(definition)
            return None
        return self._from_raster(layer)

    def _layers(self, definition: Parameter) -> list[Any]:
        if not self._is_given(definition) or self._parameters[definition.name()] == []:
            if not definition.flags() & Parameter.Flag.FlagOptional:
                raise InputError(f"{definition.description()}: choose at least one.")
            return []
        given = self._parameters[definition.name()]
        found: list[Any] = []
        for value in given if isinstance(given, list) else [given]:
            if table := table_file(value):
                found.append(self._from_table(*table))
                continue
            layers = self._algorithm.parameterAsLayerList(
                {definition.name(): [value]}, definition.name(), self._context
            )
            if not layers:
                raise InputError(f"{definition.description()}: {value} cannot be opened.")
            found += [self._from_map_layer(layer) for layer in layers]
        return found

    def _layer(self, definition: Parameter) -> Layer | None:
        value = self._parameters.get(definition.name())
        whole = True
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            limited = value.featureLimit >= 0 or getattr(value, "filterExpression", "")
            whole = not (value.selectedFeaturesOnly or limited)
            value = value.source.valueAsString(self._context.expressionContext())[0]
        if whole and (table := table_file(value)):
            return self._from_table(*table)
        source = self._get("Source", definition)
        if source is None:
            self._require_absent(definition)
            return None
        layer = self._algorithm.parameterAsVectorLayer(
            {definition.name(): value}, definition.name(), self._context
        )
        if layer is None:
            return read_features(source, definition.description(), self._log)
        return self._from_vector(layer, source, whole)

    def _from_map_layer(self, layer: Any) -> Layer | Raster:
        return (
            self._from_raster(layer)
            if isinstance(layer, QgsRasterLayer)
            else self._from_vector(layer, layer, True)
        )

    def _from_raster(self, layer: Any) -> Raster:
        if layer.providerType() != "gdal":
            raise InputError(f"{layer.name()} is not a raster file. Export it as a GeoTIFF first.")
        nodata = tuple(
            (np.nan_to_num(each.min(), nan=-np.inf), np.nan_to_num(each.max(), nan=np.inf))
            for each in layer.dataProvider().userNoDataValues(1)
        )
        self.sources.append(layer.source())
        # A temporary result is named after its parameter, which tells the user nothing.
        name = "The raster from an earlier step" if layer.name() == "OUTPUT" else layer.name()
        return Raster(layer.source(), name, crs_text(layer.crs()), nodata)

    def _from_vector(self, layer: Any, source: Any, whole: bool) -> Layer:
        file_source = _file_source(layer)
        self.sources.append(file_source)
        if whole and _is_as_saved(layer) and (table := table_file(file_source)):
            return self._from_table(*table)
        name = layer.name()
        path, _, table_name = file_source.partition("|layername=")
        if table_name and name == Path(path).stem != table_name:  # one of several layers in a file
            name = f"{table_name} in {Path(path).name}"
        return read_features(source, name, self._log, record_of(layer))

    def _from_table(self, path: Path, sheet: str | None) -> Layer:
        self.sources.append(str(path))
        return read_table(path, self._log, sheet)

    def _require_absent(self, definition: Parameter) -> None:
        if self._is_given(definition) or not definition.flags() & Parameter.Flag.FlagOptional:
            given = self._parameters.get(definition.name()) or "nothing"
            raise InputError(
                f"{definition.description()}: {given} cannot be opened. Choose a layer."
            )


def _is_as_saved(layer: Any) -> bool:
    """Was a file just dropped into QGIS? Then our reader knows more of its habits than OGR's."""
    unchanged = not (layer.subsetString() or layer.isModified() or layer.crs().isValid())
    return (
        unchanged
        and layer.providerType() == "ogr"
        and len(layer.fields()) == len(layer.dataProvider().fields())
    )


def _file_source(layer: Any) -> str:
    path, table = file_of(layer)
    return f"{path}|layername={table}" if path and table else path
