"""The shaking that flexible equipment feels."""

from __future__ import annotations

import numpy as np

from ..base.tables import Tables
from .sampling import SiteHazard


def spectral_demand_g(frequency_hz: float, hazard: SiteHazard, tables: Tables) -> np.ndarray:
    """The acceleration in g on equipment of this natural frequency, shape (sites,).

    Rigid equipment feels the PGA. The rest feels the mapped spectral acceleration, or else the PGA
    times a ratio that falls log-log from its plateau to 1 at the rigid frequency.
    """
    constant, pga_g = tables.constant, np.nan_to_num(hazard.pga_g)
    if frequency_hz >= constant("rigid_hz"):
        return pga_g
    corners_hz = [constant("spectral_plateau_hz"), constant("rigid_hz")]
    ln_ratios = [np.log(constant("spectral_plateau_ratio")), 0]
    ratio = np.exp(np.interp(np.log(frequency_hz), np.log(corners_hz), ln_ratios))
    sa_g = ratio * pga_g
    return sa_g if hazard.sa_g is None else np.where(np.isnan(hazard.sa_g), sa_g, hazard.sa_g)
