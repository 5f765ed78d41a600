import numpy as np
import pytest

from gridquake.core.assets.voltage import highest_kv, voltages_kv
from gridquake.core.base.errors import InputError
from gridquake.core.base.log import Log
from gridquake.core.columns.numbers import numbers
from gridquake.core.location.coordinates import parse_angle, split_pair
from gridquake.core.location.gazetteer import zip_key
from gridquake.core.options.times import parse_hours
from support import table

VOLTAGES = {
    230: 230, "230 kV": 230, "230KV": 230, "66/12 kV": 66, "2.4/12 kV": 12, "345000;115000": 345,
    "220kV to 287kV": 287, "33kV to 92Kv": 92, "230,0": 230, "34,5": 34.5, "ESSL": 115, "essm": 230,
    "ESSH": 500, "500 kV DC": 500, "230,000": 230, "230.000": 230, "230 000 V": 230, "34,500": 34.5,
    "230,115": 230, "115, 230": 230, "230,500": 500, "100-161": 161, "UNDER 100": 99, "2.3E+05": 230,
    "480 V": 0.48,
    "20000;400": 20, "12,470": 12.47, "4,160": 4.16, "66,220": 220,
    "\u00a0230 ": 230, "12,47": 12.47, 230000.0: 230, "230,00": 230,
}  # fmt: skip


@pytest.mark.parametrize("typed", VOLTAGES)
def test_voltages(typed):
    assert highest_kv(typed) == pytest.approx(VOLTAGES[typed])


@pytest.mark.parametrize(
    "typed", [None, "", " ", -999999, "-999999", np.nan, 0, "NOT AVAILABLE", "n/a"]
)
def test_unknown_voltages(typed):
    assert np.isnan(highest_kv(typed))


@pytest.mark.parametrize("typed", ["high", "300 MVA", "Bank 230", "9999999999", "1.2.3"])
def test_what_is_no_voltage(typed):
    with pytest.raises(ValueError):
        highest_kv(typed)


ANGLES = {
    "34.25": 34.25,
    "-118,5": -118.5,
    "\u2212118.5": -118.5,
    "34°15'30\"N": 34.258333,
    "34 15 30 S": -34.258333,
    "W 118 30.6": -118.51,
    "118.5W": -118.5,
    "118º30′W": -118.5,
    "34:15:30": 34.258333,
    "34-15-30N": 34.258333,
    "34d15m30s": 34.258333,
    "34d15m30sS": -34.258333,
    "-0°30'": -0.5,
    "118.5-": -118.5,
    "(118.5)": -118.5,
    "341530N": 34.258333,
    "118.5 West": -118.5,
    "34° 15’ 30,0” N": 34.258333,
    "-118.5°": -118.5,
    "3.425E+01": 34.25,
    "-118.5 W": -118.5,
}


@pytest.mark.parametrize("typed", ANGLES)
def test_angles(typed):
    assert parse_angle(typed).degrees == pytest.approx(ANGLES[typed])


@pytest.mark.parametrize(
    "typed", ["34 75", "34.5 30", "-34N", "about 34", "3425000", "34.1.2", "N"]
)
def test_what_is_no_angle(typed):
    with pytest.raises(ValueError):
        parse_angle(typed)


@pytest.mark.parametrize(
    "typed", ["34.5, -118.5", "(34.5,-118.5)", "34,5; -118,5", "34°30'N 118°30'W", "N34 30 W118 30"]
)
def test_pairs(typed):
    assert [parse_angle(angle).degrees for angle in split_pair(typed)] == [34.5, -118.5]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234", "12"], [1234, 12]),
        (["1.234.567", "1.234"], [1234567, 1234]),
        (["1,5", "1,234"], [1.5, 1.234]),
        (["1 234", "1'234", "$1,234.50", " 7 ", "'12", 3], [1234, 1234, 1234.5, 7, 12, 3]),
        (["n/a", None, "", "1e3"], [np.nan, np.nan, np.nan, 1000]),
    ],
)
def test_counts_stored_as_text(cells, values):
    assert numbers(table(n=cells), "n", counts=True) == pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize(
    ("cell", "message"), [("1.234", "could be 1.234 or 1234"), ("many", "not a number")]
)
def test_an_unclear_count_names_its_row(cell, message):
    with pytest.raises(InputError, match=f"row 2, field 'n'.*{message}"):
        numbers(table(n=["5", cell]), "n", counts=True)


def test_zip_codes_get_their_zeros_back():
    assert {zip_key(code) for code in ("02134", "2134", "02134-1001", "021341001", '="02134"')} == {
        "02134"
    }


def test_hours():
    assert parse_hours("24, 4h,4") == (0, 4, 24)
    assert parse_hours("0,5; 12") == (0, 0.5, 12)


def test_a_small_number_in_a_column_of_volts_is_volts():
    assert voltages_kv(table(voltage=["115000", "230000;115000", "750"]), None, Log())[
        0
    ].tolist() == [115, 230, 0.75]
