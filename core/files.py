"""Layers to and from files, without QGIS."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from pathlib import Path

import geopandas

from .errors import InputError
from .geometry import flat
from .inputs.table_files import table_file
from .inputs.tables import read_table
from .layer import Layer
from .log import Log


def write_geopackage(layers: Mapping[str, Layer], path: Path) -> None:
    for name, layer in layers.items():
        layer = layer.fit_for_files()
        table = layer.table.reset_index(drop=True).infer_objects()
        shapes = geopandas.GeoSeries(layer.geometry, crs=layer.crs)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about tables without a CRS, and empty ones
            frame = geopandas.GeoDataFrame(table, geometry=shapes)
            frame.to_file(path, layer=name, driver="GPKG", index=False)


def read_layer(source: str, log: Log) -> Layer:
    """A vector file or a table. One of several layers is named as file.gpkg|layername=name."""
    if table := table_file(source):
        return read_table(table[0], log, table[1])
    path, _, name = source.partition("|layername=")
    if not Path(path).exists():
        raise InputError(f"{path} does not exist.")
    try:
        frame = geopandas.read_file(path, layer=name or None)
    except Exception as error:  # fiona and pyogrio each have their own errors
        raise InputError(f"{source} cannot be read as a layer ({error}).") from error
    label = f"{name} in {Path(path).name}" if name else Path(path).name
    if not isinstance(frame, geopandas.GeoDataFrame):
        return Layer.of(label, frame)
    shapes = [flat(shape) for shape in frame.geometry]
    return Layer.of(
        label, frame.drop(columns=frame.geometry.name), shapes, frame.crs and frame.crs.to_wkt()
    )
