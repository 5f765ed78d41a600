"""Outputs against the user's own files, and in every format that the save dialog offers."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from osgeo import gdal
from qgis.core import QgsVectorFileWriter, QgsVectorLayer, QgsVectorLayerJoinInfo
from qgis.PyQt.QtCore import Qt

from gridquake import api
from support import raster, sites, squares, tracts
from support.hazard import zipped
from support.toolbox import Recorder, Refused, algorithm, frame, opened, run

NO_OUTPUTS = dict.fromkeys(
    parameter.name() for parameter in algorithm("outagescenario").destinationParameterDefinitions()
)


@pytest.fixture
def scenario(tmp_path_factory):
    usual = {
        "SUBSTATIONS": sites([(0.2, 0.5), (0.8, 0.5), (0.5, 0.5)], kv=[230, 115, 12]),
        "CELLS": tracts(squares(0, 0, 0.5, 2)),
        "PGA": raster(tmp_path_factory.mktemp("shaking") / "a.tif", 0.4),
        "TRIALS": 20,
    }
    return lambda feedback=None, **given: run(
        "outagescenario", feedback, **{**NO_OUTPUTS, **usual, **given}
    )


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def tables(path):
    with closing(sqlite3.connect(path)) as database:
        names = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
        return {name: database.execute(f'SELECT * FROM "{name}"').fetchall() for name in names}


@pytest.mark.parametrize("source", ["GPKG:{0}:pga", "{0}", "{1}/link.gpkg", "{1}/pga.vrt"])
def test_a_raster_in_a_geopackage_is_never_replaced(source, faults, scenario):
    folder = faults / "output-destroys-input-raster"
    hazard = folder / "hazard.gpkg"
    os.link(hazard, folder / "link.gpkg")
    gdal.Translate(str(folder / "pga.vrt"), f"GPKG:{hazard}:pga")
    given = {
        "SUBSTATIONS": folder / "subs.csv",
        "CELLS": folder / "cells.csv",
        "PGA": source.format(hazard, folder),
    }
    before = tables(hazard)
    for target in (hazard, f"ogr:{hazard}", f"{hazard}|layername=PGA"):
        with pytest.raises(Refused, match="would overwrite the input"):
            scenario(**given, OUTAGE=target)
    with pytest.raises(api.InputError, match="is one of the inputs"):
        api.run(*map(str, given.values()), api.Options(trials=20)).save(hazard)
    assert tables(hazard) == before


def test_a_result_may_join_the_rasters_but_not_take_ones_name(faults, scenario):
    hazard = faults / "output-destroys-input-raster" / "hazard.gpkg"
    before = tables(hazard)
    with pytest.raises(Refused, match="'pga' that is not a GridQuake result"):
        scenario(OUTAGE=f"{hazard}|layername=pga")
    assert len(frame(scenario(OUTAGE=hazard)["OUTAGE"])) == 4
    assert {name: tables(hazard)[name] for name in before} == before


def test_the_users_other_layers_are_kept(faults, scenario):
    mine = faults / "output-wipes-geopackage" / "mine.gpkg"
    before = tables(mine)
    for outputs in (["OUTAGE"], ["OUTAGE"], ["OUTAGE", "CURVE"]):
        results = scenario(**dict.fromkeys(outputs, mine))
        assert len(frame(results["OUTAGE"])) == 4
        assert opened(results["OUTAGE"]).renderer().classAttribute() == "out_0h"
        assert {name: tables(mine)[name] for name in before} == before


def test_a_layer_that_only_shares_the_files_name_is_kept(scenario, tmp_path):
    scenario(OUTAGE=tmp_path / "ours.gpkg")
    gdal.VectorTranslate(
        str(tmp_path / "roads.gpkg"), str(tmp_path / "ours.gpkg"), SQLStatement="SELECT geom FROM ours",
        layerName="roads",
    )  # fmt: skip
    with pytest.raises(Refused, match="'roads' that is not a GridQuake result"):
        scenario(OUTAGE=tmp_path / "roads.gpkg")
    assert "out_0h" in frame(scenario(OUTAGE=f"{tmp_path}/roads.gpkg|layername=roads")["OUTAGE"])


@pytest.mark.parametrize("trouble", ["locked", "cut short", "no database"])
def test_a_geopackage_that_cannot_be_checked_is_refused(trouble, example, scenario, tmp_path):
    mine, whole = tmp_path / "mine.gpkg", example.geopackage.read_bytes()
    mine.write_bytes(
        {"locked": whole, "cut short": whole[:2000], "no database": whole[16:]}[trouble]
    )
    before = contents(tmp_path)
    with closing(sqlite3.connect(mine)) as other:
        if trouble == "locked":
            other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(Refused, match="cannot be read to see what would be lost"):
            scenario(OUTAGE=mine)
        with pytest.raises(api.InputError, match="cannot be read to see what would be lost"):
            api.check_targets([mine], [])
    assert contents(tmp_path) == before


def test_sidecars_joins_and_delimited_text_are_inputs_too(scenario, project, tmp_path):
    scenario(OUTAGE=tmp_path / "cells.shp", CURVE=tmp_path / "joined.csv")
    (tmp_path / "my sites.csv").write_text("kv,lon,lat\n230,0.5,0.5\n")
    (tmp_path / "link.shp").symlink_to(tmp_path / "cells.shp")
    cells, joined = project.addMapLayers(
        [opened(tmp_path / "cells.shp"), opened(tmp_path / "joined.csv")]
    )
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(joined), join.setJoinFieldName("hours"), join.setTargetFieldName("t90_h")
    cells.addJoin(join)
    uri = f"{(tmp_path / 'my sites.csv').as_uri()}?xField=lon&yField=lat&crs=EPSG:4326"
    delimited = QgsVectorLayer(uri, "sites", "delimitedtext")
    before = contents(tmp_path)
    for target in ("link.shp", "joined.csv", "my sites.csv"):
        with pytest.raises(Refused, match="would overwrite the input"):
            scenario(CELLS=cells, SUBSTATIONS=delimited, OUTAGE=tmp_path / target)
    assert contents(tmp_path) == before


def test_a_zipped_input_is_not_replaced_by_the_report(example, tmp_path):
    archive = zipped(tmp_path / "map.zip", {"a.tif": example.pga.read_bytes()})
    layers = example.layer("substations"), example.layer("tracts")
    result = api.run(*layers, f"/vsizip/{archive}/a.tif", api.Options(trials=20))
    with pytest.raises(api.InputError, match="is one of the inputs"):
        result.save(tmp_path / "a.gpkg", archive)


def test_other_sheets_and_the_users_own_style_are_kept(scenario, tmp_path):
    scenario(CURVE=f"{tmp_path}/book.xlsx|layername=Budget")
    with pytest.raises(Refused, match=r"other layers \(Budget\) would be lost"):
        scenario(CURVE=tmp_path / "book.xlsx")
    (tmp_path / "map.qml").write_text("mine")
    scenario(OUTAGE=tmp_path / "map.geojson")
    assert (tmp_path / "map.qml").read_text() == "mine"


def test_an_input_table_in_a_database_is_not_replaced(example, scenario, tmp_path):
    database = tmp_path / "grid.sqlite"
    gdal.VectorTranslate(
        str(database),
        str(example.geopackage),
        format="SQLite",
        datasetCreationOptions=["SPATIALITE=YES"],
    )
    with pytest.raises(Refused, match="would overwrite the input table tracts"):
        scenario(
            CELLS=f"{database}|layername=tracts",
            OUTAGE=f"spatialite://dbname='{database}' table=\"tracts\" (geom)",
        )


WRITTEN = {
    "CURVE": {"gpkg", "csv", "geojson", "gml", "kml", "ods", "xlsx", "tab"},
    "OUTAGE": {
        "gpkg",
        "csv",
        "geojson",
        "gml",
        "kml",
        "ods",
        "xlsx",
        "tab",
        "sqlite",
        "shp",
        "fgb",
    },
}


@pytest.mark.parametrize("output", ["OUTAGE", "CURVE", "TIMELINE", "SKIPPED"])
def test_every_format_is_written_twice_or_refused_before_the_run(output, scenario, tmp_path):
    rows, written = len(frame(scenario(**{output: "TEMPORARY_OUTPUT"})[output])), set()
    for suffix in {*QgsVectorFileWriter.supportedFormatExtensions(), "gdb", "dxf", "dbf", "zip"}:
        folder, feedback, progress = tmp_path / suffix, Recorder(), []
        feedback.progressChanged.connect(progress.append, Qt.ConnectionType.DirectConnection)
        try:
            scenario(feedback, **{output: folder / f"a b.{suffix}"})
        except Refused as error:
            assert f"cannot be saved as .{suffix}: " in str(error) and "disk" not in str(error)
            assert not progress and not folder.exists(), suffix
            continue
        saved = opened(scenario(**{output: folder / f"a b.{suffix}"})[output])
        assert len(frame(saved)) == rows, suffix
        assert not saved.isSpatial() or saved.crs().isValid(), suffix
        written.add(suffix)
    assert written >= WRITTEN.get(output, {"gpkg", "shp", "csv"})


def test_a_table_as_a_shapefile_says_why_not(scenario, tmp_path):
    with pytest.raises(Refused, match="needs a shape in every row"):
        scenario(CURVE=tmp_path / "curve.shp")


def test_a_folder_that_cannot_exist_is_refused_before_the_run(scenario, tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(Refused, match="notes is a file, not a folder"):
        scenario(OUTAGE=tmp_path / "notes" / "a.gpkg")


def validate(path):
    """GDAL's own check against the standard, with the contents of every row."""
    command = [sys.executable, "-m", "osgeo_utils.samples.validate_gpkg", "--extra", "-k"]
    done = subprocess.run(
        [*command, "--warning-as-error", str(path)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    with closing(sqlite3.connect(path)) as database:
        kinds = dict(database.execute("SELECT table_name, data_type FROM gpkg_contents"))
        first = database.execute("SELECT min(t_start) FROM timeline").fetchone()
    assert (kinds["curve"], first) == ("attributes", ("2000-01-01T00:00:00.000Z",))


def test_geopackages_follow_the_standard_by_both_routes(example, example_inputs, tmp_path):
    more = {"plants": example.layer("plants"), "lines": example.layer("lines"), "crews": 3}
    api.run(*example_inputs.values(), api.Options(trials=50, **more)).save(tmp_path / "api.gpkg")
    validate(tmp_path / "api.gpkg")
    outputs = {name: tmp_path / "qgis.gpkg" for name in NO_OUTPUTS if name != "REPORT"}
    more = {name.upper(): value for name, value in more.items()}
    run("outagescenario", **example_inputs, **more, **outputs, TRIALS=50)
    validate(tmp_path / "qgis.gpkg")


def test_a_table_behind_an_input_view_and_a_file_that_is_no_report(example, scenario, tmp_path):
    mine = tmp_path / "mine.gpkg"
    mine.write_bytes(example.geopackage.read_bytes())
    with closing(sqlite3.connect(mine)) as database, database:
        database.execute(
            "CREATE VIEW v AS SELECT fid, 230 AS kv, 0.5 AS lon, 0.5 AS lat FROM substations"
        )
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'attributes')"
        )
    with pytest.raises(Refused, match="would overwrite the input"):
        scenario(SUBSTATIONS=f"{mine}|layername=v", OUTAGE=f"{mine}|layername=substations")
    (tmp_path / "mine.csv").write_text("a,b")
    with pytest.raises(api.InputError, match="which is no web page"):
        api.check_targets([tmp_path / "a.gpkg", tmp_path / "mine.csv"], [])
