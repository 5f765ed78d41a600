"""Reading hazard rasters at sites."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..base import geometry
from ..base.errors import InputError
from ..base.layer import Raster
from ..base.log import Log
from ..files.rasters import RasterBand, contents_of, open_band
from ..options.hazard import HazardMaps, PgaUnits, PgdUnits
from . import units
from .bands import find_band, require_shaking_by_name, tags_of
from .components import factor_to_larger
from .measures import Measure

_PGD_LABELS = {"in": PgdUnits.INCHES, "cm": PgdUnits.CM, "m": PgdUnits.M}
PGA_BAND, DEVIATION_BAND = "PGA", "PGA_STD_LN"  # as an imported ShakeMap describes its bands
_TILE_PIXELS = 512
_EDGE_PIXELS = 1e-6  # a site on the raster's outline is inside


@dataclass(frozen=True, eq=False)
class SiteHazard:
    """The hazard at each site, shape (sites,). NaN is off the map, and does no damage."""

    pga_g: np.ndarray
    pgd_in: np.ndarray
    p_ground: np.ndarray  # the chance that the ground moves by pgd_in rather than not at all
    sa_g: np.ndarray | None = None
    std_ln: np.ndarray | None = None  # the map's own standard deviation of ln PGA

    @classmethod
    def shaking(cls, pga_g: np.ndarray) -> SiteHazard:
        """Shaking alone, with no ground failure."""
        return cls(pga_g, np.full(len(pga_g), np.nan), np.full(len(pga_g), np.nan))

    def take(self, rows: np.ndarray) -> SiteHazard:
        taken = {name: values[rows] for name, values in vars(self).items() if values is not None}
        return replace(self, **taken)

    @property
    def ground_failure_chance(self) -> np.ndarray:
        """The chance that the ground moves at each site: 1 if it has a PGD but no probability."""
        return np.where(self.pgd_in > 0, np.nan_to_num(self.p_ground, nan=1.0), 0.0)


def sample_hazard(maps: HazardMaps, lonlat: np.ndarray, what: str, log: Log) -> SiteHazard:
    """Sample the rasters at each site. `what` names the sites in messages, in the plural."""
    if maps.pga is None:
        raise InputError("Give a raster of the shaking (PGA).")
    pga_g = sample_pga_g(maps.pga, maps.pga_units, lonlat, log)
    require_cover(maps.pga, pga_g, what, log, maps.may_miss)
    pgd_in, p_ground = sample_ground(maps, lonlat, what, log)
    return SiteHazard(pga_g, pgd_in, p_ground, std_ln=sample_std_ln(maps, lonlat, log))


def sample_std_ln(maps: HazardMaps, lonlat: np.ndarray, log: Log) -> np.ndarray | None:
    """The standard deviation of ln PGA at each site, from its own raster or the PGA's; or None."""
    if maps.pga_std:
        std_ln = sample_bilinear(find_band(maps.pga_std, Measure.DEVIATION, log), lonlat, log)
        _require_range(
            maps.pga_std, std_ln, 3, "a standard deviation of ln PGA lies between 0 and 3"
        )
        return std_ln
    if maps.pga:
        pga = find_band(maps.pga, Measure.PGA, log)
        for band in contents_of(pga).bands:
            if band.text == DEVIATION_BAND:
                return sample_bilinear(replace(pga, band=band.number), lonlat, log)
    return None


def sample_ground(
    maps: HazardMaps, lonlat: np.ndarray, what: str | None, log: Log
) -> tuple[np.ndarray, np.ndarray]:
    """Ground deformation in inches and its probability, each of shape (sites,).

    If `what` is None, the rasters need not cover the sites.
    """
    pgd_in, p_ground = np.full((2, len(lonlat)), np.nan)
    if maps.pgd:
        _check_pgd_label(maps.pgd, maps.pgd_units)
        pgd_in = sample_pixels(maps.pgd, Measure.PGD, lonlat, log)
        pgd_in *= units.INCHES_PER_UNIT[maps.pgd_units]
        require_cover(maps.pgd, pgd_in, what, log)
        _require_range(maps.pgd, pgd_in, np.inf, "ground deformation cannot be negative")
        log.note(f"{maps.pgd.name} is read in {maps.pgd_units.name.lower()}.")
    if maps.pgd_probability:
        if not maps.pgd:
            raise InputError(
                f"{maps.pgd_probability.name} says how likely the ground is to fail, but not how "
                "far it moves. Give a ground deformation (PGD) raster too."
            )
        p_ground = sample_pixels(maps.pgd_probability, Measure.PROBABILITY, lonlat, log)
        if (np.isnan(p_ground) & ~np.isnan(pgd_in)).any():
            require_cover(maps.pgd_probability, p_ground, what, log)
        _require_range(maps.pgd_probability, p_ground, 1, "a probability lies between 0 and 1")
        p_ground = np.nan_to_num(p_ground)
    return pgd_in, p_ground


def sample_pga_g(
    raster: Raster, chosen: PgaUnits, lonlat: np.ndarray, log: Log, wanted: Measure = Measure.PGA
) -> np.ndarray:
    """The larger horizontal component in g, interpolated bilinearly, shape (sites,).

    NaN off the raster. `chosen` is the unit that the user says the raster is in.
    """
    raster = find_band(raster, wanted, log)
    require_shaking_by_name(raster, wanted, bool(chosen), log)
    with open_band(raster) as band:
        pixels, weights = _neighbours(band, lonlat, log)
        values = np.concatenate([band.overview().ravel(), pixels.ravel()])
        values = values[~np.isnan(values)]
        if not values.size:
            raise InputError(f"{raster.name} holds no data. Check the file and its no-data value.")
        settled = units.settle_pga_units(raster.name, values, chosen, _recorded_units(band), log)
        to_larger = factor_to_larger(raster.name, band.tags, log)
    return to_larger * _blend(units.to_g(pixels, settled), weights)


def sample_bilinear(raster: Raster, lonlat: np.ndarray, log: Log) -> np.ndarray:
    """The band's values interpolated at each site, shape (sites,); NaN off the raster."""
    with open_band(raster) as band:
        return _blend(*_neighbours(band, lonlat, log))


def sample_pixels(raster: Raster, wanted: Measure, lonlat: np.ndarray, log: Log) -> np.ndarray:
    """The value of the pixel under each site."""
    with open_band(find_band(raster, wanted, log)) as band:
        return _neighbours(band, lonlat, log)[0][:, 0]


def require_cover(
    raster: Raster, values: np.ndarray, what: str | None, log: Log, may_miss: bool = False
) -> None:
    """Warn of sites whose value is NaN, and raise if all are, unless the map `may_miss` them."""
    if what is None:
        return
    outside = int(np.isnan(values).sum())
    if outside == len(values) and not may_miss:
        raise InputError(
            f"{raster.name} covers none of the {what}. "
            "Check that they are in the same region and that each has the right CRS."
        )
    if outside:
        log.warn(
            f"{outside:,} of {len(values):,} {what} are outside {raster.name} or on its no-data "
            "pixels, and take no damage from it."
        )


def _check_pgd_label(raster: Raster, chosen: PgdUnits) -> None:
    label = tags_of(raster, Measure.PGD).get("units", "").casefold()
    if label in ("probability", "g"):
        raise InputError(f"{raster.name} is labelled '{label}', so it is not ground deformation.")
    if _PGD_LABELS.get(label, chosen) != chosen:
        raise InputError(f"{raster.name} is labelled '{label}'. Set the PGD units to match.")


def _require_range(raster: Raster, values: np.ndarray, most: float, rule: str) -> None:
    wrong = values[(values < 0) | (values > most)]
    if wrong.size:
        raise InputError(
            f"{raster.name} holds {wrong[0]:g}, but {rule}. Check its units and no-data value."
        )


def _recorded_units(band: RasterBand) -> PgaUnits | None:
    tagged = units.units_named_in(band.tags.get("units") or band.tags.get("unit") or "")
    named = units.units_named_in(f"{band.description} {Path(band.raster.path).stem}")
    # A lone "g" in a name proves little, and the range of values says it anyway.
    return tagged or (named if named != PgaUnits.G else None)


def _blend(pixels: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The weighted mean of the pixels that hold data; NaN if the site's own pixel has none."""
    weights = np.where(np.isnan(pixels), 0, weights)
    total = np.where(np.isnan(pixels[:, 0]), np.nan, weights.sum(axis=1))
    return (np.nan_to_num(pixels) * weights).sum(axis=1) / total


def _neighbours(band: RasterBand, lonlat: np.ndarray, log: Log) -> tuple[np.ndarray, np.ndarray]:
    """The four pixels around each site, its own first, and their weights: each (sites, 4)."""
    size = np.array([band.width, band.height])
    position = _pixel_positions(band, lonlat)
    inside = np.flatnonzero(((position > -_EDGE_PIXELS) & (position < size + _EDGE_PIXELS)).all(1))
    own_pixel = np.clip(np.floor(position[inside]), 0, size - 1).astype(int)
    offset = position[inside] - own_pixel - 0.5
    corners = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
    # Past the outline a pixel stands in for its missing neighbour.
    around = np.clip(
        own_pixel[:, None] + corners * np.where(offset < 0, -1, 1)[:, None], 0, size - 1
    )
    pixels, weights = np.full((len(lonlat), 4), np.nan), np.zeros((len(lonlat), 4))
    reach = np.abs(offset)[:, None]
    weights[inside] = np.where(corners, reach, 1 - reach).prod(axis=2)
    pixels[inside] = _read_pixels(band, around, log.check)
    return pixels, weights


def _read_pixels(band: RasterBand, around: np.ndarray, check: Callable[[], None]) -> np.ndarray:
    """Values at the columns and rows in `wrapped_lon`, shape (sites, 4, 2), read tile by tile."""
    values = np.empty(around.shape[:2])
    tile = (around[:, 0] // _TILE_PIXELS) @ np.array([1, band.width])
    order = np.argsort(tile, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1) if len(order) else []:
        check()
        first, last = around[rows].min(axis=(0, 1)), around[rows].max(axis=(0, 1))
        window = band.read(*first.tolist(), *(last - first + 1).tolist())
        local = around[rows] - first
        values[rows] = window[local[..., 1], local[..., 0]]
    return values


def _pixel_positions(band: RasterBand, lonlat: np.ndarray) -> np.ndarray:
    """Each site's column and row, as fractions from the raster's corner, shape (sites, 2)."""
    if not band.crs:
        raise InputError(
            f"{band.raster.name} has no coordinate reference system (CRS). "
            "Set one under Layer Properties > Source, or with 'Assign projection'."
        )
    x, y = geometry.reprojection(geometry.WGS84, band.crs)(lonlat[:, 0], lonlat[:, 1])
    x0, x_column, x_row, y0, y_column, y_row = band.transform
    with np.errstate(invalid="ignore"):
        if geometry.is_geographic(band.crs):
            x = geometry.wrapped_lon(x, x0 + (x_column * band.width + x_row * band.height) / 2)
        to_pixels = np.linalg.inv([[x_column, x_row], [y_column, y_row]])
        return np.column_stack([x - x0, y - y0]) @ to_pixels.T
