"""A made-up coastal region, its grid and an earthquake. None of it is real.

It is drawn in the open Pacific, so that nobody takes it for a place.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2
from scipy.spatial import Voronoi
from shapely.geometry import LineString, Polygon
from shapely.prepared import prep

from ..base import geometry
from ..base.layer import Layer
from ..files.rasters import Grid
from .survey import survey_columns

TITLE = "Made-up Sorrel Coast, magnitude 6.9"
CRS = "EPSG:32609"
_ORIGIN_M = np.array([460_000.0, 4_060_000.0])
_SIZE_KM = (100.0, 76.0)
_PIXEL_KM = 0.5
_TRACTS = 520
_SEED = 7
# Name, x and y in km, people, radius in km.
_TOWNS = (
    ("Port Sorrel", 43, 40, 900_000, 6.5),
    ("Marrow Bay", 23, 61, 260_000, 4.5),
    ("Tern Point", 34, 14, 240_000, 4.5),
    ("Alder Flats", 66, 52, 330_000, 5.5),
    ("Quarry Hill", 70, 20, 170_000, 4.5),
    ("Larch Valley", 86, 38, 80_000, 4.0),
)
_RURAL_PEOPLE = 170_000
_SUFFIXES = ("Central", "North", "East", "South", "West", "Mill", "Park", "Heights", "Ridge",
             "Junction", "Creek", "Works", "Gate", "Cross", "Common", "Fields")  # fmt: skip
_PLANTS = (
    ("Sorrel Harbour", "Gas", 640, (41, 36)),
    ("Larch Dam", "Hydro", 180, (86, 42)),
    ("Tern Sands", "Solar", 40, (40, 10)),
)
_FAULT_KM = ((30, 72), (40, 59), (52, 47))


def hazard_curves() -> pd.DataFrame:
    """Made up, in the shape of a very active coast's."""
    pga_g = np.geomspace(0.01, 2.5, 16)
    rate = 0.2 * (pga_g / 0.02) ** -0.9 / (1 + (pga_g / 0.35) ** 2.6)
    rows = [
        (period_s, float(f"{ratio * level:.3g}"), float(f"{annual_rate:.3g}"), "made up")
        for period_s, ratio in ((0, 1), (0.2, 2.3), (1, 0.9))
        for level, annual_rate in zip(pga_g, rate)
    ]
    return pd.DataFrame(rows, columns=["period_s", "level_g", "annual_rate", "note"])


def _coast_km(y_km: np.ndarray) -> np.ndarray:
    bay = 21 * np.exp(-(((y_km - 39) / 8.5) ** 2))
    ripples = 1.6 * np.sin(y_km / 3.1) + 0.7 * np.sin(y_km / 1.3 + 1) + 0.3 * np.sin(y_km / 0.5)
    return 27 - 0.24 * y_km + bay + ripples


def _to_metres(km: np.ndarray) -> np.ndarray:
    return (_ORIGIN_M + 1000 * np.asarray(km, float)).round(1)


def _layer(name: str, columns: dict[str, object], shapes_km: list[object]) -> Layer:
    shapes = [
        geometry.moved(shape, lambda x, y: tuple(_to_metres(np.column_stack([x, y])).T))
        for shape in shapes_km
    ]
    return Layer.of(name, {**columns, "note": ["made up"] * len(shapes)}, shapes, CRS)


class Region:
    def layers(self) -> dict[str, Layer]:
        substations = self.substations()
        _, names, kv = self._sites
        answers = survey_columns(names, kv)
        return {
            **{name: substations.with_columns(columns) for name, columns in answers.items()},
            "substations": substations,
            "tracts": self.tracts(),
            "plants": self.plants(),
            "lines": self.lines(),
            "facilities": self.facilities(),
        }

    @cached_property
    def _land(self) -> Polygon:
        y_km = np.linspace(2, _SIZE_KM[1] - 2, 260)
        turn = np.linspace(np.pi / 2, -np.pi / 2, 90)[1:-1]
        reach = 1 + 0.035 * np.sin(5 * turn) + 0.02 * np.sin(11 * turn + 2)
        inland = np.column_stack(
            [
                28 + 67 * reach * np.cos(turn) ** 0.5,
                38 + 36 * np.sign(turn) * np.abs(np.sin(turn)) ** 0.8 * np.minimum(reach, 1),
            ]
        )
        return Polygon([*zip(_coast_km(y_km), y_km), *inland]).buffer(0)

    @cached_property
    def _homes_km(self) -> np.ndarray:
        """One point for every hundred people."""
        generator = np.random.default_rng(_SEED)
        towns = [
            generator.normal((x, y), radius, (people // 100, 2))
            for _, x, y, people, radius in _TOWNS
        ]
        homes = np.vstack([*towns, generator.uniform((0, 0), _SIZE_KM, (_RURAL_PEOPLE // 100, 2))])
        land = prep(self._land.buffer(-0.3))
        return generator.permutation(
            homes[[land.contains(home) for home in geometry.points(homes)]]
        )

    def _centres_km(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        centres, nearest = kmeans2(self._homes_km, self._homes_km[:count], iter=6, minit="matrix")
        return centres, 100 * np.bincount(nearest, minlength=count)

    def tracts(self) -> Layer:
        centres, people = self._centres_km(_TRACTS)
        far = 1000 * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
        diagram = Voronoi(np.vstack([centres, far]))
        shapes = [
            Polygon(diagram.vertices[diagram.regions[region]]).convex_hull.intersection(self._land)
            for region in diagram.point_region[:_TRACTS]
        ]
        people = people + np.random.default_rng(_SEED).integers(0, 100, _TRACTS)
        codes = [f"{number:04d}" for number in range(1, _TRACTS + 1)]
        return _layer("Tracts (made up)", {"tract": codes, "population": people}, shapes)

    @cached_property
    def _sites(self) -> tuple[np.ndarray, list[str], list[int]]:
        """The substations' positions in km, shape (sites, 2), their names and their kV."""
        centres, _ = self._centres_km(38)
        towns = np.array([(x, y) for _, x, y, _, _ in _TOWNS])
        distance = np.linalg.norm(centres[:, None] - towns, axis=2)
        names, kv, built = [""] * len(centres), [115] * len(centres), [0] * len(towns)
        for site in np.argsort(distance.min(axis=1)):
            town = distance[site].argmin()
            names[site] = f"{_TOWNS[town][0]} {_SUFFIXES[built[town] % len(_SUFFIXES)]}"
            kv[site] = 230 if built[town] % 5 == 0 else 66 if built[town] == 8 else 115
            built[town] += 1
        bulk = np.array([[57.0, 62.0], [60.0, 27.0]])
        return np.vstack([centres, bulk]), [*names, "Kestrel Pass", "Dry Fork"], [*kv, 500, 500]

    def substations(self) -> Layer:
        sites_km, names, kv = self._sites
        return _layer(
            "Substations (made up)", {"name": names, "voltage_kv": kv}, geometry.points(sites_km)
        )

    def plants(self) -> Layer:
        name, fuel, capacity_mw, near = zip(*_PLANTS)
        sites_km = self._sites[0]
        nearest = np.linalg.norm(sites_km - np.array(near)[:, None], axis=2).argmin(axis=1)
        beside = sites_km[nearest] + (0.6, 0.9)
        return _layer(
            "Plants (made up)",
            {"name": name, "fuel": fuel, "capacity_mw": capacity_mw},
            geometry.points(beside),
        )

    def lines(self) -> Layer:
        """Each substation joins the nearest of a higher voltage and of its own; two ties lead inland."""
        sites_km, _, voltages = self._sites
        kv = np.array(voltages)
        distance = np.linalg.norm(sites_km - sites_km[:, None], axis=2)
        np.fill_diagonal(distance, np.inf)
        pairs = {
            tuple(sorted((site, int(np.where(wanted, distance[site], np.inf).argmin()))))
            for site in range(len(kv))
            for wanted in (kv > kv[site], kv == kv[site])
            if (wanted & np.isfinite(distance[site])).any()
        }
        paths = [LineString(sites_km[list(pair)]) for pair in sorted(pairs)]
        paths += [LineString([sites_km[-2], (80, 82)]), LineString([sites_km[-1], (104, 12)])]
        line_kv = [int(kv[list(pair)].min()) for pair in sorted(pairs)]
        return _layer("Lines (made up)", {"voltage_kv": [*line_kv, 500, 500]}, paths)

    def facilities(self) -> Layer:
        kinds = (("hospital", 72, (1.5, -1)), ("water pumps", 12, (3, 3)))
        rows = [
            (f"{town} {kind}", hours, (x + dx, y + dy))
            for town, x, y, _, _ in _TOWNS
            for kind, hours, (dx, dy) in kinds
        ]
        name, backup_h, places = zip(*rows)
        return _layer(
            "Critical facilities (made up)",
            {"name": name, "backup_h": backup_h},
            geometry.points(np.array(places, float)),
        )

    @cached_property
    def _pixels_km(self) -> tuple[np.ndarray, np.ndarray]:
        x, y = (np.arange(_PIXEL_KM / 2, size, _PIXEL_KM) for size in _SIZE_KM)
        x, y = np.meshgrid(x, y[::-1])
        return x, y

    @cached_property
    def _pga_g(self) -> np.ndarray:
        x, y = self._pixels_km
        fault = LineString(_FAULT_KM)
        trace = np.array(
            [fault.interpolate(along, normalized=True).coords[0] for along in np.linspace(0, 1, 80)]
        )
        distance_km = np.hypot(x[..., None] - trace[:, 0], y[..., None] - trace[:, 1]).min(axis=2)
        soft_shore = 1 + 0.25 * np.exp(-np.abs(x - _coast_km(y)) / 5)
        return 0.52 * soft_shore * (1 + (distance_km / 8.5) ** 2) ** -0.62

    def _grid(self, description: str, values: np.ndarray, units: str) -> Grid:
        west, north = _to_metres(np.array([0, _SIZE_KM[1]])).tolist()
        transform = (west, 1000 * _PIXEL_KM, 0.0, north, 0.0, -1000 * _PIXEL_KM)
        tags = {"units": units, "event": TITLE, "magnitude": "6.9"}
        return Grid({description: values}, transform, CRS, tags)

    def pga(self) -> Grid:
        return self._grid("PGA (made up)", self._pga_g, "g")

    def pgd(self) -> Grid:
        """The filled ground around the bay spreads where it is shaken hard."""
        x, y = self._pixels_km
        fill = np.exp(-(((x - _coast_km(y)) / 3) ** 2) - ((y - 42) / 9) ** 2)
        return self._grid("PGD (made up)", np.maximum(12 * fill * self._pga_g - 0.5, 0), "in")
