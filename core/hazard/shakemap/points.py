"""PGA at points: any table with coordinates, or OpenQuake's ground motions with their site mesh."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.layer import Layer
from ...base.log import Log
from ...columns import fields
from ...columns.numbers import numbers
from ...files import archives
from ...files.delimited import decode, split_rows
from ...files.table_files import TEXT_SUFFIXES
from ...files.table_layers import table_from_rows
from ...files.vectors import read_layer
from ...location import places
from ...options.hazard import PgaUnits
from ...options.tools.import_shakemap import PointOptions
from ..measures import Measure, measure_named
from ..units import settle_pga_units, to_g, units_of_field
from .gridding import gridded
from .product import Product

_SITE_FIELDS = ("customsiteid", "siteid|sid")
_EVENT_FIELDS = ("eventid|eid",)
_SITE_MESH = "sitemesh"


def read_points(path: Path, options: PointOptions, log: Log) -> Product:
    """A map of PGA in g from values at points. Several events give their median."""
    layer, zipped_mesh = _tables(path, log)
    column = _pga_field(layer, options.pga_field)
    layer = _one_event(layer, options.event_id)
    if fields.key(column) == "gmvpga" and not fields.matching(layer, "lon|longitude"):
        mesh = zipped_mesh if zipped_mesh and not options.site_mesh else _mesh(path, options, log)
        points, every_site = _at_mesh(layer, column, mesh, log)
    else:
        blanks = np.isnan(numbers(layer, column))
        layer = log.leave_out(layer, ["no PGA" if blank else "" for blank in blanks])
        layer, lonlat = places.located(layer, log)
        if any("Line" in shape.geom_type or shape.area for shape in layer.geometry):
            raise InputError(f"{layer.name} holds lines or polygons. Give the PGA at points.")
        points, every_site = _points(layer, column, lonlat), None
    stated = PgaUnits.G if fields.key(column) == "gmvpga" else units_of_field(layer, column)
    values = points["pga"].to_numpy()
    units = settle_pga_units(layer.name, values, options.pga_units, stated, log)
    points["pga"] = to_g(values, units)
    pga_g = _by_place(points, every_site, layer.name, log)
    lonlat = pga_g.index.to_frame().to_numpy()
    lattice, pixels = gridded(lonlat, pga_g.to_numpy(), layer.name, log)
    return Product(layer.name, lattice, pixels, component=None)


def holds_ground_motions(members: list[str]) -> bool:
    """Is this zip OpenQuake's export, or one table?"""
    tables = [name for name in members if name.lower().endswith(TEXT_SUFFIXES)]
    return tables == members != [] or any("gmf" in name.lower() for name in tables)


def _tables(path: Path, log: Log) -> tuple[Layer, Layer | None]:
    """The values, and any site mesh zipped with them."""
    members = archives.members(path) if path.suffix.lower() == ".zip" else []
    motions, meshes = (
        [name for name in members if re.search(rf"{part}.*\.csv$", name.lower())]
        for part in ("gmf.data", _SITE_MESH)
    )
    if len(motions) != 1:
        return read_layer(str(path), log), None

    def table(member: str) -> Layer:
        name = f"{member} in {path.name}"
        text = decode(archives.read_member(path, member), name, log)
        return table_from_rows(name, split_rows(text, name), log)

    return table(motions[0]), table(meshes[0]) if len(meshes) == 1 else None


def _pga_field(layer: Layer, chosen: str | None) -> str:
    if chosen:
        return fields.require(layer, "the PGA", (), chosen)
    columns = [name for name in layer.table.columns if measure_named(name) is Measure.PGA]
    if len(columns) > 1:
        raise InputError(
            f"{layer.name} has several fields of PGA ({', '.join(columns)}). Choose one."
        )
    if not columns:
        raise InputError(
            f"{layer.name} is not a ShakeMap, and has no field of PGA. Name the field, or call it "
            f"pga_g. {fields.listing(layer)}"
        )
    return columns[0]


def _one_event(layer: Layer, event_id: int | None) -> Layer:
    if event_id is None:
        return layer
    events = fields.texts(layer, fields.require(layer, "the event", _EVENT_FIELDS))
    if str(event_id) not in events:
        listed = ", ".join(list(dict.fromkeys(events))[:10])
        raise InputError(f"{layer.name} has no event {event_id}. Its first events are {listed}.")
    return layer.where([event == str(event_id) for event in events])


def _points(layer: Layer, column: str, lonlat: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "lon": lonlat[:, 0],
            "lat": lonlat[:, 1],
            "event": fields.texts(layer, fields.find(layer, _EVENT_FIELDS)),
            "pga": numbers(layer, column, required=True),
            "row": layer.table.index,
        }
    )


def _mesh(path: Path, options: PointOptions, log: Log) -> Layer:
    """The site mesh that is given, or else the sitemesh_12.csv beside a gmf-data_12.csv."""
    beside = path.with_name(re.sub("(?i)gmf.data", _SITE_MESH, path.name))
    mesh = options.site_mesh or (beside if beside != path and beside.is_file() else None)
    if mesh is None:
        raise InputError(
            f"{path.name} gives its sites by id only. Give OpenQuake's site mesh (sitemesh.csv) too."
        )
    log.note(f"The sites of {path.name} are placed by {mesh.name}.")
    return read_layer(str(mesh), log)


def _at_mesh(
    layer: Layer, column: str, mesh: Layer, log: Log
) -> tuple[pd.DataFrame, pd.MultiIndex]:
    """The values with their places, and every place in the mesh."""
    mesh, lonlat = places.located(mesh, log)
    site_field = fields.require(layer, "the site's id", _SITE_FIELDS)
    same_kind = [pattern for pattern in _SITE_FIELDS if fields.matching(layer, pattern)]
    ids = fields.texts(mesh, fields.require(mesh, f"the sites' {site_field}", same_kind))
    position = {site: row for row, site in enumerate(ids)}
    if len(position) < len(ids):
        raise InputError(f"{mesh.name} lists a site twice. Export it again.")
    sites = fields.texts(layer, site_field)
    for row, site in enumerate(sites):
        if site not in position:
            problem = f"site {site} is not in {mesh.name}. Export both from the same calculation."
            raise layer.error(row, site_field, problem)
    points = _points(layer, column, lonlat[[position[site] for site in sites]])
    return points, pd.MultiIndex.from_arrays(lonlat.T).unique()


def _by_place(
    points: pd.DataFrame, every_site: pd.MultiIndex | None, name: str, log: Log
) -> pd.Series:
    """The median PGA at each longitude and latitude."""
    points = points.drop_duplicates(["lon", "lat", "event", "pga"])
    clash = points.duplicated(["lon", "lat", "event"])
    if clash.any():
        raise InputError(
            f"{name}, row {points['row'][clash].iloc[0]}: an earlier row gives another PGA at the "
            "same place. Keep one value for each place."
        )
    by_event = points.pivot(index=["lon", "lat"], columns="event", values="pga")
    if by_event.shape[1] > 1:
        log.warn(
            f"{name} holds {by_event.shape[1]:,} events, and their median is mapped. That suits "
            "simulations of one earthquake. If they are different earthquakes, choose one by its id."
        )
    if every_site is not None:
        if absent := len(every_site) - len(by_event):
            log.warn(
                f"{name} has no values for {absent:,} of the mesh's {len(every_site):,} sites. "
                "OpenQuake leaves out those that hardly shake, so they are taken as 0 g."
            )
        by_event = by_event.reindex(every_site)
    # Shaking is lognormal, so the geometric mean is the best estimate of its median.
    with np.errstate(divide="ignore"):
        geometric_mean = np.exp(np.log(by_event).mean(axis=1, skipna=False))
    return geometric_mean.where(geometric_mean > 0, by_event.fillna(0).median(axis=1))
