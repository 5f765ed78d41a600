"""A map of the median shaking in an earthquake that has not happened."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..layer import Layer
from ..log import Log
from ..parameters import Parameters
from .components import Component
from .ground_motion import Bssa14, Mechanism
from .lattice import KM_PER_DEGREE, Bounds, Lattice, extent_near
from .measures import Measure
from .raster import Grid, Raster
from .rupture import VERTICAL, Dip, Rupture, read_fault
from .site_values import SiteValues

VS30_LIMITS_M_S = (50.0, 5000.0)  # beyond these it is other units, or a no-data code
_POINT_SOURCE_MAGNITUDE = 6.5  # from here a rupture is tens of kilometres long


@dataclass(frozen=True)
class Earthquake:
    magnitude: float
    mechanism: Mechanism = Mechanism.UNSPECIFIED
    epicentre: tuple[float, float] | None = None  # longitude and latitude
    fault: Layer | None = None
    dip: Dip = VERTICAL
    title: str | None = None


@dataclass(frozen=True)
class MapArea:
    extent: Bounds | None = None
    radius_km: float = 150.0  # around the rupture, if there is no extent
    pixel_m: float = 1000.0


def scenario_shaking(
    earthquake: Earthquake,
    vs30_m_s: float,
    vs30_raster: Raster | None,
    area: MapArea,
    parameters: Parameters,
    log: Log,
) -> Grid:
    """`vs30_m_s` holds wherever the raster has no value."""
    model = Bssa14(parameters)
    rupture = _rupture(earthquake, log)
    lattice = Lattice.covering(_bounds(rupture, area, log), area.pixel_m)
    above = lattice.filled(False, bool)
    for shape in rupture.shapes:
        lattice.burn(above, shape, True, log)
    ground = SiteValues(Measure.VS30, "m/s", vs30_m_s, vs30_raster, VS30_LIMITS_M_S)
    softest, hardest = model.vs30_range_m_s
    pga_g, too_far, odd_ground = lattice.filled(math.nan), 0, 0
    log.stage(0.05, 0.85)
    for pixels, lonlat in lattice.batches(lattice.filled(True, bool), log):
        rjb_km = np.where(above.flat[pixels], 0, rupture.outline_distance_km(lonlat))
        vs30 = ground.at(lonlat, log)
        pga_g.flat[pixels] = model.median_pga_g(
            earthquake.magnitude, earthquake.mechanism, rjb_km, vs30
        )
        too_far += int((rjb_km > model.max_rjb_km).sum())
        odd_ground += int(((vs30 < softest) | (vs30 > hardest)).sum())
    ground.report(log)
    _warn_outside_range(model, earthquake, too_far, odd_ground, pga_g.size, log)
    # One decimal, unless more were given.
    shown = f"{earthquake.magnitude:.2f}".removesuffix("0")
    title = earthquake.title or f"What-if magnitude {shown}"
    edge_g = max(pga_g[[0, -1]].max(), pga_g[:, [0, -1]].max())
    log.note(
        f"{title}: the median shaking peaks at {pga_g.max():.3g} g, and is up to {edge_g:.2g} g at "
        "the edge of the map."
    )
    tags = {
        "units": "g",
        "component": Component.ROTD50.value,
        "event": title,
        "magnitude": f"{earthquake.magnitude:g}",
    }
    return lattice.grid({"PGA": pga_g}, tags)


def _rupture(earthquake: Earthquake, log: Log) -> Rupture:
    if earthquake.fault is not None:
        if earthquake.epicentre:
            log.warn("The epicentre is not used: the shaking depends on the distance to the fault.")
        return read_fault(earthquake.fault, earthquake.dip, log)
    if earthquake.epicentre is None:
        raise InputError("Say where the earthquake is: give an epicentre or a fault.")
    if earthquake.dip != VERTICAL:
        log.warn("The dip, width and dip direction are not used without a fault.")
    if earthquake.magnitude >= _POINT_SOURCE_MAGNITUDE:
        log.warn(
            f"A magnitude {earthquake.magnitude:g} earthquake breaks a long fault. An epicentre "
            "alone understates the strongly shaken area, so give the fault if you know it."
        )
    return Rupture.at(*earthquake.epicentre)


def _bounds(rupture: Rupture, area: MapArea, log: Log) -> Bounds:
    west, south, east, north = rupture.bounds
    if area.extent:
        return extent_near(area.extent, (west + east) / 2, log)
    lat_reach = area.radius_km / KM_PER_DEGREE
    south, north = max(south - lat_reach, -90), min(north + lat_reach, 90)
    narrowing = math.cos(math.radians(max(abs(south), abs(north))))
    lon_reach = min(lat_reach / narrowing, (360 - (east - west)) / 2)
    return west - lon_reach, south, east + lon_reach, north


def _warn_outside_range(
    model: Bssa14, earthquake: Earthquake, too_far: int, odd_ground: int, total: int, log: Log
) -> None:
    outside = "outside the range of Boore et al. 2014, so the shaking is extrapolated"
    least, most = model.magnitude_range(earthquake.mechanism)
    if not least <= earthquake.magnitude <= most:
        log.warn(
            f"Magnitude {earthquake.magnitude:g} is not from {least:g} to {most:g}. For this "
            f"mechanism that is {outside}."
        )
    if too_far:
        log.warn(
            f"{too_far:,} of {total:,} pixels are over {model.max_rjb_km:g} km from the rupture. "
            f"That is {outside}."
        )
    if odd_ground:
        least, most = model.vs30_range_m_s
        log.warn(
            f"{odd_ground:,} of {total:,} pixels have a Vs30 that is not from {least:g} to "
            f"{most:g} m/s. That is {outside}."
        )
