"""What holds for every algorithm, tried on the made-up example."""

import json
import re
import sqlite3
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import Qt

from gridquake.core.about import RESOURCES
from support.hazard import grid_xml
from support.toolbox import Recorder, Refused, algorithm, opened, run

NAMES = sorted(
    each.name()
    for each in QgsApplication.processingRegistry().providerById("gridquake").algorithms()
    if not isinstance(each, QgsProcessingModelAlgorithm)
)


@pytest.fixture(scope="module")
def inputs(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    grid = grid_xml()
    (folder / "grid.xml").write_bytes(grid if isinstance(grid, bytes) else grid.encode())
    substations, cells, pga = (
        example.layer("substations"),
        example.layer("tracts"),
        str(example.pga),
    )
    system = {"SUBSTATIONS": substations, "CELLS": cells}
    quick = {"PGA": pga, "TRIALS": 200}
    saved = run(
        "outagescenario",
        **system,
        **quick,
        OUTAGE=folder / "a.gpkg",
        SUBSTATION_RESULTS=folder / "b.gpkg",
    )
    from shapely.geometry import box

    from support import tracts

    return {
        "annualloss": {**system, "HAZARD_CURVES": example.hazard},
        "breakerfragility": {"RATING": 0.26},
        "briefing": {"INPUT": saved["OUTAGE"], "SUBSTATION_RESULTS": saved["SUBSTATION_RESULTS"]},
        "buildnetwork": {
            **system,
            "LINES": example.layer("lines"),
            "PLANTS": example.layer("plants"),
        },
        "bushingretrofit": {
            "INPUT": saved["SUBSTATION_RESULTS"],
            "HAZARD_CURVES": example.hazard,
            "TRIALS": 200,
        },
        "comparescenarios": {**system, "SCENARIOS": [pga], "TRIALS": 200},
        "controlbuilding": {"INPUT": example.layer("control_buildings")},
        "criticalfacilities": {**system, **quick, "INPUT": example.layer("facilities")},
        "exporttable": {},
        "fitfragility": {"INPUT": RESOURCES / "examples" / "fit_made_up_damage.csv"},
        "fragilitycurves": {"CLASSES": "CB72"},
        "geocodefacilities": {"INPUT": substations},
        "importshakemap": {"INPUT": folder / "grid.xml"},
        "liquefactionpgd": {
            "INPUT": tracts(
                [box(495e3, 4095e3, 505e3, 4105e3)], "EPSG:32609", susceptibility="high"
            ),
            "PGA": pga,
        },
        "outagemap": {"INPUT": saved["SUBSTATION_RESULTS"], "CELLS": saved["OUTAGE"]},
        "outagescenario": {
            **system,
            **quick,
            "PLANTS": example.layer("plants"),
            "LINES": example.layer("lines"),
            "CREWS": 3,
        },
        "plantdamage": {"INPUT": example.layer("plants"), "PGA": pga},
        "quickoutage": {"CELLS": cells, "PGA": pga},
        "retrofitplan": {**system, **quick, "MEASURES": [0, 5]},
        "riskindex": {"INPUT": example.layer("survey")},
        "riskindexsensitivity": {"INPUT": example.layer("survey")},
        "samplehazard": {"INPUT": substations, "PGA": pga},
        "scenarioshaking": {"EPICENTRE": "-129,37 [EPSG:4326]"},
        "serviceareas": system,
        "simulatedamage": {"INPUT": substations, **quick},
    }


def files_for(name, folder):
    suffixes = {"sink": "gpkg", "rasterDestination": "tif"}
    return {
        each.name(): folder
        / f"{each.name()}.{suffixes.get(each.type()) or each.defaultFileExtension()}"
        for each in algorithm(name).destinationParameterDefinitions()
    }


def record_in(path):
    if path.suffix == ".gpkg":
        database = sqlite3.connect(path)
        (text,) = database.execute(
            "SELECT metadata FROM gpkg_metadata WHERE mime_type = 'application/json'"
        ).fetchone()
        database.close()
        return json.loads(text)
    if path.suffix == ".tif":
        from osgeo import gdal

        return json.loads(gdal.Open(str(path)).GetMetadataItem("gridquake"))
    import html

    return json.loads(
        html.unescape(
            re.search(r'name="gridquake" content="(.*?)"', path.read_text(encoding="utf-8"))[1]
        )
    )


@pytest.mark.parametrize("name", NAMES)
def test_it_runs_to_odd_paths_and_records_how(name, inputs, tmp_path):
    folder = tmp_path / "Résultats d'été & co"
    results = run(name, **inputs[name], **files_for(name, folder))
    made = [Path(value) for value in results.values() if isinstance(value, str)]
    assert made and sorted(made) == sorted(
        path
        for path in folder.iterdir()
        if not path.name.endswith((".qml", "-wal", "-shm", ".aux.xml"))
    )
    for path in made:
        if path.suffix == ".pdf":
            continue
        record = record_in(path)
        assert (record["format_version"], record["algorithm"]) == (1, name)
        assert record["plugin_version"] and "seed" in record
        assert set(inputs[name]) <= set(record["parameters"])
        if path.suffix == ".gpkg":
            assert (
                max(
                    map(len, set(opened(path).fields().names()) - set(inputs_fields(inputs[name]))),
                    default=0,
                )
                <= 10
            )


def inputs_fields(given):
    sources = [each for each in given.values() if isinstance(each, str) and ".gpkg" in each]
    return [name for source in sources for name in opened(source).fields().names()]


class CancelsAt(Recorder):
    def __init__(self, percent):
        super().__init__()
        self.progressChanged.connect(
            lambda done: done >= percent and self.cancel(), Qt.ConnectionType.DirectConnection
        )


@pytest.mark.parametrize("name", NAMES)
def test_cancelling_while_it_saves_leaves_earlier_files_whole(name, inputs, tmp_path):
    files = files_for(name, tmp_path)
    earlier = {path.name: "" if path.suffix == ".gpkg" else "earlier" for path in files.values()}
    for path in files.values():
        path.write_text(earlier[path.name])
    with pytest.raises(Refused, match="Cancelled"):
        run(name, CancelsAt(85), **inputs[name], **files)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == earlier
