"""Jaigirdar's risk indices and control building, against the thesis's own figures."""

import statistics

import numpy as np
import pytest

from gridquake.core.base.errors import InputError
from gridquake.core.base.log import Log
from gridquake.core.base.tables import Tables
from gridquake.core.custom_tables.merging import with_custom_tables
from gridquake.core.options.survey import Subject, SurveyOptions
from gridquake.core.screening.control_building import assess_buildings
from gridquake.core.screening.risk_index import screen
from gridquake.core.screening.risk_sensitivity import analyse_sensitivity
from gridquake.core.screening.risk_survey import read_survey
from support import raster, sites, table

# Table 4.1.
MEANS = {
    "geology": 5.25, "topography": 2.03, "liquefy": 2.77, "equip_age": 6.39, "lateral": 6.40,
    "anchoring": 9.32, "foundation": 2.72, "bracing": 2.13, "wires": 3.43, "bldg_age": 6.17,
    "structure": 7.27, "panels": 7.79, "generator": 1.26, "redundancy": 6.27, "relay_age": 5.71,
}  # fmt: skip
CRITICAL = ("anchoring", "structure", "equip_age", "panels")
# Table 4.5: the risk with the critical parameters at 1, 5 and 10. The zone and importance are not
# printed: they are a pair from tables 3.2 and 3.6 that gives the spread.
TABLE_4_5 = {
    6: (28.82, 43.67, 62.24, 6, 35), 70: (27.32, 39.54, 54.83, 4, 51), 22: (22.24, 35.34, 51.72, 6, 30),
    7: (23.68, 35.04, 49.24, 6, 24), 1: (26.45, 38.06, 52.59, 4, 48), 2: (21.20, 33.43, 48.72, 4, 51),
    72: (25.24, 35.63, 48.62, 4, 35), 8: (27.90, 38.30, 51.29, 4, 35), 23: (20.33, 31.95, 46.47, 4, 48),
    71: (25.51, 37.73, 53.02, 4, 51), 73: (23.81, 35.43, 49.95, 4, 48), 9: (21.07, 32.08, 45.84, 4, 40),
    3: (18.34, 29.96, 44.49, 4, 48), 31: (20.62, 31.98, 46.17, 6, 24), 74: (18.26, 28.65, 41.65, 4, 35),
    46: (19.65, 31.00, 45.20, 6, 24), 24: (23.41, 32.58, 44.05, 4, 30), 10: (18.76, 30.38, 44.91, 4, 48),
}  # fmt: skip
DUVERNAY = {
    "weight_kn": 1262, "height_m": 5.26, "length_m": 12.75, "system": "steel", "v_ratio": 0.1,
    "za": 4, "zv": 2, "f_soil": 1, "sa_02": 0.69, "fa": 1,
    "moment_knm": 42.9, "col_share": 3.13 / 8.26, "storey_m": 4.5,
}  # fmt: skip


def rows(**columns):
    count = max((len(column) for column in columns.values() if isinstance(column, list)), default=1)
    return table(**{k: v if isinstance(v, list) else [v] * count for k, v in columns.items()})


def survey(score=5, **columns):
    return rows(**{**dict.fromkeys(MEANS, score), "hq_zone": 6, "importance": 60, **columns})


def screened(layer, log=None, tables=(), **options):
    log = log or Log()
    parameters = with_custom_tables(Tables(), tables, log)
    return screen(read_survey(layer, SurveyOptions(**options), parameters, log), parameters, log)


def analysed(layer, chosen=None):
    return analyse_sensitivity(screened(layer), 4, chosen, Tables(), Log())


def buildings(log=None, defaults=None, **columns):
    layer = rows(**{**DUVERNAY, **columns})
    return assess_buildings(layer, defaults or {}, Tables(), log or Log()).layer().table


def test_the_mean_scores_of_table_4_1():
    result = analysed(survey(**MEANS))
    assert result.screening.index.mean_score[0] == pytest.approx(5.78, abs=0.005)
    assert tuple(list(MEANS)[position] for position in result.critical) == CRITICAL


def test_the_spreads_of_table_4_5():
    at_1, at_5, at_10, zone, importance = map(list, zip(*TABLE_4_5.values()))
    layer = survey(hq_zone=zone, importance=importance)
    found = analysed(layer, ", ".join(CRITICAL)).site_layer().table
    # Two printed figures, each within 0.01.
    for column, printed in (("risk_c5", at_5), ("risk_c10", at_10)):
        spread = (found[column] - found["risk_c1"]).to_numpy()
        assert spread == pytest.approx(np.subtract(printed, at_1), abs=0.02)


@pytest.mark.parametrize(
    ("subject", "answers", "mean"),
    [
        (
            Subject.BREAKER,
            {"geology": "soft", "kv": 230, "design_yr": 1980, "support": "Flexible or slender",
             "mass": "TOP", "slack": "adequate", "span_m": 12, "importance": 33},
            (4 * 7.5 + 3 * 5 + 8 * 5 + 3 * 10 + 3 * 7.5 + 2 * 1 + 1.5 * 7.5) / 24.5,
        ),
        (
            Subject.BUILDING,
            {"geology": "2,5", "bldg_age": 1970, "structure": "weak frame", "irregular": "plan",
             "roof": 10, "condition": "sound", "importance": 0.8},
            (4 * 2.5 + 5 * 10 + 6 * 7.5 + 1.5 * 5 + 4 * 10 + 1 * 1) / 21.5,
        ),
    ],
)  # fmt: skip
def test_the_breaker_and_building_indices(subject, answers, mean):
    found = screened(rows(**answers, hq_zone=4), subject=subject).layer().table.iloc[0]
    assert found["risk"] == pytest.approx(0.7 * mean * 8.5)
    assert found["n_missing"] == 0
    assert found.filter(regex="^c_").sum() == pytest.approx(100)


@pytest.mark.parametrize(
    ("parameter", "field", "values", "scores"),
    [
        ("equip_age", "equip_year", [1940, 1975, 1976, 1986, 1987, 2020], [10, 10, 5, 5, 1, 1]),
        ("bldg_age", "bldg_age", [1970, "1971", 1985, 1986, 7.5], [10, 5, 5, 1, 7.5]),
        ("relay_age", "Relay Year", [1970, 1971, 1990, 1991], [10, 5, 5, 1]),
        ("lateral", "voltage", [69, 120, 161, "230/66 kV", 315], [1, 5, 5, 7.5, 10]),
        ("lateral", "lateral", ["69 kV", 735, 5], [1, 10, 5]),
        ("anchoring", "anchor_pct", [0, 25, "50 %", "75%", 95, 100], [10, 7.5, 5, 2.5, 2.5, 1]),
        ("liquefy", "spt_n", [10, 25, 40], [10, 5, 2.5]),
    ],
)
def test_plain_values_are_scored(parameter, field, values, scores):
    found = screened(rows(**{field: values})).survey.scores
    assert found[:, list(MEANS).index(parameter)].tolist() == scores


def test_consequence_and_the_limits_of_the_classes():
    importance = [0, 8, 9, 14, 15, 20, 21, 27, 33, 39, 45, 50, 51]
    found = screened(survey(importance=importance)).index.consequence
    assert found.tolist() == [1, 1, 2.5, 2.5, 5, 5, 6.5, 7.5, 8.5, 9, 9.5, 9.5, 10]
    layer = rows(importance=[0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1])
    found = screened(layer, subject=Subject.BUILDING).index.consequence
    assert found.tolist() == [1, 2.5, 2.5, 5, 7.5, 7.5, 8.5, 10, 10]
    found = screened(survey([2, 2.01, 4, 4.01])).layer().table
    assert found["risk_class"].tolist() == ["weak", "moderate", "moderate", "high"]
    assert found["critical"].tolist() == ["no", "no", "no", "yes"]


def test_exposure_from_a_raster_then_a_field_then_the_dialog(tmp_path):
    pga = raster(tmp_path / "rock.tif", [[0.03, 0.16, 0.9]], (0, 0, 3, 1), units="g")
    places = [(0.5, 0.5), (1.5, 0.5), (2.5, 0.5), (9, 9), (9, 9)]
    log = Log()
    found = screened(sites(places, hq_zone=[5, 5, 5, 5, None]), log, pga=pga, hq_zone="zone-2")
    assert found.index.exposure.tolist() == [0.05, 0.7, 1, 0.9, 0.4]
    assert "2 rows are outside rock" in " ".join(log.warnings)


def test_a_missing_answer_is_the_worst_and_is_reported():
    log = Log()
    layer = survey(1, structure=[1, "n/a", 1], hq_zone=[6, 6, None], importance=[60, 60, None])
    found = screened(layer, log).layer().table
    assert found["risk"].tolist() == pytest.approx([10, 10 * (37.5 + 60) / 43.5, 10])
    assert found["risk_min"].tolist() == pytest.approx([10, 10, 0.05])
    assert found["missing"].fillna("").tolist() == ["", "structure", "hq_zone, importance"]
    assert found["settled"].tolist() == ["yes", "no", "yes"]
    assert "2 of 3 rows lack answers (structure: 1;" in log.warnings[0]


def test_scoring_a_result_again_does_not_take_stand_ins_for_answers():
    once = screened(survey(hq_zone=None, importance=None, roof=None, panels=None)).layer()
    assert screened(once).survey.missing() == ["panels, hq_zone, importance"]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"geology": [1, "granite"]}, "row 2, field 'geology': 'granite'.*rock, shallow"),
        ({"geology": 0}, "score from 1 to 10"),
        ({"anchoring": "75%"}, "anchor_pct"),
        ({"equip_age": 75}, "equip_year"),
        ({"equip_year": 75}, "from 1850 to 2100"),
        ({"hq_zone": 7}, "from 0 to 6"),
        ({"importance": 0.8}, "scale for control buildings"),
    ],
)
def test_bad_answers_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        screened(survey(**columns))


def test_weights_scores_and_limits_can_be_edited():
    tables = [
        rows(subject="substation", parameter="geology", weight=10.5),
        rows(parameter="geology", answer="soft", score=9),
        rows(zone=6, exposure=0.5),
        rows(scale="substation", above=55, consequence=8),
        rows(name="weak_risk", value=5),
    ]
    found = screened(survey(1, geology="soft"), tables=tables).layer().table.iloc[0]
    assert found["risk"] == pytest.approx(0.5 * 8 * (10.5 * 9 + 39.5) / 50)
    assert found["risk_class"] == "moderate"


def test_statistics_rest_on_the_answers_given():
    geology = [1, 2.5, 10, 7.5]
    result = analysed(survey(geology=[*geology, None], wires=[1, 5, 1, 10, 1], anchoring=None))
    found = result.statistics.set_index("parameter")
    totals = [4 * score + 2 * wires + 50 + 32.5 * 5 for score, wires in zip(geology, [1, 5, 1, 10])]
    shares = [400 * score / total for score, total in zip(geology, totals)]
    assert found.loc["geology", ["n", "mean", "sd", "share_pct", "corr_vuln"]].tolist() == (
        pytest.approx(
            [
                4,
                5.25,
                statistics.stdev(geology),
                np.mean(shares),
                np.corrcoef(geology, totals)[0, 1],
            ]
        )
    )
    assert found.loc["anchoring", "critical"] == "no"
    assert np.isnan(found.loc["panels", "corr_vuln"])


def test_classes_shift_with_weight_exposure_and_consequence():
    cases = analysed(survey([1, 3, 5], geology=[10, 3, 5])).cases  # risks of 18.3, 30 and 50

    def counts(query):
        return cases.query(query)[["n_weak", "n_moderate", "n_high", "n_changed"]].values.tolist()

    assert counts("varied == 'nothing'") == [[1, 1, 1, 0]]
    assert counts("varied == 'exposure' and value == 0.55") == [[2, 1, 0, 2]]
    assert counts("varied == 'consequence' and value == 2.5") == [[3, 0, 0, 2]]
    assert counts("varied == 'weight' and parameter == 'geology' and value == 10") == [[0, 2, 1, 1]]


def test_duvernay():
    log = Log()
    masonry, steel = buildings(log, system=["masonry", "steel"]).to_dict("records")
    assert masonry["vw_1995"] == pytest.approx(0.378)
    assert masonry["v_1995_kn"] == pytest.approx(477, abs=0.5)
    assert masonry["vw_2005"] == pytest.approx(1.035)
    assert steel["v_1995_kn"] == pytest.approx(238.52, abs=0.005)
    assert steel["v_2005_kn"] == pytest.approx(446.75, abs=0.25)  # it rounds V / W to 0.354
    assert steel["t_2005_s"] == pytest.approx(0.17, abs=0.005)
    assert steel["beta_1995"] == pytest.approx(0.33, abs=0.01)
    assert steel["pf_1995"] == pytest.approx(0.37, abs=0.005)
    assert steel["pf_2005"] == pytest.approx(0.82, abs=0.005)  # the thesis prints 0.90
    assert not log.warnings


def test_a_taller_building_follows_the_spectrum():
    log = Log()
    found = buildings(log, system="masonry", height_m=16, length_m=16, sa_05=[0.34, None], fv=1)
    assert found["vw_2005"].tolist() == pytest.approx([1.5 * (0.69 - 0.35 * 2 / 3), 1.035])
    assert found["vw_1995"][1] == pytest.approx(0.09 * (4.2 - 0.44 * (4.2 - 1.5 * 2**0.5)))
    assert ["not checked" in log.warnings[0], "upper limit" in log.warnings[1]] == [True, True]
    assert buildings(system="masonry", za=None, s_1995=3)["vw_1995"][1] == pytest.approx(0.27)


def test_buildings_that_lack_inputs_are_reported():
    log = Log()
    found = buildings(
        log, {"sa_02": 0.69}, sa_02=None, weight_kn=[1262, 1262, None], v_ratio=[None, 0.1, 0.1],
        moment_knm=[42.9, None, 42.9],
    )  # fmt: skip
    assert found["missing"].tolist() == ["v_ratio", "resist_kn"]
    assert found["p_fail"].tolist() == pytest.approx([0.82, np.nan], abs=0.005, nan_ok=True)
    assert log.skipped[0][1] == ["inputs are missing: weight_kn"]
    with pytest.raises(InputError, match="row 1, field 'system': 'timber'"):
        buildings(system="timber")
    with pytest.raises(InputError, match="v_ratio for 1995, and sa_02 for 2005"):
        buildings(v_ratio=None, sa_02=None)
