from pathlib import Path

import pytest

from support.toolbox import Recorder, Refused, frame, run


def test_a_rating(tmp_path):
    feedback = Recorder()
    results = run(
        "breakerfragility",
        feedback,
        RATING=0.26,
        DESIGN_PGA=0.3,
        WIND_SPEED=0,
        REPORT=tmp_path / "report.html",
    )
    assert results["MEDIAN_PGA"] == pytest.approx(0.26 / 0.55)
    assert results["FAILURE_PROBABILITY"] == pytest.approx(0.00743, abs=1e-5)
    assert results["HIGHEST_ZONE"] == 5
    assert frame(results["ZONES"])["adequate"].tolist() == ["yes"] * 6 + ["no"]
    assert frame(results["PARTS"]).empty
    assert "Zone 5" in Path(results["REPORT"]).read_text(encoding="utf-8")
    assert any("takes no loads" in warning for warning in feedback.warnings)


@pytest.mark.parametrize("suffix", ["csv", "gpkg", "xlsx"])
def test_the_example_parts_can_be_passed_back(tmp_path, suffix):
    feedback, parts = Recorder(), tmp_path / f"parts.{suffix}"
    run("breakerfragility", feedback, PARTS=parts)
    assert any("this is the example" in warning for warning in feedback.warnings)
    results = run("breakerfragility", INPUT=parts, TERMINAL_HEIGHT=10.7)
    moments_nm = frame(results["PARTS"])["moment_nm"].dropna().tolist()
    assert moments_nm == pytest.approx([5011, 23914, 69131, 147817], abs=0.5)
    with pytest.raises(Refused, match="terminal's height"):
        run("breakerfragility", INPUT=parts)


def test_the_curve_reaches_the_main_job(tmp_path, example_inputs):
    costs = []
    for rating_g in (0.02, 5):
        curve = tmp_path / f"rated_{len(costs)}.csv"
        run("breakerfragility", RATING=rating_g, CLASS="S230-5", OUTPUT=curve)
        results = run("outagescenario", **example_inputs, TABLES=[curve], TRIALS=200, REPORT=None)
        costs.append(results["REPAIR_COST"])
    assert costs[0] > 1.05 * costs[1]
