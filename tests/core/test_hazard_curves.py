import json

import numpy as np
import pytest

from gridquake.core.base.errors import InputError
from gridquake.core.base.log import Log
from gridquake.core.hazard.curve_files import read_hazard_file
from gridquake.core.hazard.curves import PGA, HazardCurve, HazardSite, curve_at_period, curves_at
from gridquake.core.hazard.long_term import LongTermHazard, listed_scenarios, site_curves
from support import table

LEVELS, RATES = [0.1, 0.4], [0.01, 0.002]
POES = [1 - np.exp(-50 * rate) for rate in RATES]
LAYOUTS = {
    "rates.csv": "PGA (g),Annual rate\n0.4,0.002\n0.1,0.01\n",
    "periods.csv": "pga_g;return period\n0,1;100\n0,4;500\n",
    "percent.csv": "PGA (%g),rate\n10,0.01\n40,0.002\n",
    "poe.csv": f"pga,poe_50yr\n0.1,{POES[0]}\n0.4,{POES[1]}\n",
    "oq.csv": f"#,,,,\"investigation_time=50.0, imt='PGA'\"\n"
    f"lon,lat,depth,poe-0.1,poe-0.4\n1,2,0,{POES[0]},{POES[1]}\n",
    "usgs_pga.csv": "name,lon,lat,0.1,0.4\nTown,1,2,0.01,0.002\n",
    "usgs_grid_pga.csv": "lon,lat,0.1,0.4\n1,2,0.01,0.002\n1.1,2,0.01,0.001\n",
    "nshm.json": json.dumps(
        {"Peak Ground Acceleration": {"xs": np.log(LEVELS).tolist(), "ys": RATES}}
    ),
}


def read(path, period_s=PGA):
    return curve_at_period(read_hazard_file(path, period_s, None, Log())[0], period_s, path.name)


@pytest.mark.parametrize("name", LAYOUTS)
def test_one_curve_in_every_layout(name, tmp_path):
    (tmp_path / name).write_text(LAYOUTS[name])
    curve = read(tmp_path / name)
    assert [*curve.level_g, *curve.rate] == pytest.approx(LEVELS + RATES)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (
            LAYOUTS["oq.csv"].replace("PGA", "SA(1.0)"),
            "spectral acceleration at 1 s, but PGA is needed",
        ),
        (LAYOUTS["oq.csv"].replace("PGA", "PGV"), "not hazard for PGA"),
        ("sa_g,rate\n0.1,0.01\n0.4,0.002", "not hazard for PGA"),
        ("pga,poe\n0.1,0.4\n0.4,0.1", "over how many years"),
        ("pga,rate\n0.1,0.001\n0.4,0.002", "exceeded more often"),
        ("pga,rate\n0.1,0.001", "at least two levels"),
        ('{"response": [', "cut short"),
    ],
)
def test_what_is_refused(contents, message, tmp_path):
    (tmp_path / "a.csv").write_text(contents)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a.csv")


def test_periods_are_interpolated_in_logarithms():
    site = HazardSite(
        {
            0.2: HazardCurve(np.array([0.4, 1.6]), np.array(RATES)),
            0.8: HazardCurve(np.array(LEVELS), np.array(RATES)),
        }
    )
    assert curve_at_period(site, 0.4, "a").level_g == pytest.approx([0.2, 0.8])


def test_each_site_takes_the_nearest_curve_if_any_is_near():
    curves = [HazardCurve(np.array(LEVELS), np.array(RATES) * factor) for factor in (1, 2)]
    sites = [HazardSite({PGA: curve}, (lon, 0)) for lon, curve in enumerate(curves)]
    assert curves_at(sites, np.array([[0.6, 0], [0.4, 0]]), PGA, "a", Log()) == curves[::-1]
    with pytest.raises(InputError, match="no curve within 100 km"):
        curves_at(sites, np.array([[50.0, 0]]), PGA, "a", Log())


def test_every_real_file(data):
    files = [
        path
        for pattern in ("nshm*", "usgs_hazard*", "oq_hazard*")
        for path in (data / "formats").glob(pattern)
    ]
    assert len(files) == 10
    first_rates = {path.name: read(path).rate[0] for path in files}
    assert first_rates["oq_hazard_curve-mean-PGA_50yr_bayarea.csv"] == pytest.approx(
        -np.log(1 - 9.537097e-02) / 50
    )
    assert first_rates["nshmp_haz_example_grid_pga_total.csv"] == 2.85279327e-03
    assert (
        0.35
        < np.interp(
            -1 / 475,
            -(curve := read(data / "formats" / "nshm-conus-2018-LOS_ANGELES_CA.json")).rate,
            curve.level_g,
        )
        < 0.55
    )
    with pytest.raises(InputError):
        read(data / "formats" / "oq_new_gmf-data.csv")


SEATTLE = {"longitude": -122.3, "latitude": 47.6}


def usgs_answer(path, **more):
    """Made up, in the layout of the USGS's newer service."""
    total = {"component": "Total", "values": {"xs": [0.1, 1], "ys": [1e-2, 1e-4]}}
    response = {"hazardCurves": [{"imt": {"value": "PGA"}, "data": [total]}]}
    path.write_text(json.dumps({"status": "success", "response": response, **more}))
    return LongTermHazard(curve_file=path)


@pytest.mark.parametrize(
    "place",
    [
        {"request": {**SEATTLE, "vs30": 760}},
        {"request": {"site": {"location": SEATTLE}}},
        {"url": "/ws/nshmp/conus-2018/dynamic/hazard/-122.3/47.6/760"},
        {"url": "/hazard?latitude=47.6&longitude=-122.3&vs30=760"},
    ],
)
def test_a_curve_for_seattle_is_not_used_in_miami(place, tmp_path):
    hazard = usgs_answer(tmp_path / "a.json", **place)
    assert site_curves(hazard, np.array([[-122.2, 47.5]]), Log())[0].rate.tolist() == [1e-2, 1e-4]
    with pytest.raises(InputError, match="no curve within 100 km"):
        site_curves(hazard, np.array([[-80.2, 25.8]]), Log())


def test_a_usgs_curve_without_a_place_gets_a_warning(tmp_path):
    log = Log()
    site_curves(usgs_answer(tmp_path / "a.json"), np.array([[-80.2, 25.8]]), log)
    assert "does not say where" in log.warnings[0]


def test_rates_may_be_fractions(tmp_path):
    (tmp_path / "a.tif").touch()
    rates = table(file="a.tif", rate=["1/475", "1 in 2,475", "0.01", 0.5])
    assert [scenario.annual_rate for scenario in listed_scenarios(rates, tmp_path)] == [
        1 / 475,
        1 / 2475,
        0.01,
        0.5,
    ]


@pytest.mark.parametrize(
    "text",
    [
        "# investigation_time=50.0\nlon,lat,0.1,1\n-122.3,47.6,0.39346934,0.00498752\n",
        "# Latitude: 47.6, Longitude: -122.3\npga,Annual Frequency of Exceedence\n0.1,0.01\n1,0.0001\n",
        "WKT,pga,Periodo de retorno\nPOINT (-122.3 47.6),0.1,100\nPOINT (-122.3 47.6),1,10000\n",
        "x,y,pga,rate,units\n-122.3,47.6,0.980665,0.01,m/s2\n-122.3,47.6,9.80665,0.0001,m/s2\n",
        "x,y,imt,iml,rate\n-122.3,47.6,SA(1.0),0.1,0.5\n-122.3,47.6,SA(1.0),1,0.2\n"
        "-122.3,47.6,PGA,0.1,0.01\n-122.3,47.6,PGA,1,0.0001\n",
    ],
)
def test_one_curve_for_seattle_in_several_tables(text, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    hazard = LongTermHazard(curve_file=tmp_path / "a.csv")
    (curve,) = site_curves(hazard, np.array([[-122.2, 47.5]]), Log())
    assert [*curve.level_g, *curve.rate] == pytest.approx([0.1, 1, 1e-2, 1e-4])
    with pytest.raises(InputError, match="no curve within 100 km"):
        site_curves(hazard, np.array([[-80.2, 25.8]]), Log())


def test_a_return_period_is_no_annual_rate(tmp_path):
    (tmp_path / "a.tif").touch()
    with pytest.raises(InputError, match="1/475"):
        listed_scenarios(table(file="a.tif", rate=[475]), tmp_path)
