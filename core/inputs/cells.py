"""From a user's tracts, ZIP areas or address points to cells with customers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import InputError
from ..layer import Layer
from ..log import Log
from ..parameters import Parameters
from . import fields, places
from .numbers import numbers

_POPULATION_FIELDS = (
    "population|pop",
    "(e|tot|total)+(pop|population)|(pop|population)(tot|total)|persons|people|inhabitants|residents",
    r"(pop|population)(est)?\d+",
    "p0010001|p001001|p1001n|b01003001e|b01003e001",
)
_CUSTOMER_FIELDS = ("customers|meters|accounts",)
# The Census Bureau's codes for "no estimate", and the usual GIS ones.
_NO_ESTIMATE = [-digit * 111_111_111 for digit in (2, 3, 5, 6, 8, 9)] + [-999_999, -99_999, -9999]
_AREA_CODES = r"geoid\d*|(tract|fips|zcta|zip)(ce|id|code)?\d*|stfid|gisjoin"
_PART_DETAILS = r"o?fid\d*|ogcfid|objectid\d*|part\w*|shape\w*|area\w*|perimeter"


@dataclass(frozen=True)
class CellOptions:
    population_field: str | None = None
    customers_field: str | None = None
    commercial_field: str | None = None
    industrial_field: str | None = None


@dataclass(frozen=True, eq=False)
class Cells:
    layer: Layer
    lonlat: np.ndarray
    customers: np.ndarray
    circuits: np.ndarray
    business_shares: np.ndarray | None = None  # commercial and industrial, of each cell's customers

    def __len__(self) -> int:
        return len(self.layer)


def read_cells(layer: Layer, options: CellOptions, parameters: Parameters, log: Log) -> Cells:
    layer, lonlat = places.located(layer, log)
    kinds = {shape.geom_type.replace("Multi", "") for shape in layer.geometry}
    if kinds not in ({"Polygon"}, {"Point"}):
        raise InputError(f"{layer.name} must hold only polygons or only points, such as tracts.")
    commercial = _businesses(layer, "commercial", options.commercial_field, log)
    industrial = _businesses(layer, "industrial", options.industrial_field, log)
    column, is_population = _main_column(layer, options, log)
    count = _counts(layer, column)
    if is_population:
        residential = count / parameters.constant("people_per_customer")
    else:
        residential = count - commercial - industrial
        if (residential < -1e-6).any():
            raise layer.error(
                int(np.argmax(residential < -1e-6)),
                column,
                "the total is less than its commercial and industrial customers. Correct it.",
            )
    known = ~np.isnan(count)
    if not known.any():
        raise InputError(
            f"{layer.name}: the field '{column}' is blank in every row. Choose another."
        )
    share = _part_shares(layer, count, log) if kinds == {"Polygon"} else 1.0
    customers = (residential + commercial + industrial) * share
    circuits = share * (
        residential / parameters.constant("residential_per_circuit")
        + commercial / parameters.constant("commercial_per_circuit")
        + industrial / parameters.constant("industrial_per_circuit")
    )
    layer = log.leave_out(layer, ["" if each else f"no value in {column}" for each in known])
    business = (
        np.column_stack([commercial, industrial])
        / np.maximum(residential + commercial + industrial, 1e-12)[:, None]
    )
    return Cells(layer, lonlat[known], customers[known], circuits[known], business[known])


def _main_column(layer: Layer, options: CellOptions, log: Log) -> tuple[str, bool]:
    """The column to count from, and whether it holds people rather than customers."""
    if not options.customers_field:
        column = fields.find(layer, _POPULATION_FIELDS, options.population_field)
        if column:
            log.note(f"{layer.name}: the population is read from the field '{column}'.")
            return column, True
    column = fields.find(layer, _CUSTOMER_FIELDS, options.customers_field)
    if column is None:
        raise fields.missing(layer, "the population")
    log.note(f"{layer.name}: the number of customers is read from the field '{column}'.")
    return column, False


def _businesses(layer: Layer, kind: str, chosen: str | None, log: Log) -> np.ndarray:
    column = fields.find(layer, [f"{kind}(customers)?"], chosen)
    if column is None:
        return np.zeros(len(layer))
    log.note(f"{layer.name}: {kind} customers are read from the field '{column}'; blank is none.")
    return np.nan_to_num(_counts(layer, column))


def _counts(layer: Layer, column: str) -> np.ndarray:
    values = numbers(layer, column, counts=True)
    values[np.isin(values, _NO_ESTIMATE)] = np.nan
    if (values < 0).any():
        row = int(np.argmax(values < 0))
        raise layer.error(
            row, column, f"{values[row]:g} is negative. Correct it, or leave it blank if unknown."
        )
    return values


def _part_shares(layer: Layer, count: np.ndarray, log: Log) -> np.ndarray | float:
    """Where each part of a tract repeats the whole tract's count, each part's share by area."""
    if not fields.matching(layer, _AREA_CODES):
        return 1.0
    details = fields.matching(layer, _PART_DETAILS)
    table = layer.table.drop(columns=details).astype(str)
    tract = table.groupby(list(table.columns), sort=False).ngroup().to_numpy()
    codes = [fields.texts(layer, name) for name in fields.matching(layer, _AREA_CODES)]
    coded = np.array([any(row) for row in zip(*codes)])
    repeated = pd.Series(tract).duplicated(keep=False).to_numpy() & coded & (count > 0)
    # Where rows of one area differ in their counts, they are its blocks, equal only by chance.
    area_code = [
        fields.texts(layer, name)
        for name in fields.matching(layer, f"{_AREA_CODES}|state\\w*|county\\w*")
    ]
    if (
        not repeated.any()
        or pd.Series(count[coded])
        .groupby([np.array(each)[coded] for each in area_code])
        .nunique()
        .max()
        > 1
    ):
        return 1.0
    area = np.array([shape.area if each else 0.0 for shape, each in zip(layer.geometry, repeated)])
    log.warn(
        f"{layer.name}: {repeated.sum():,} rows are parts of {len(set(tract[repeated])):,} areas and "
        "repeat the whole area's figures. Each area is counted once, and shared among its parts."
    )
    return np.divide(area, np.bincount(tract, area)[tract], out=np.ones(len(area)), where=repeated)
