"""Layers to and from files, without QGIS."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas

from .errors import InputError, OutputError
from .geometry import flat
from .geopackage import layer_names, save_record
from .inputs.table_files import table_file
from .inputs.tables import read_table
from .layer import Layer
from .log import Log


def write_geopackage(
    layers: Mapping[str, Layer], path: Path, record: Mapping[str, Any] | None = None
) -> None:
    for name, layer in layers.items():
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about tables without a CRS, and empty ones
                as_frame(layer.fit_for_files()).to_file(
                    path, layer=name, driver="GPKG", index=False
                )
        except Exception as error:  # fiona and pyogrio each have their own errors
            raise OutputError(str(error)) from error
        if record:
            save_record(path, name, {**record, "output": name.upper()})


def as_frame(layer: Layer) -> geopandas.GeoDataFrame:
    if "geometry" in layer.table:
        layer = layer.moved_aside("geometry")
    table = layer.table.reset_index(drop=True).infer_objects()
    return geopandas.GeoDataFrame(
        table, geometry=geopandas.GeoSeries(layer.geometry, crs=layer.crs)
    )


def from_frame(frame: Any, name: str) -> Layer:
    if not isinstance(frame, geopandas.GeoDataFrame):
        return Layer.of(name, frame.rename(columns=str))
    table = frame.drop(columns=frame.geometry.name).rename(columns=str)
    return Layer.of(
        name,
        table,
        [flat(shape) for shape in frame.geometry],
        frame.crs.to_wkt() if frame.crs else None,
    )


def read_layer(source: str, log: Log) -> Layer:
    """A vector file or a table. One of several layers is named as file.gpkg|layername=name."""
    if table := table_file(source):
        return read_table(table[0], log, table[1])
    path, _, name = source.partition("|layername=")
    if not Path(path).exists():
        raise InputError(f"{path} does not exist.")
    if not name and len(names := layer_names(Path(path))) > 1:
        raise InputError(
            f"{path} holds {', '.join(names)}. Name one, as "
            f"'{Path(path).name}|layername={names[0]}'."
        )
    try:
        frame = geopandas.read_file(path, layer=name or None)
    except Exception as error:  # fiona and pyogrio each have their own errors
        raise InputError(f"{source} cannot be read as a layer ({error}).") from error
    return from_frame(frame, f"{name} in {Path(path).name}" if name else Path(path).name)
