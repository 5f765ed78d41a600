"""The shape and Hazus downloads: polygons of equal PGA, in g."""

from __future__ import annotations

import math
import tempfile
from pathlib import Path

import geopandas

from ...base import geometry
from ...base.layer import Layer
from ...base.log import Log
from ...columns import fields
from ...columns.numbers import numbers
from ...options.hazard import PgaUnits
from ..components import Component
from ..lattice import Lattice, bounds_of, is_on_earth, joined_across_date_line, sides_m
from .bundle import Bundle
from .coverage import not_a_surface
from .product import Product, damaged, shaking_g

SHAPES = "pga.shp"
_PIXEL_M = 250  # several to each cell of the grid that the polygons were drawn from
_MOST_PIXELS = 8_000_000
_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"


def read_polygons(bundle: Bundle, log: Log) -> Product:
    """The polygons of pga.shp, drawn as a raster of PGA in g."""
    layer = _layer(bundle)
    if not len(layer) or any(geometry.is_blank(shape) for shape in layer.geometry):
        raise damaged(layer.name, "some or all of its shapes are missing")
    if not all("Polygon" in shape.geom_type for shape in layer.geometry):
        raise not_a_surface(layer.name, "contour lines or points")
    column = fields.find(layer, ["paramvalue", "value"])
    if column is None:
        raise damaged(layer.name, "it has no field PARAMVALUE or VALUE")
    levels_g = shaking_g(numbers(layer, column, required=True), PgaUnits.G, layer.name)
    shapes = geometry.shapes_in(layer, geometry.WGS84)
    if not is_on_earth(bounds_of(shapes)):
        raise damaged(layer.name, "its coordinates do not fit its CRS")
    shapes = joined_across_date_line(shapes, log)
    bounds = bounds_of(shapes)
    if not all(sides_m(bounds)):
        raise damaged(layer.name, "its polygons have no area")
    pixel_m = max(_PIXEL_M, math.sqrt(math.prod(sides_m(bounds)) / _MOST_PIXELS))
    lattice = Lattice.covering(bounds, pixel_m)
    pga_g = lattice.filled(math.nan)
    for row in log.track(levels_g.argsort().tolist()):  # the strongest last, where they overlap
        lattice.burn(pga_g, shapes[row], levels_g[row], log)
    log.warn(
        f"{layer.name} gives the shaking in {len(set(levels_g))} steps, drawn here with pixels of "
        f"{pixel_m:.0f} m. The same ShakeMap's grid.xml is more exact."
    )
    pga_g = shaking_g(pga_g, PgaUnits.G, layer.name)
    return Product(layer.name, lattice, pga_g, component=_component(bundle))


def _component(bundle: Bundle) -> Component:
    """The Hazus download looks like the shape download, but has no map of intensity."""
    if "mi.shp" in bundle:
        return Component.LARGER
    has_hazus_layers = all(f"{name}.shp" in bundle for name in ("pgv", "psa03", "psa10"))
    looks_like_hazus = has_hazus_layers and "psa30.shp" not in bundle
    is_hazus = "hazus" in bundle.container.lower() or looks_like_hazus
    return Component.HAZUS if is_hazus else Component.LARGER


def _layer(bundle: Bundle) -> Layer:
    name = bundle.label(SHAPES)
    parts = {part: bundle.read(part) for part in (SHAPES, "pga.shx", "pga.dbf")}
    if "pga.prj" in bundle:
        parts["pga.prj"] = bundle.read("pga.prj")
    stated_bytes = 2 * int.from_bytes(parts[SHAPES][24:28], "big")
    if not parts[SHAPES].startswith(_SHAPEFILE_MARK) or len(parts[SHAPES]) < stated_bytes:
        raise damaged(name, "it is cut short, or not a shapefile")
    with tempfile.TemporaryDirectory() as folder:
        for part, content in parts.items():
            Path(folder, part).write_bytes(content)
        try:
            frame = geopandas.read_file(Path(folder, SHAPES))
        except Exception as error:  # fiona and pyogrio each have their own
            raise damaged(name, "it cannot be read as a shapefile") from error
    if len(frame) != (len(parts["pga.shx"]) - 100) // 8:  # a header, then an entry for each shape
        raise damaged(name, "its table has fewer rows than it has shapes")
    # A ShakeMap is always in WGS 84, and older ones do not say so.
    crs = frame.crs.to_wkt() if frame.crs and not frame.crs.is_geographic else geometry.WGS84
    columns = {column: frame[column].to_numpy() for column in frame.columns if column != "geometry"}
    return Layer.of(name, columns, list(frame.geometry), crs)
