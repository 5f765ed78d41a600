"""Median PGA by Boore, Stewart, Seyhan and Atkinson (2014)."""

from __future__ import annotations

import numpy as np

from ..base.tables import Tables
from ..options.tools.scenario_shaking import Mechanism


class Bssa14:
    """The global model, without the regional and basin terms. Coefficients keep their own names."""

    def __init__(self, tables: Tables) -> None:
        table = tables.table("bssa14")
        self._c: dict[str, float] = dict(zip(table["name"], table["value"].astype(float).tolist()))
        self.max_rjb_km = self._c["max_rjb_km"]
        self.vs30_range_m_s = (self._c["min_vs30_m_s"], self._c["max_vs30_m_s"])

    def magnitude_range(self, mechanism: Mechanism) -> tuple[float, float]:
        """The least and greatest magnitudes for which the model holds."""
        most = "max_magnitude_normal" if mechanism == Mechanism.NORMAL else "max_magnitude"
        return self._c["min_magnitude"], self._c[most]

    def median_pga_g(
        self, magnitude: float, mechanism: Mechanism, rjb_km: np.ndarray, vs30_m_s: np.ndarray
    ) -> np.ndarray:
        """Median RotD50 PGA in g, from the source, path and site terms, shape (sites,).

        `rjb_km` is the Joyner-Boore distance: to the ground above the rupture.
        """
        rock_g = np.exp(self._source(magnitude, mechanism) + self._path(magnitude, rjb_km))
        return rock_g * np.exp(self._site(vs30_m_s, rock_g))

    def _source(self, magnitude: float, mechanism: Mechanism) -> float:
        c = self._c
        over = magnitude - c["Mh"]
        scaling = c["e4"] * over + c["e5"] * over**2 if over <= 0 else c["e6"] * over
        return c[f"e{mechanism.value}"] + scaling

    def _path(self, magnitude: float, rjb_km: np.ndarray) -> np.ndarray:
        c = self._c
        r_km = np.hypot(rjb_km, c["h"])
        spreading = (c["c1"] + c["c2"] * (magnitude - c["Mref"])) * np.log(r_km / c["Rref"])
        return spreading + (c["c3"] + c["Dc3"]) * (r_km - c["Rref"])

    def _site(self, vs30_m_s: np.ndarray, rock_g: np.ndarray) -> np.ndarray:
        c = self._c
        linear = c["c"] * np.log(np.minimum(vs30_m_s, c["Vc"]) / c["Vref"])
        f2 = c["f4"] * (
            np.exp(c["f5"] * (np.minimum(vs30_m_s, c["Vref"]) - c["Vnl"]))
            - np.exp(c["f5"] * (c["Vref"] - c["Vnl"]))
        )
        return linear + c["f1"] + f2 * np.log((rock_g + c["f3"]) / c["f3"])
