"""Layers and rasters: the forms in which data enters and leaves the core."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from .errors import InputError

MAX_FIELD_NAME = 10  # what a shapefile keeps


@dataclass(frozen=True, eq=False)
class Layer:
    """Rows with their shapes. The table's index holds the row numbers that messages cite.

    The CRS is text, not a pyproj object: those must stay in the thread that runs the core.
    """

    name: str
    table: pd.DataFrame
    shapes: list[BaseGeometry | None] | None = None
    crs: str | None = None
    host_fields: Mapping[str, Any] = field(default_factory=dict)  # QGIS's column definitions
    decimal_mark: str | None = None  # as the rest of a text file writes it
    maybe_thousands: Mapping[str, str] = field(
        default_factory=dict
    )  # by column: a cell like 70.000
    origin: Mapping[str, Any] = field(default_factory=dict)  # the record of the run that made it

    @classmethod
    def of(
        cls, name: str, columns: Any, shapes: list[Any] | None = None, crs: str | None = None
    ) -> Layer:
        """Build a layer from anything that makes a DataFrame, numbering its rows from 1."""
        table = pd.DataFrame(columns)
        if shapes is not None and not len(table.columns):
            table = pd.DataFrame(index=range(len(shapes)))
        return cls(name, table.set_axis(pd.RangeIndex(1, len(table) + 1)), shapes, crs)

    def __len__(self) -> int:
        return len(self.table)

    def __bool__(self) -> bool:
        """An empty layer is still a layer that was given."""
        return True

    @property
    def geometry(self) -> list[Any]:
        """The shapes, with None for each row of a plain table."""
        return [None] * len(self) if self.shapes is None else self.shapes

    def take(self, positions: Iterable[int]) -> Layer:
        """The rows at these positions, counted from 0. They keep their row numbers."""
        rows = list(positions)
        shapes = None if self.shapes is None else [self.shapes[row] for row in rows]
        return replace(self, table=self.table.iloc[rows], shapes=shapes)

    def where(self, keep: Any) -> Layer:
        """The rows where the mask `keep` is true."""
        return self.take(np.flatnonzero(keep).tolist())

    def with_shapes(self, shapes: list[Any] | None, crs: str | None = None) -> Layer:
        return replace(self, shapes=shapes, crs=crs or self.crs)

    def with_columns(self, columns: Mapping[str, Any]) -> Layer:
        """Add result columns. An input column of the same name is renamed if its values differ."""
        added = pd.DataFrame(
            {name: getattr(values, "array", values) for name, values in columns.items()},
            index=self.table.index,
        )
        added_names = {name.lower(): name for name in added.columns}
        layer = self
        for name in self.table.columns:
            if name.lower() not in added_names:
                continue
            if _says_the_same(self.table[name], added[added_names[name.lower()]]):
                layer = layer.without([name])
            else:
                layer = layer.moved_aside(name, added.columns)
        return replace(layer, table=pd.concat([layer.table, added], axis=1))

    def without(self, names: Iterable[str]) -> Layer:
        """The layer without these columns."""
        gone = set(names)
        table = self.table[[name for name in self.table.columns if name not in gone]]
        fields = {name: kind for name, kind in self.host_fields.items() if name not in gone}
        return replace(self, table=table, host_fields=fields)

    def moved_aside(self, name: str, reserved: Iterable[str] = ()) -> Layer:
        """Rename a column to name_1, name_2 or the next that is free."""
        new = free_name(name, [*self.table.columns, *reserved])
        fields = {new if old == name else old: kind for old, kind in self.host_fields.items()}
        return replace(self, table=self.table.rename(columns={name: new}), host_fields=fields)

    def fit_for_files(self) -> Layer:
        """Rename the columns that a GeoPackage would refuse or mistake for its own."""
        layer, seen = self, {"geom", "geometry"}
        for name in self.table.columns:
            if name.lower() in seen or (name.lower() == "fid" and not _is_key(self.table[name])):
                layer = layer.moved_aside(name)
            seen.add(name.lower())
        return layer

    def error(self, position: int, column: str | None, problem: str) -> InputError:
        """An error that names this layer, the row at `position` and the column."""
        place = f"{self.name}, row {self.table.index[position]}"
        return InputError(
            f"{place}, field '{column}': {problem}" if column else f"{place}: {problem}"
        )


@dataclass(frozen=True)
class Raster:
    """A raster file. `crs` and `nodata` carry what the user has set on the layer in QGIS."""

    path: str
    name: str
    crs: str | None = None
    nodata: tuple[tuple[float, float], ...] = ()  # ranges of values, as (low, high)
    band: int | None = None  # once `find_band` has settled it


def free_name(name: str, taken: Iterable[str]) -> str:
    """The first of name_1, name_2 and so on that is not taken, cut to fit a shapefile."""
    used = {other.lower() for other in taken}
    number = 1
    while True:
        candidate = f"{name[: MAX_FIELD_NAME - 1 - len(str(number))]}_{number}"
        if candidate.lower() not in used:
            return candidate
        number += 1


def _is_key(column: pd.Series) -> bool:
    return column.is_unique and all(type(value) is int and value >= 0 for value in column.tolist())


def _says_the_same(existing: pd.Series, added: pd.Series) -> bool:
    given = existing.notna().to_numpy()
    old, new = existing[given], added[given]
    if pd.api.types.is_numeric_dtype(new):
        old_numbers = pd.to_numeric(old, errors="coerce")
        return bool(np.allclose(old_numbers, new.astype(float), rtol=1e-9, atol=1e-12))
    return old.tolist() == new.tolist()
