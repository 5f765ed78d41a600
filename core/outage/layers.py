"""Results as the layers and tables that users get."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ..inputs import fields
from ..inputs.cells import Cells
from ..inputs.substations import Substations
from ..inputs.times import out_field
from ..layer import Layer
from .restoration import Restoration
from .scenario import Scenario
from .service_areas import Service

# The temporal controller needs a date. This one is plainly not the earthquake's.
TIMELINE_START = datetime(2000, 1, 1)
_TIMELINE_HOURS = (0, 0.25, 4, 8, 12, 16, 24, 36, 48, 72, 96, 168, 336, 504, 720, 2160, 4320)


def outage_layer(
    cells: Cells, pga_g: np.ndarray, restoration: Restoration, times_hours: Sequence[float]
) -> Layer:
    return cells.layer.with_columns(
        {
            "customers": cells.customers,
            "pga_g": pga_g,
            **{out_field(hours): restoration.cell_share_out(hours) for hours in times_hours},
            "hours_out": restoration.cell_mean_hours,
            "t90_h": restoration.cell_hours_until_restored(),
            "circuits": cells.circuits,
            "dist_dmg": restoration.distribution.damaged_share,
        }
    )


def substation_layer(scenario: Scenario) -> Layer:
    substations, hazard = scenario.study.substations, scenario.study.hazard
    chances = scenario.summary.state_chances
    return substations.layer.with_columns(
        {
            "site_id": substations.ids,
            "site_name": fields.names(substations.layer),
            "kv_class": [design.kv_class for design in substations.designs],
            "pga_g": hazard.pga_g,
            "pgd_in": hazard.pgd_in,
            "customers": scenario.restoration.load.customers,
            **{f"p_ds{state}": chance for state, chance in enumerate(chances.T, 1)},
            "ds_median": 1 + (np.cumsum(chances, axis=1) < 0.5).sum(axis=1),
            "hours_out": scenario.summary.durations.mean_hours,
            "cust_hours": scenario.summary.durations.mean_hours
            * scenario.restoration.load.customers,
            "value_usd": scenario.damage.value_usd,
            "loss_usd": scenario.damage.loss_usd,
        }
    )


def area_layer(substations: Substations, cells: Cells, service: Service) -> Layer:
    """Each service area, with the columns of its substation (the first, if several share it)."""
    first = service.area_sites.indices[service.area_sites.indptr[:-1]]
    names = fields.names(substations.layer)
    layer = substations.layer.take(first).with_shapes(service.shapes, cells.layer.crs)
    return layer.with_columns(
        {
            "site_id": substations.ids[first],
            "site_name": [names[site] for site in first],
            "n_sites": np.diff(service.area_sites.indptr),
            "customers": service.cell_areas.T @ cells.customers,
        }
    )


def area_outage_layer(
    areas: Layer, restoration: Restoration, times_hours: Sequence[float]
) -> Layer:
    return areas.with_columns(
        {out_field(hours): restoration.area_share_out(hours) for hours in times_hours}
    )


def curve_layer(restoration: Restoration, band: pd.DataFrame) -> Layer:
    hours = restoration.curve_hours()
    out = np.array([restoration.customers_out(each) for each in hours])
    at_or_before = band.iloc[np.searchsorted(band["hours"], hours, side="right") - 1]
    columns = {
        "hours": hours,
        "cust_out": out,
        "cust_on": np.maximum(restoration.customers.sum() - out, 0),
        "out_p05": at_or_before["out_p05"].to_numpy(float),
        "out_p95": at_or_before["out_p95"].to_numpy(float),
    }
    return Layer.of("Restoration curve", columns)


def timeline_layer(areas: Layer, restoration: Restoration, times_hours: Sequence[float]) -> Layer:
    """Each service area once for each period, with its share out as the period starts."""
    end_hours = restoration.end_hours
    starts = sorted(
        {*times_hours, *(each for each in _TIMELINE_HOURS if each < end_hours), end_hours}
    )
    ends = [*starts[1:], starts[-1] + 24]
    count = len(areas)

    def dates(hours: Sequence[float]) -> pd.Series:
        moments = [TIMELINE_START + timedelta(seconds=round(3600 * each)) for each in hours]
        return pd.Series(moments, dtype=object).repeat(count).reset_index(drop=True)

    share_out = np.concatenate([restoration.area_share_out(hours) for hours in starts])
    customers = np.tile(restoration.area_customers, len(starts))
    columns = {
        "site_id": np.tile(areas.table["site_id"], len(starts)),
        "site_name": np.tile(areas.table["site_name"], len(starts)),
        "hours": np.repeat(np.array(starts, float), count),
        "t_start": dates(starts),
        "t_end": dates(ends),
        "customers": customers,
        "share_out": share_out,
        "cust_out": share_out * customers,
    }
    return Layer.of("Outage timeline", columns, areas.geometry * len(starts), areas.crs)
