import csv
import resource
import shutil
import sqlite3

import pytest
from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionContextUtils
from qgis.PyQt.QtCore import Qt

from support import raster, sites, squares, tracts
from support.toolbox import Recorder, Refused, frame, opened, run

NAMES = [
    "=1+1",
    "+cmd|' /C calc'!A0",
    "-2+3",
    "@SUM(A1)",
    '<img src=x onerror="a()">',
    'O\'Neil "x" [% 1+1 %] $^$',
]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv", "geojson"])
def test_a_full_disk_leaves_the_earlier_results(suffix, example_inputs, tmp_path):
    files = {
        "CURVE": tmp_path / "curve.csv",
        "OUTAGE": tmp_path / f"outage.{suffix}",
        "REPORT": None,
        "TRIALS": 50,
    }
    run("outagescenario", **example_inputs, **files)
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    largest = max(
        len(data)
        for name, data in before.items()
        if name.startswith("outage") and not name.endswith("qml")
    )
    # Just short, so that the write fails only at its very end.
    resource.setrlimit(
        resource.RLIMIT_FSIZE, (largest - (50_000 if suffix == "gpkg" else 40), limits[1])
    )
    try:
        with pytest.raises(Refused, match="could not be saved"):
            run("outagescenario", **example_inputs, **files)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == before


def test_a_locked_output_leaves_every_earlier_file(example_inputs, tmp_path):
    files = {
        "OUTAGE": tmp_path / "a.shp",
        "SUBSTATION_RESULTS": tmp_path / "b.gpkg",
        "SERVICE_AREAS": tmp_path / "c.gpkg",
    }
    run("outagescenario", **example_inputs, **files, TRIALS=50)
    before = {name: frame(path) for name, path in files.items()}
    editor = sqlite3.connect(files["SERVICE_AREAS"])
    editor.execute("BEGIN IMMEDIATE")
    with pytest.raises(Refused, match="locked"):
        run("outagescenario", **example_inputs, **files, TRIALS=70)
    editor.close()
    assert all(frame(path).equals(before[name]) for name, path in files.items())


def test_an_output_that_is_an_input_is_refused_but_may_join_its_geopackage(example, tmp_path):
    own = shutil.copy(example.geopackage, tmp_path / "own.gpkg")
    (tmp_path / "link.gpkg").symlink_to(own)
    inputs = {
        "SUBSTATIONS": f"{own}|layername=substations",
        "CELLS": f"{own}|layername=tracts",
        "PGA": example.pga,
        "TRIALS": 50,
    }
    for target in (own, tmp_path / "link.gpkg", f"ogr:dbname='{own}' table=\"Tracts\" (geom)"):
        with pytest.raises(Refused, match="would overwrite the input"):
            run("outagescenario", **inputs, OUTAGE=target)
    for _ in range(2):
        results = run(
            "outagescenario", **inputs, OUTAGE=f"ogr:dbname='{own}' table=\"outage\" (geom)"
        )
    assert len(frame(results["OUTAGE"])) == len(frame(inputs["CELLS"])) == 520
    assert opened(results["OUTAGE"]).renderer().classAttribute() == "out_0h"


def test_cancelling_at_any_point_stops_the_run_and_writes_nothing(example_inputs, tmp_path):
    for percent in (5, 20, 45, 60, 90):
        feedback, seen = Recorder(), []
        feedback.progressChanged.connect(
            lambda done, at=percent, feedback=feedback: done >= at and feedback.cancel(),
            Qt.ConnectionType.DirectConnection,
        )
        feedback.progressChanged.connect(seen.append, Qt.ConnectionType.DirectConnection)
        with pytest.raises(Refused, match="Cancelled"):
            run("outagescenario", feedback, **example_inputs, OUTAGE=tmp_path / "a.gpkg")
        assert sum(done >= percent for done in seen) == 1
        assert not list(tmp_path.iterdir())


def test_names_stay_text(tmp_path):
    layer = sites([(0.1 + 0.15 * n, 0.5) for n in range(len(NAMES))], name=NAMES, balance=-5)
    given = {
        "SUBSTATIONS": layer,
        "CELLS": tracts(squares(0, 0, 0.5, 2)),
        "PGA": raster(tmp_path / "a.tif", 0.4),
        "RUN_NAME": NAMES[4],
    }
    results = run(
        "outagescenario",
        **given,
        EQUIPMENT_RESULTS=tmp_path / "a.csv",
        SERVICE_AREAS=tmp_path / "b.csv",
        REPORT=tmp_path / "a.html",
    )
    rows = list(csv.DictReader((tmp_path / "b.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == [f"'{name}" for name in NAMES[:4]] + NAMES[4:]
    assert {row["balance"] for row in rows} == {"-5"}
    assert "<img src=x" not in (tmp_path / "a.html").read_text(encoding="utf-8")
    substations = results["SUBSTATION_RESULTS"]
    assert frame(substations)["name"].tolist() == NAMES
    assert not substations.labeling().settings().isExpression
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(substations))
    tips = []
    for feature in substations.getFeatures():
        context.setFeature(feature)
        tips.append(QgsExpression.replaceExpressionText(substations.mapTipTemplate(), context))
    assert "&lt;img" in tips[4] and "[% 1+1 %]" in tips[5]
