"""The raster download of ShakeMap 4: bare floats in ln(g), each with a header file."""

from __future__ import annotations

import numpy as np

from ...options.hazard import PgaUnits
from ..lattice import Lattice
from .bundle import Bundle
from .product import Product, damaged, shaking_g

MEAN, DEVIATION = "pga_mean.flt", "pga_std.flt"
_BYTE_ORDERS = {"lsbfirst": "<f4", "i": "<f4", "msbfirst": ">f4", "m": ">f4"}


def read_mean(bundle: Bundle) -> Product:
    """The PGA in g, from the file that holds the mean of ln PGA."""
    lattice, values = _floats(bundle, MEAN)
    name = bundle.label(MEAN)
    return Product(name, lattice, shaking_g(values, PgaUnits.LN_G, name))


def read_deviation(bundle: Bundle) -> Product:
    """The standard deviation of ln PGA."""
    lattice, values = _floats(bundle, DEVIATION)
    return Product(bundle.label(DEVIATION), lattice, pga_g=None, std_ln=values)


def _floats(bundle: Bundle, member: str) -> tuple[Lattice, np.ndarray]:
    name, header_name = bundle.label(member), member.replace(".flt", ".hdr")
    header_text = bundle.read(header_name).decode("latin-1").lower()
    lines = (line.split() for line in header_text.splitlines())
    header = {words[0]: words[1] for words in lines if len(words) > 1}
    try:
        width, height = int(header["ncols"]), int(header["nrows"])
        west, north, lon_step, lat_step = (
            float(header[key]) for key in ("ulxmap", "ulymap", "xdim", "ydim")
        )
        kind, nodata = _BYTE_ORDERS[header["byteorder"]], float(header.get("nodata", "nan"))
    except (KeyError, ValueError) as error:
        raise damaged(bundle.label(header_name), f"it is incomplete ({error})") from None
    centres = (west, north - (height - 1) * lat_step, west + (width - 1) * lon_step, north)
    lattice = Lattice.of_centres(centres, width, height, name)
    content = bundle.read(member)
    if len(content) != 4 * width * height:
        raise damaged(name, f"it has {len(content):,} bytes, not {4 * width * height:,}")
    values = np.frombuffer(content, kind).reshape(height, width)
    return lattice, np.where(values == np.float32(nodata), np.nan, values)
