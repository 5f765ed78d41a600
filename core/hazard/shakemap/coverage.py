"""The CoverageJSON of ShakeMap 4."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ...base.errors import InputError
from ..lattice import Lattice
from .product import DOWNLOAD, Product, damaged, shaking_g, stated_units

MAX_JSON_BYTES = 50_000_000  # JSON is parsed in one go, into many times its size


def read_coverage(content: bytes, name: str) -> Product:
    document = _parsed(content, name)
    if document.get("type") == "FeatureCollection":
        raise not_a_surface(name, "contour lines" if b"LineString" in content else "map features")
    if document.get("type") != "Coverage":
        raise InputError(f"{name} is JSON, but not a ShakeMap coverage. {DOWNLOAD}")
    try:
        return _product(document, name)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise damaged(name, f"its coverage is incomplete ({error})") from None


def not_a_surface(name: str, what: str) -> InputError:
    """The error for a download, such as contours, that has no value between its features."""
    return InputError(
        f"{name} holds {what}, which do not give the shaking between them. {DOWNLOAD}"
    )


def _parsed(content: bytes, name: str) -> dict[str, Any]:
    if len(content) > MAX_JSON_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_JSON_BYTES // 10**6} MB. {DOWNLOAD}")
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise damaged(name, "its JSON is cut short or not valid") from None


def _product(document: dict[str, Any], name: str) -> Product:
    key = next((measure for measure in document["ranges"] if measure.upper() == "PGA"), None)
    if key is None:
        raise InputError(
            f"{name} holds {', '.join(document['ranges']) or 'nothing'}, not PGA. "
            "Download the coverage with 'pga' in its name, or grid.xml."
        )
    x0, x1, width = _axis(document["domain"]["axes"]["x"])
    y0, y1, height = _axis(document["domain"]["axes"]["y"])
    westwards = 0 < x0 - x1 < 180  # a larger drop is the date line
    west, east = (x1, x0) if westwards else (x0, x1)
    lattice = Lattice.of_centres((west, min(y0, y1), east, max(y0, y1)), width, height, name)
    array = document["ranges"][key]
    if len(array["values"]) != width * height:
        raise damaged(name, f"it has {len(array['values']):,} values for {width * height:,} points")
    order = array["axisNames"]
    sizes = {"x": width, "y": height}
    values = np.array(array["values"], float).reshape([sizes[axis] for axis in order])
    values = values.transpose(order.index("y"), order.index("x"))
    values = values[:: -1 if y0 < y1 else 1, :: -1 if westwards else 1]
    symbol = document["parameters"][key]["unit"]["symbol"]
    units = stated_units(symbol if isinstance(symbol, str) else symbol["value"], name)
    return Product(name, lattice, shaking_g(values, units, name))


def _axis(axis: dict[str, Any]) -> tuple[float, float, int]:
    """An axis's first and last coordinates, and its number of points."""
    if "values" not in axis:
        return float(axis["start"]), float(axis["stop"]), int(axis["num"])
    values = np.array(axis["values"], float)
    steps = (np.diff(values) + 180) % 360 - 180
    if not np.allclose(steps, steps[0], rtol=0.01):
        raise ValueError("its points are not evenly spaced")
    return float(values[0]), float(values[-1]), len(values)
