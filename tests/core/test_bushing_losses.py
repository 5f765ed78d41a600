from math import exp, log, sqrt
from statistics import NormalDist

import numpy as np
import pytest

from gridquake.core.base.errors import CancelledError, InputError
from gridquake.core.base.log import Log
from gridquake.core.base.tables import Tables
from gridquake.core.hazard.curves import HazardCurve
from gridquake.core.mitigation.bushing_fleet import read_fleet, thesis_fleet
from gridquake.core.mitigation.bushing_study import assess_bushings, curve_layer, transformer_layer
from gridquake.core.mitigation.bushings import BushingModel, LossTrials, Transformer, standard_error
from gridquake.core.options.tools.bushing_retrofit import BushingRetrofitOptions
from support import sites

# Brennan's tables 3.2 to 3.4.
MEDIANS_G, COSTS, HOURS = (
    (0.1, 0.5, 1.0, 1.5),
    np.array([0.05, 0.4, 0.7, 1]),
    np.array([24, 72, 168, 720]),
)
ONE_OF_EACH_USD = 2.7 + 886 + 3253
MODEL = BushingModel(Tables())


def transformer(cut=0.3481, value_usd=1e7, usd_per_h=ONE_OF_EACH_USD):
    return Transformer("packard_230", "far_field", cut, 2.0, value_usd, usd_per_h)


def exactly(exceeded):
    return np.array(exceeded) - [*exceeded[1:], 0]


def chances(sa_g):
    return exactly([NormalDist().cdf(log(sa_g / median) / 0.4) for median in MEDIANS_G])


def fleet_of(log=None, options=None, **columns):
    count = max(len(column) if isinstance(column, list) else 1 for column in columns.values())
    layer = sites([(0.01 * row, 0) for row in range(count)], **columns)
    return read_fleet(layer, options or BushingRetrofitOptions(), Tables(), log or Log())


@pytest.mark.parametrize(("cut", "collapse_cut"), [(0.3481, 0.35), (0.4631, 0.57), (0.5597, 0.76)])
def test_stiffeners_cut_collapse_at_the_highest_level(cut, collapse_cut):
    old, new = MODEL.chances(transformer(cut), 2.5)[:, -1]
    assert 1 - new / old == pytest.approx(collapse_cut, abs=0.005)


def test_the_four_parts_of_the_mean_loss():
    parts = MODEL.parts_usd(transformer(), MODEL.chances(transformer(), 1.2))
    for found, sa_g in zip(parts, (1.2, 1.2 * (1 - 0.3481))):
        direct, down = chances(sa_g) * COSTS * 1e7, chances(sa_g) * HOURS * ONE_OF_EACH_USD
        assert found == pytest.approx([direct[:3].sum(), direct[3], down[:3].sum(), down[3]])


@pytest.mark.parametrize("sa_g", [0.1, 0.7, 2.5])
def test_monte_carlo_has_the_analytic_mean_and_deviation(sa_g):
    losses = LossTrials(MODEL, 200_000, 7).losses_usd(transformer(usd_per_h=2e4), sa_g)
    direct, down = COSTS * 1e7, HOURS * 2e4
    for drawn, felt_g in zip(losses, (sa_g, sa_g * (1 - 0.3481))):
        mean = chances(felt_g) @ (direct + down)
        square = chances(felt_g) @ ((direct + down) ** 2 + (0.3 * direct) ** 2 + (0.5 * down) ** 2)
        error = sqrt((square - mean**2) / 200_000)
        assert drawn.mean() == pytest.approx(mean, abs=4 * error)
        assert standard_error(drawn) == pytest.approx(error, rel=0.02)


def test_the_seed_fixes_the_trials():
    first, again, other = (
        LossTrials(MODEL, 50, seed).losses_usd(transformer(), 1) for seed in (1, 1, 2)
    )
    assert (first == again).all() and (first != other).any()


@pytest.mark.parametrize("slope", [1.5, 3.0])
def test_annual_loss_matches_the_closed_form_for_a_power_law(slope):
    levels = np.geomspace(0.003, 30, 15)
    rates = MODEL.annual_rates(transformer(), HazardCurve(levels, 1e-4 * levels**-slope))
    for found, scale in zip(MODEL.parts_usd(transformer(), rates).sum(-1), (1, 1 - 0.3481)):
        exceeded = [
            1e-4 * (median / scale) ** -slope * exp((slope * 0.4) ** 2 / 2) for median in MEDIANS_G
        ]
        assert found == pytest.approx(
            exactly(exceeded) @ (COSTS * 1e7 + HOURS * ONE_OF_EACH_USD), rel=1e-3
        )


def test_a_curve_that_starts_high_is_reported_and_its_last_rate_counts():
    log, fleet = Log(), thesis_fleet(BushingRetrofitOptions(), Tables(), Log())
    curves = [HazardCurve(np.array([1.0, 1.5]), np.array([1e-3, 1e-3]))] * 12
    study = assess_bushings(fleet, curves, MODEL, LossTrials(MODEL, 10, 1), 2.5, log)
    assert study.annual_rates[0, 0] == pytest.approx(1e-3 * chances(1.5))
    assert "starts lower" in log.warnings[0]


def test_the_cuts_come_from_either_table_or_the_user():
    def cuts(**options):
        fleet = thesis_fleet(
            BushingRetrofitOptions(model="westinghouse-525", **options), Tables(), Log()
        )
        return [unit.cut_frac for unit in fleet.transformers]

    assert cuts() == [0.5162, 0.5282, 0.5597]
    assert cuts(cut_table="demand-ratios", motion_set="far_field") == pytest.approx(
        [1 - 1.810 / 2.097]
    )
    assert cuts(cut_frac=0) == [0, 0, 0]


def test_downtime_is_priced_by_sector():
    fleet = fleet_of(customers=["1,000", 50], commercial=[10, None], industrial=[2, None])
    assert [unit.usd_per_h for unit in fleet.transformers] == pytest.approx(
        [988 * 2.7 + 8860 + 6506, 135]
    )


def test_a_row_takes_its_own_values_or_those_of_its_voltage():
    log = Log()
    fleet = fleet_of(
        log, customers=1, kv=[115, 500, 525, None], tr_model=[None, None, "", "Siemens 230 kV"],
        tr_cut=[None, 0.1, None, None], tr_usd=[3e6, None, None, None],
    )  # fmt: skip
    assert [(unit.model, unit.cut_frac, unit.value_usd) for unit in fleet.transformers] == [
        ("packard_230", 0.3481, 3e6),
        ("siemens_500", 0.1, 12.5e6),
        ("westinghouse_525", 0.5162, 12.5e6),
        ("siemens_230", 0.3771, 1e7),
    ]
    assert "1 transformers are of a voltage" in log.warnings[0]
    assert "priced as residential" in log.warnings[1]


def test_unusable_rows_are_left_out_with_a_reason():
    log = Log()
    fleet = fleet_of(
        log, kv=[66, None, 230, 230, 230], customers=[1, 1, None, 1, 7], switching=[0, 0, 0, 1, 0]
    )
    assert fleet.lonlat.tolist() == [[0.04, 0]]
    assert fleet.transformers[0].usd_per_h == pytest.approx(18.9)
    assert log.skipped[0][1] == [
        "below 100 kV: 66 kV",
        "unknown voltage",
        "no count of customers",
        "a switching station has no transformer",
    ]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"people": 1}, "no field for the number of customers"),
        ({"customers": -1}, "row 1, field 'customers'"),
        ({"customers": 5, "commercial": 6}, "less than its commercial"),
        ({"customers": 5, "tr_cut": 35}, "field 'tr_cut': 35 must be from 0 to 1"),
        ({"customers": 5, "tr_model": "ABB"}, "'ABB' is not one of: packard_230"),
        ({"customers": 5, "kv": 12}, "no usable transformer"),
    ],
)
def test_bad_rows_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        fleet_of(**columns)


def test_limit_states_must_rise():
    states = Tables().table("bushing_states").assign(limit_frac=[0.05, 0.6, 0.5, 0.75])
    with pytest.raises(InputError, match="limit_frac"):
        BushingModel(Tables({"bushing_states": states}))


def test_transformers_of_one_kind_share_a_curve_at_their_mean_price():
    study = assess_bushings(
        fleet_of(customers=[1000, 3000]), None, MODEL, LossTrials(MODEL, 10, 1), 1, Log()
    )
    row = curve_layer(study, Log()).table.query("condition == 'installed' and sa_g == 1").squeeze()
    assert row["count"] == 2
    assert row["loss_usd"] == pytest.approx(chances(1) @ (COSTS * 1e7 + HOURS * 5400))


def test_cancelling_stops_the_trials():
    study = assess_bushings(fleet_of(customers=1), None, MODEL, LossTrials(MODEL, 10, 1), 1, Log())
    log = Log()
    log.is_cancelled = lambda: True
    for make in (transformer_layer, curve_layer):
        with pytest.raises(CancelledError):
            make(study, log)
