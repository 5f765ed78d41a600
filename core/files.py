"""Layers to and from files, without QGIS."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from pathlib import Path

import geopandas

from .layer import Layer


def write_geopackage(layers: Mapping[str, Layer], path: Path) -> None:
    for name, layer in layers.items():
        layer = layer.fit_for_files()
        table = layer.table.reset_index(drop=True).infer_objects()
        shapes = geopandas.GeoSeries(layer.geometry, crs=layer.crs)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about tables without a CRS, and empty ones
            frame = geopandas.GeoDataFrame(table, geometry=shapes)
            frame.to_file(path, layer=name, driver="GPKG", index=False)
