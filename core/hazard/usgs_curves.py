"""The three JSON layouts in which the USGS gives hazard curves."""

from __future__ import annotations

import re
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np

_DEGREES = r"(-?\d{1,3}(?:\.\d+)?)"
_IN_A_URL = (
    rf"(?=.*[?&]longitude={_DEGREES})(?=.*[?&]latitude={_DEGREES})",
    rf"/hazard/{_DEGREES}/{_DEGREES}(?:[/?]|$)",
)


class UsgsCurve(NamedTuple):
    label: str  # of its measure, such as PGA or SA0P2
    level_g: Any
    annual_rate: Any
    lonlat: tuple[float, float] | None


def usgs_curves(document: Any) -> list[UsgsCurve]:
    """The total curves in parsed JSON. An unknown layout raises LookupError, TypeError or such."""
    if "response" not in document:  # the model's own test files hold ln(g), and no place
        with np.errstate(over="ignore"):
            return [
                UsgsCurve(label, np.exp(np.array(curve["xs"], float)), curve["ys"], None)
                for label, curve in document.items()
            ]
    asked_at = _place_in(document.get("request")) or _place_in_url(document.get("url") or "")
    response = document["response"]
    if isinstance(response, list):
        return [_static_curve(entry, asked_at) for entry in response]
    lonlat = _place_in(response.get("metadata")) or asked_at
    totals = [(entry["imt"], _total(entry["data"])["values"]) for entry in response["hazardCurves"]]
    return [UsgsCurve(imt["value"], total["xs"], total["ys"], lonlat) for imt, total in totals]


def _static_curve(entry: dict[str, Any], asked_at: tuple[float, float] | None) -> UsgsCurve:
    metadata, total = entry["metadata"], _total(entry["data"])
    return UsgsCurve(
        metadata["imt"]["value"],
        metadata.get("xvals") or metadata["xvalues"],
        total.get("yvals") or total["yvalues"],
        _place_in(metadata) or asked_at,
    )


def _total(components: list[dict[str, Any]]) -> dict[str, Any]:
    return {component.get("component", "Total"): component for component in components}["Total"]


def _place_in(part: Any) -> tuple[float, float] | None:
    """The longitude and latitude, which the service gives here or under "site" or "location"."""
    if not isinstance(part, dict):
        return None
    for lon, lat in (("longitude", "latitude"), ("lon", "lat")):
        if lon in part and lat in part:
            return float(part[lon]), float(part[lat])
    return _place_in(part.get("site")) or _place_in(part.get("location"))


def _place_in_url(url: str) -> tuple[float, float] | None:
    match = next(filter(None, (re.search(form, unquote(url)) for form in _IN_A_URL)), None)
    return (float(match[1]), float(match[2])) if match else None
