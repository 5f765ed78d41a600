"""Expected values are Jaigirdar's (2005, chapter 5), or are worked out here."""

from statistics import NormalDist

import numpy as np
import pytest

from gridquake.core.base.errors import InputError
from gridquake.core.base.layer import Layer
from gridquake.core.base.log import Log
from gridquake.core.base.tables import Tables
from gridquake.core.custom_tables.merging import with_custom_tables
from gridquake.core.fragility.breakers import assess_breaker
from gridquake.core.fragility.catalogue import Catalogue
from gridquake.core.options.tools.breaker_fragility import BreakerFragilityOptions
from gridquake.core.reports.breaker_report import breaker_report
from support import expected, table

PHI = NormalDist().cdf
NO_TERMINAL = {"terminal_horizontal_n": 0, "terminal_vertical_n": 0}
ABB_QUAKE_NM = np.array([2802.265, 19780.465, 60299.651, 134653.739])
ABB_COMBINED_NM = np.array([5011.09, 23914.35, 69130.76, 147816.99])


def assess(class_name="MINE", log=None, constants=None, **more):
    options = BreakerFragilityOptions(class_name=class_name, **(constants or {}), **more)
    return assess_breaker(options, Tables(), log or Log())


def column(**changes):
    values = {"mass_kg": 100, "centre_m": 5, "section_m": 1, "failure_nm": 5500, **changes}
    return Layer.of("column", [values])


def test_reliability_indices_of_table_5_2():
    pga_g = [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8]
    printed = [5.256, 4.551, 3.846, 3.141, 2.435, 1.730, 1.026, -0.385, -1.795, -3.205, -4.615]
    curve = assess(rating_g=0.26).curve
    assert curve.reliability_index(pga_g) == pytest.approx(printed, abs=0.001)
    # The printed probabilities were read from a table of two decimals.
    assert curve.probability([0.3, 0.4, 0.5]) == pytest.approx(
        [0.00734, 0.15151, 0.64803], rel=0.015
    )


@pytest.mark.parametrize(("deviations", "mean_g"), [(3, 0.3 / 0.55), (2, 0.3 / 0.7)])
def test_the_rating_lies_below_the_mean(deviations, mean_g):
    curve = assess(rating_g=0.3, deviations=deviations).curve
    assert curve.probability([0.3, mean_g]) == pytest.approx([PHI(-deviations), 0.5])


def test_the_four_abb_moments():
    sections = assess().curve.sections
    assert [section.moment_nm(0.39) for section in sections] == pytest.approx(
        ABB_COMBINED_NM, abs=0.1
    )
    assert [0.39 * section.quake_nm_per_g for section in sections] == pytest.approx(
        ABB_QUAKE_NM, abs=0.1
    )
    wind_nm = [390.41, 2840.95, 8913.27, 25634.67]
    assert [section.wind_nm / 0.1 for section in sections] == pytest.approx(wind_nm, abs=0.1)


@pytest.mark.parametrize("load_cov", [0, 0.3])
@pytest.mark.parametrize("pga_g", [0.1, 0.39, 0.7, 1.0])
def test_the_abb_sections_are_in_series(pga_g, load_cov):
    moments = ABB_COMBINED_NM + ABB_QUAKE_NM * (pga_g / 0.39 - 1)
    means = np.array([40e3, 45e3, 100e3, 150e3]) / 0.55
    indices = (means - moments) / np.sqrt((0.15 * means) ** 2 + (load_cov * moments) ** 2)
    curve = assess(constants={"load_cov": load_cov}).curve
    assert curve.probability(pga_g) == pytest.approx(1 - np.prod([*map(PHI, indices)]), rel=1e-4)


def test_table_5_4():
    """Every zone limit agrees. The printed chances are rough, and three are well off."""
    rows, off = expected("breaker_zone_limits"), {}
    assert len(rows) == 23
    for row in rows.itertuples():
        breaker = assess(rating_g=row.rating_g)
        top_pct, next_pct = 100 * breaker.zones["p_to"][[row.zone, row.zone + 1]]
        assert breaker.highest_zone == row.zone, row.type
        assert top_pct <= row.top_pct, row.type
        if abs(next_pct - row.next_pct) > 4:
            off[row.type] = round(next_pct)
    assert off == {"DLVF 735KV, BBC": 15, "OR2M 120KV, Delle": 15, "PVH 230KV Montel, PK4": 4}


def test_zones_at_the_extremes():
    assert assess(rating_g=0.01).highest_zone == -1
    assert assess(rating_g=1).highest_zone == 6
    assert assess(rating_g=0.26, constants={"acceptable_probability": 0.01}).highest_zone == 4


def test_a_single_mass_with_its_wind_and_operating_loads_left_out():
    log = Log()
    breaker = assess(log=log, parts=column(failure_nm="5,500"), constants=NO_TERMINAL)
    assert breaker.curve.median == pytest.approx(10_000 / (100 * 4 * 9.81 * 1.97 * 1.3))
    assert [("wind" in warning, "operating" in warning) for warning in log.warnings] == [
        (True, False),
        (False, True),
    ]


def test_a_section_above_the_terminal_carries_none_of_its_load():
    log = Log()
    breaker = assess(log=log, parts=column(), constants={"terminal_height_m": 0.5})
    assert breaker.curve.sections[0].terminal_nm == 0
    assert "terminal is below" in log.warnings[-1]


@pytest.mark.parametrize("options", [{"rating_g": 0.3, "deviations": 2}, {}])
def test_the_curve_table_enters_the_catalogue(options):
    breaker = assess(**options)
    parameters = with_custom_tables(Tables(), [Layer.of("mine", breaker.curve_row)], Log())
    added, pga_g = Catalogue(parameters).classes["MINE"], np.linspace(0, 2, 101)
    assert added.kind == "breaker"
    assert added.failure_probability(pga_g) == pytest.approx(
        breaker.curve.probability(pga_g), abs=0.005
    )
    assert added.loss_ratio(5.0) == pytest.approx(0.6)


def test_a_replaced_class_keeps_its_spelling_and_damage_factor():
    row = assess(" s230-4", rating_g=0.3).curve_row.iloc[0]
    assert (row["class"], row["dmg_factor"]) == ("S230-4", 0.1)
    assert assess(rating_g=0.3, damage_factor=0).curve_row["dmg_factor"][0] == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mass_kg": "heavy"}, "column, row 1, field 'mass_kg'.*not a number"),
        ({"mass_kg": None}, "row 1, field 'mass_kg'.*blank"),
        ({"centre_m": 5000}, "row 1, field 'centre_m'.*from 0 to 50"),
        ({"failure_nm": None}, "row 1, field 'failure_nm'.*needs its strength"),
        ({"failure_nm": 0}, "row 1, field 'failure_nm'.*above 0"),
        ({"section_m": None}, "row 1, field 'section_m'.*needs its section"),
        ({"section_m": 6}, "row 1, field 'section_m'.*below the part's centre"),
        ({"section_m": None, "failure_nm": None}, "no section to check"),
        ({"area_m2": 1}, "no field 'drag'"),
        ({"failure_nm": 5.5, "impact_nm": 100}, "without an earthquake"),
        ({"mass_kg": 0}, "may withstand 100 g"),
    ],
)
def test_bad_parts_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        assess(parts=column(**changes), constants=NO_TERMINAL)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rating_g": 0.3, "parts": column()}, "Clear one"),
        ({"parts": column()}, "terminal's height"),
        ({"parts": table(mass_kg=[])}, "no rows"),
        ({"rating_g": 0.3, "cov": 0.4}, "under 1"),
        ({"rating_g": 5, "cov": 0.33}, "over 100 g"),
        ({"class_name": "S230-1"}, "no breaker"),
        ({"class_name": " "}, "blank"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        assess(**options)


def test_the_report_keeps_names_as_text():
    breaker = assess("<i>$a^$", parts=column(part="<script>"), constants=NO_TERMINAL)
    html = breaker_report(breaker, Log())
    assert "&lt;script&gt;" in html
    assert "<script>" not in html
    assert "<i>" not in html
