"""A utility's equipment list, and edited parameter tables."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, lognorm, norm

from gridquake.core.options.editable import TABLES
from support import raster, sites, squares, table, tracts
from support.toolbox import Refused, frame, run

SITE = sites([(0.5, 0.5)], kv=115, name="Mill")


@pytest.fixture
def job(tmp_path):
    pga = raster(tmp_path / "pga.tif", 0.5)

    def main_job(**parameters):
        given = {
            "SUBSTATIONS": SITE,
            "CELLS": tracts(squares(0, 0, 1, 1)),
            "PGA": pga,
            "REPORT": None,
        }
        return run("outagescenario", **{**given, **parameters})

    return main_job


def fails(median_g, beta=0.7):
    return lognorm.cdf(0.5, beta, scale=median_g)


def equipment(results):
    return frame(results["EQUIPMENT_RESULTS"]).set_index("kind")


def test_a_custom_curve_changes_cost_and_state_as_calculated(job):
    curve = table(Class=["s115-1"], median_g=["0,25"], beta=[0.4])
    before, after = job(), job(TABLES=[curve], TRIALS=100_000)
    assert after["REPAIR_COST"] - before["REPAIR_COST"] == pytest.approx(
        4e6 * 0.9 * 0.4 * (fails(0.25, 0.4) - fails(0.75))
    )
    sound = 1 - 0.9 * fails(0.25, 0.4) - 0.1 * fails(0.5)
    assert frame(after["SUBSTATION_RESULTS"])["p_ds6"][0] == pytest.approx(
        binom.cdf(1, 10, sound), abs=0.005
    )


def test_an_equipment_list_changes_cost_and_state_as_calculated(job):
    listed = table(
        substation=["MILL", "Mill", "Elsewhere"],
        yard="115 kV",
        kind=["Transformers", None, "bus"],
        count=[4, None, 1],
        sets=[None, 5, None],
        **{"class": ["S115-2", "DS3", None]},
    )
    results = job(EQUIPMENT=listed, TRIALS=100_000)
    rows = equipment(results)
    assert rows.loc[["transformer", "switch", "breaker"], "count"].tolist() == [4, 15, 15]
    assert rows.loc["transformer", "loss_usd"] == pytest.approx(4e6 * 0.4 * 0.6 * 0.5)
    broken = norm.cdf(-1)  # half are at least misaligned at 0.5 g
    assert rows.loc["switch", "loss_usd"] == pytest.approx(
        4e6 * 0.02 * (0.1 * (0.5 - broken) + 0.5 * broken)
    )
    assert frame(results["SUBSTATION_RESULTS"])["p_ds6"][0] == pytest.approx(5 / 16, abs=0.005)
    assert frame(results["SKIPPED"])["reason"].tolist() == ["not a modelled substation"]


def test_a_mode_that_stays_in_service_costs_money_but_is_no_failure(job):
    rows = equipment(job(EQUIPMENT=table(substation=["Mill"], count=[2], **{"class": ["TR2"]})))
    assert rows.loc["transformer", "value_usd"] == pytest.approx(6e6 * 0.4)
    assert rows.loc["transformer", "damaged"] == pytest.approx(2 * norm.cdf(-0.35 / 0.3))
    assert rows.loc["transformer", "loss_usd"] > 2.4e6 * 0.06 * 0.5


def test_the_proposed_curves_can_be_selected(job):
    listed = table(substation=["Mill"], count=[10], **{"class": ["DS3"]})
    assert equipment(job(EQUIPMENT=listed, CURVE_SET=1)).loc["switch", "damaged"] == pytest.approx(
        10 * norm.cdf(1)
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"class": "XX9"}, "row 1, field 'class': 'XX9' is not in the catalogue"),
        ({"class": "DS3", "kind": "breaker"}, "both breaker and switch"),
        ({"kind": "breaker", "yard": 500}, "has no 500 yard"),
        ({"kind": "breaker", "count": 1.5}, "whole number"),
        ({"kind": "transformer", "count": 2}, "three single-phase"),
        ({"kind": "bus", "substation": "Nowhere"}, "names no modelled substation"),
    ],
)
def test_a_bad_equipment_row_is_named(job, row, message):
    with pytest.raises(Refused, match=message):
        job(
            EQUIPMENT=table(
                **{
                    name: [value]
                    for name, value in {"substation": "Mill", "count": 3, **row}.items()
                }
            )
        )


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpkg"])
def test_every_table_exported_and_passed_back_changes_nothing(job, suffix, tmp_path):
    files = [tmp_path / f"{name}.{suffix}" for name in TABLES]
    for number, file in enumerate(files):
        run("exporttable", TABLE=number, OUTPUT=file)
    plain, same = job(), job(TABLES=files)
    assert [same[name] for name in ("REPAIR_COST", "CUSTOMER_HOURS")] == pytest.approx(
        [plain[name] for name in ("REPAIR_COST", "CUSTOMER_HOURS")]
    )


def test_outage_times_edited_in_a_european_spreadsheet(job, tmp_path):
    path = run(
        "exporttable", TABLE=list(TABLES).index("outage_times"), OUTPUT=tmp_path / "times.csv"
    )["OUTPUT"]
    rows = pd.read_csv(path)
    rows.assign(hours=rows["hours"] * 1.5).to_csv(
        path, sep=";", decimal=",", index=False, encoding="utf-16"
    )
    before, after = (
        frame(job(TABLES=tables)["SUBSTATION_RESULTS"])["hours_out"][0] for tables in (None, [path])
    )
    assert after == pytest.approx(1.5 * before)


def test_a_mix_and_a_value_can_be_overridden(job):
    mix = table(
        kind=["transformer"], yard_kv=[115], zone_34=[1], zone_012=[1], **{"class": ["S115-2"]}
    )
    rows = equipment(job(TABLES=[mix, table(kv_class=[115], tr_usd=["2,000,000"])]))
    assert rows.loc["transformer", "loss_usd"] == pytest.approx(20e6 * 0.4 * 0.6 * 0.5)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (
            {"class": ["S115-1", "S115-2"], "median_g": [0.5, -1], "beta": 0.5},
            "row 2, field 'median_g'",
        ),
        ({"class": ["S115-1"], "median_g": [0.5]}, "row 1, field 'beta'"),
        ({"class": ["NEW"], "kind": "breaker", "median_g": 0.5, "beta": 0.5}, "field 'dmg_factor'"),
        ({"state": [9], "hours": [1]}, "'9' is not in the published table"),
        ({"state": [3, 3], "hours": [1, 2]}, "row 2.*listed twice"),
        ({"name": ["people_per_customer"], "value": [0]}, "must be above 0"),
        (
            {"kind": ["breaker"], "yard_kv": 115, "class": "S115-3", "zone_34": 0.5, "zone_012": 1},
            "add up to 0.5",
        ),
        ({"colour": ["red"]}, "not one of the parameter tables"),
    ],
)
def test_a_bad_table_row_is_named(job, columns, message):
    with pytest.raises(Refused, match=message):
        job(TABLES=[table(**columns)])


def test_the_hazus_method(job):
    results = job(METHOD=2, TRIALS=200_000)
    site = frame(results["SUBSTATION_RESULTS"]).iloc[0]
    states = np.array([0.042715, 0.118270, 0.246455, 0.496815, 0.095745, 0])  # pelicun, EP.S.L.A
    assert site[[f"p_ds{n}" for n in range(1, 7)]].tolist() == pytest.approx(states, abs=0.004)
    assert site["loss_usd"] == pytest.approx(10e6 * states[1:5] @ [0.05, 0.11, 0.55, 1], rel=1e-3)
    still_out = states[1:5] @ norm.sf(3, [1, 3, 7, 30], [0.5, 1.5, 3.5, 15])
    assert frame(results["OUTAGE"])["out_72h"][0] == pytest.approx(still_out, abs=0.004)
