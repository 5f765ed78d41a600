"""What holds for every algorithm, tried on the made-up example."""

import json
import re
import sqlite3
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import Qt

from support.every_tool import files_for, inputs_of_every_tool
from support.toolbox import Recorder, Refused, opened, run

NAMES = sorted(
    tool.name()
    for tool in QgsApplication.processingRegistry().providerById("gridquake").algorithms()
    if not isinstance(tool, QgsProcessingModelAlgorithm)
)


@pytest.fixture(scope="module")
def inputs(example, tmp_path_factory):
    return inputs_of_every_tool(example, tmp_path_factory.mktemp("inputs"))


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
    sources = [value for value in given.values() if isinstance(value, str) and ".gpkg" in value]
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
