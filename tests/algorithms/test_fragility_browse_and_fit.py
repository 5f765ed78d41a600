import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from gridquake.core.base.about import RESOURCES
from support import raster, sites, table
from support.toolbox import Refused, frame, opened, run

EXAMPLE = RESOURCES / "examples" / "fit_made_up_damage.csv"
PHASES = ["p_1phase", "p_2phases", "p_3phases"]


def test_no_class_lists_the_catalogue(tmp_path):
    report = tmp_path / "catalogue.html"
    listed = frame(run("fragilitycurves", REPORT=report, MODES=None)["OUTPUT"])
    assert {"CB72", "S230-3", "E1.1", "HQ-ATB-330"} <= set(listed["class"])
    assert "Westinghouse" in report.read_text(encoding="utf-8")
    found = frame(run("fragilitycurves", SEARCH="cogenel 500", REPORT=None)["OUTPUT"])
    assert found["class"].tolist() == ["CB5"]


def test_classes_are_tabulated_with_their_phases(tmp_path):
    report = tmp_path / "curves.html"
    results = run("fragilitycurves", CLASSES="s230-3, TR2; C2L-high, E1.3, DS3", REPORT=report)
    rows = frame(results["OUTPUT"]).set_index(["class", "pga_g"]).astype(float)
    assert rows.loc[("S230-3", 0.5), PHASES].tolist() == pytest.approx([3 / 8, 3 / 8, 1 / 8])
    # At 0.85 g half have broken porcelain, and a gasket leak alone keeps it in service.
    assert rows.loc[("TR2", 0.85), PHASES].tolist() == pytest.approx([0, 0, 0.5])
    assert rows.loc[("TR2", 0.85), "p_damage"] == pytest.approx(norm.cdf(0.35 / 0.25))
    assert rows.loc["C2L-high", PHASES].isna().all(axis=None)
    assert rows.loc[("E1.3", 1.0), "p_fail"] == pytest.approx(norm.cdf(np.log(2.5 / 2.33) / 0.81))
    modes = frame(results["MODES"]).query("`class` == 'DS3' and pga_g == 0.5")
    assert modes["p_mode"].tolist() == pytest.approx([0.5 - norm.cdf(-1), norm.cdf(-1)])
    assert report.read_text(encoding="utf-8").count("<img") == 6


def test_the_proposed_curves_can_be_chosen():
    rows = frame(run("fragilitycurves", CLASSES="DS3", CURVE_SET=1, REPORT=None)["OUTPUT"])
    assert rows.set_index("pga_g")["p_damage"][0.35] == pytest.approx(0.5)


def test_equipment_takes_its_class_and_shaking_from_fields(project):
    columns = {"Class": ["S230-3", "ds3", "XX", "DS3"], "PGA (%g)": [50, 30, 30, None]}
    results = run("fragilitycurves", INPUT=sites([(0, 0)] * 4, **columns), REPORT=None)
    p_fail = frame(results["OUTPUT"])["p_fail"].tolist()
    assert p_fail == pytest.approx([0.5, norm.cdf(-1), np.nan], nan_ok=True)
    assert frame(results["SKIPPED"])["reason"].tolist() == ["class not in the catalogue: XX"]
    assert len(opened(results["OUTPUT"]).renderer().rootRule().children()) == 7


def test_one_class_and_a_raster(tmp_path):
    pga = raster(tmp_path / "pga.tif", [[0.5]])
    results = run("fragilitycurves", INPUT=sites([(0, 0), (9, 9)]), CLASSES="S230-3", PGA=pga)
    loss = frame(results["OUTPUT"])["loss_ratio"].tolist()
    assert loss == pytest.approx([0.5 * 0.6, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"CLASSES": "CB722"}, "Did you mean CB72"),
        ({"SEARCH": "teapot"}, "No class matches"),
        ({"INPUT": table(pga_g=[0.3]), "CLASSES": "CB72, DS3"}, "exactly one class"),
        ({"INPUT": table(name_=["a"]), "CLASSES": "CB72"}, "PGA raster"),
    ],
)
def test_what_cannot_be_browsed_is_explained(parameters, message):
    with pytest.raises(Refused, match=message):
        run("fragilitycurves", **parameters)


@pytest.mark.parametrize(("fit", "classes"), [(0, 3), (1, 3), (2, 4), (3, 0)])
def test_the_example_database_runs(fit, classes, tmp_path):
    report = tmp_path / "fit.html"
    results = run("fitfragility", INPUT=EXAMPLE, FIT=fit, REPORT=report)
    assert results["CLASSES_FITTED"] == frame(results["OUTPUT"])["class"].nunique() == classes
    known = pd.read_csv(EXAMPLE).dropna()
    assert frame(results["RATES"])["damaged"].sum() == known["damaged"].sum()
    reasons = ["unknown total"] + ["no curve: there are no failures"] * 3 * (fit < 2)
    assert frame(results["SKIPPED"])["reason"].tolist() == reasons
    bands = frame(results["BANDS"]).dropna()
    assert bands["class"].nunique() == classes
    assert bands["p_new"].between(bands["p_low"], bands["p_high"]).all()
    assert report.read_text(encoding="utf-8").count("<img") == 4


@pytest.mark.parametrize("suffix", [".csv", ".gpkg", ".xlsx"])
def test_a_fitted_table_acts_on_the_main_job_like_one_typed_in(suffix, tmp_path, example_inputs):
    saved = tmp_path / f"fitted{suffix}"
    records = table(**{"class": "S230-3"}, pga_g=[0.05, 0.2], damaged=[10, 90], present=100)
    run("fitfragility", INPUT=records, OUTPUT=saved, REPORT=None)
    typed = table(**{"class": ["S230-3"]}, median_g=0.1, beta=np.log(2) / norm.ppf(0.9))
    published, fitted, expected = (
        run("outagescenario", **example_inputs, TABLES=tables, TRIALS=20, REPORT=None)[
            "REPAIR_COST"
        ]
        for tables in (None, [saved], [typed])
    )
    assert fitted == pytest.approx(expected, 1e-4) and fitted > 1.001 * published
