"""Saving an algorithm's results: all of them, or none."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext

from ..core.base.layer import Layer
from ..core.base.log import Log
from ..core.files.geopackage import finish_table
from ..core.files.rasters import Grid, write_geotiff
from ..core.files.record import stamped
from ..core.files.staging import Staging
from ..ui import bridge
from .destinations import Destination
from .vector_files import SHAPEFILE_TEXT_BYTES, write_vector


class Writer:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        log: Log,
    ) -> None:
        self._algorithm = algorithm
        self._parameters = parameters
        self._context = context
        self._log = log

    def write(
        self, results: dict[str, Any], destinations: dict[str, Destination], record: dict[str, Any]
    ) -> dict[str, Any]:
        """Save each result that has a destination, and return what Processing expects."""
        outputs = {}
        with Staging() as staging:
            for name, destination in self._log.track(list(destinations.items())):
                result = results.get(name)
                if isinstance(result, Layer):
                    outputs[name] = self._layer(
                        result.fit_for_files(), destination, staging, record
                    )
                elif result is not None and destination.path is not None:
                    _file(stamped(result, record), staging.path_for(destination.path))
                    outputs[name] = destination.source
            self._log.check()
        return outputs

    def _layer(
        self, layer: Layer, destination: Destination, staging: Staging, record: dict[str, Any]
    ) -> str:
        if destination.path is None:
            fields, kind = bridge.fields_of(layer), bridge.wkb_type_of(layer)
            sink, source = self._algorithm.parameterAsSink(
                self._parameters,
                destination.name,
                self._context,
                fields,
                kind,
                bridge.crs_of(layer),
            )
            bridge.fill(sink, bridge.features_of(layer, fields, kind, False), self._log)
            return source
        self._warn_of_cut_text(layer, destination)
        path = staging.path_for(destination.path, keep_contents=destination.table is not None)
        write_vector(layer, path, destination, self._log)
        if destination.suffix == ".gpkg":
            finish_table(path, destination.layer_in_file, {**record, "output": destination.name})
        return destination.source

    def _warn_of_cut_text(self, layer: Layer, destination: Destination) -> None:
        if destination.suffix != ".shp":
            return
        for name in layer.table.columns:
            texts = (value for value in layer.table[name] if isinstance(value, str))
            if any(len(text.encode()) > SHAPEFILE_TEXT_BYTES for text in texts):
                self._log.warn(
                    f"{destination.label}: a shapefile cuts the long text in '{name}'. "
                    "Save it as a GeoPackage to keep it whole."
                )


def _file(result: Grid | str | bytes, path: Path) -> None:
    if isinstance(result, Grid):
        write_geotiff(result, str(path))
    else:
        path.write_bytes(result.encode() if isinstance(result, str) else result)
