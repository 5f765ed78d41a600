"""Saving an algorithm's results: all of them, or none."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from osgeo import ogr
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsVectorFileWriter,
)

from ..core.errors import OutputError
from ..core.geopackage import save_record
from ..core.hazard.raster import Grid, write_geotiff
from ..core.layer import Layer
from ..core.log import Log
from ..core.record import stamped
from ..core.staging import Staging
from ..ui import bridge
from .destinations import Destination

_SHAPEFILE_TEXT_BYTES = 254


class Writer:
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

    def write(
        self, results: dict[str, Any], destinations: dict[str, Destination], record: dict[str, Any]
    ) -> dict[str, Any]:
        """Save each result that has a destination, and return what Processing expects."""
        outputs: dict[str, Any] = {
            name: value for name, value in results.items() if isinstance(value, (int, float))
        }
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
        fields = bridge.fields_of(
            layer, _SHAPEFILE_TEXT_BYTES if destination.suffix == ".shp" else 0
        )
        kind, crs = bridge.wkb_type_of(layer), bridge.crs_of(layer)
        if destination.path is None:
            sink, source = self._algorithm.parameterAsSink(
                self._parameters, destination.name, self._context, fields, kind, crs
            )
        else:
            self._warn_of_cut_text(layer, destination)
            path = staging.path_for(destination.path, keep_contents=destination.table is not None)
            options = _options(path, destination)
            if destination.suffix == ".gpkg" and "t_start" in layer.table:
                # A timeline is filtered by time, and building its index cannot be cancelled.
                options.layerOptions = [*options.layerOptions, "SPATIAL_INDEX=NO"]
            sink = QgsVectorFileWriter.create(
                str(path), fields, kind, crs, self._context.transformContext(), options
            )
            source = destination.source
            if sink.hasError():
                raise OutputError(sink.errorMessage())
        try:
            as_csv = destination.suffix == ".csv"
            for feature in self._log.each(bridge.features_of(layer, fields, kind, as_csv)):
                if not sink.addFeature(feature):
                    raise OutputError(f"{destination.label}: {sink.lastError()}")
            sink.flushBuffer()
        finally:
            del sink  # closes the file
        if destination.path is not None:
            _verify(path, options.layerName, layer, destination)
            if destination.suffix == ".gpkg":
                save_record(path, options.layerName, {**record, "output": destination.name})
        return source

    def _warn_of_cut_text(self, layer: Layer, destination: Destination) -> None:
        if destination.suffix != ".shp":
            return
        for name in layer.table.columns:
            texts = (value for value in layer.table[name] if isinstance(value, str))
            if any(len(text.encode()) > _SHAPEFILE_TEXT_BYTES for text in texts):
                self._log.warn(
                    f"{destination.label}: a shapefile cuts the long text in '{name}'. "
                    "Save it as a GeoPackage to keep it whole."
                )


def _file(result: Grid | str | bytes, path: Path) -> None:
    if isinstance(result, Grid):
        write_geotiff(result, str(path))
    else:
        path.write_bytes(result.encode() if isinstance(result, str) else result)


def _options(path: Path, destination: Destination) -> Any:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(destination.suffix)
    options.fileEncoding = "UTF-8"
    options.layerName = destination.table or path.stem
    options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(options.driverName)
    options.layerOptions = QgsVectorFileWriter.defaultLayerOptions(options.driverName)
    if destination.suffix == ".csv":
        options.layerOptions = ["WRITE_BOM=YES"]  # or Excel garbles accents
    if path.exists():
        options.actionOnExistingFile = (
            QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        )
    return options


def _verify(path: Path, table: str, layer: Layer, destination: Destination) -> None:
    """A full disk may show only as the file closes, where nothing is raised."""
    if not len(layer) and destination.suffix != ".gpkg":
        return  # other formats may not open when empty
    try:
        saved = ogr.Open(str(path))
        found = saved.GetLayerByName(table) if destination.suffix == ".gpkg" else saved.GetLayer(0)
        whole = found.GetFeatureCount() >= len(layer)
    except (AttributeError, RuntimeError):  # GDAL gives None or raises, as it is set up
        whole = False
    if not whole:
        raise OutputError(f"{destination.label} was not written whole")
