"""Files that once gave wrong answers, through the toolbox, the API and the command."""

import io
import re
from contextlib import redirect_stderr
from types import SimpleNamespace

import geopandas
import pandas as pd
import pytest

from gridquake import api, cli
from support import raster
from support.hazard import zipped

USUAL = {"substations": "subs.csv", "cells": "cells.csv", "pga": "pga.tif"}


class RefusedError(Exception):
    pass


def by_toolbox(files, options, folder):
    from support.toolbox import Recorder, Refused, frame, run

    feedback = Recorder()
    given = {name.upper(): value for name, value in {**files, **options}.items()}
    try:
        results = run("outagescenario", feedback, **given, TRIALS=20, REPORT=None)
    except Refused as error:
        raise RefusedError(error) from None
    said = "\n".join(feedback.notes + feedback.warnings)
    return frame(results["SUBSTATION_RESULTS"]), frame(results["OUTAGE"]), said


def by_api(files, options, folder):
    log = api.Log()
    try:
        result = api.run(**files, options=api.Options(trials=20, **options), log=log)
    except api.InputError as error:
        raise RefusedError(error) from None
    said = "\n".join(log.notes + log.warnings)
    return result.frame("SUBSTATION_RESULTS"), result.frame("OUTAGE"), said


def by_command(files, options, folder):
    given = {**files, **options, "trials": 20, "out": folder / "results.gpkg"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
    with redirect_stderr(io.StringIO()) as said:
        if cli.main(["run", *flags]):
            raise RefusedError(said.getvalue())
    layers = ("substation_results", "outage")
    return *(geopandas.read_file(given["out"], layer=name) for name in layers), said.getvalue()


@pytest.fixture(params=[by_toolbox, by_api, by_command], ids=["toolbox", "api", "command"])
def scenario(request, tmp_path):
    def run(folder, options=None, **named):
        files = {name: str(folder / file) for name, file in {**USUAL, **named}.items()}
        sites, cells, said = request.param(files, options or {}, tmp_path)
        return SimpleNamespace(sites=sites, customers=cells["customers"].sum(), said=said)

    return run


@pytest.mark.parametrize(
    ("folder", "files", "says"),
    [
        ("pga-in-band-2", {"pga": "hazard_475.tif"}, "band 2, 'PGA' is read"),
        ("netcdf-lonlat", {"pga": "one.nc"}, ""),
        ("kml-without-qgis", {"substations": "one.kml"}, ""),
        ("kml-without-qgis", {"substations": "one.kmz"}, ""),
        ("curves-without-qgis", {"cells": "curvepolygon.gpkg"}, ""),
        ("curves-without-qgis", {"cells": "multisurface.gpkg"}, ""),
        ("osm-yard-equipment", {"substations": "power.geojson"}, "not a substation: 6"),
        ("osm-minor-distribution", {"substations": "power.geojson"}, "not a substation: 3"),
        ("osm-other-tags", {"substations": "osm.gpkg"}, "from 'other_tags'"),
        ("dc-voltage", {"substations": "dc.csv"}, ""),
        ("overlapping-cells", {"cells": "areas.gpkg"}, "overlaps the cells inside it"),
        ("output-destroys-input-raster", {"pga": "hazard.gpkg"}, "'pga' is read"),
    ],
)
def test_it_gives_the_four_substations_and_their_customers(folder, files, says, faults, scenario):
    found = scenario(faults / folder, {"assumed_kv": 115}, **files)
    assert found.sites["pga_g"].tolist() == pytest.approx([0.2, 0.6, 0.1, 0.4])
    assert found.sites["kv_class"].tolist() == [230, 500, 115, 230]
    assert found.customers == pytest.approx(24_400)
    assert says in found.said


@pytest.mark.parametrize(
    ("folder", "files", "cause"),
    [
        ("rgb-picture-as-pga", {"pga": "shaking_map.tif"}, "is a picture"),
        (
            "gdb-first-layer",
            {"substations": "utility.gdb"},
            r"holds 3 layers: \w+, \w+, \w+\. Name",
        ),
        ("annual-stale-layer", {"substations": "grid.gpkg"}, "holds 2 layers"),
        ("dot-thousands", {"cells": "people.csv"}, "'3.500' could be 3.5 or, in thousands, 3500"),
    ],
)
def test_it_is_refused_with_its_cause(folder, files, cause, faults, scenario):
    with pytest.raises(RefusedError, match=cause):
        scenario(faults / folder, **files)


def test_a_named_layer_of_several_is_read(faults, scenario):
    found = scenario(faults / "annual-stale-layer", substations="grid.gpkg|layername=today")
    assert found.sites["pga_g"].tolist() == pytest.approx([0.2, 0.6, 0.1, 0.4])


def test_a_zipped_geotiff_and_a_zipped_shapefile_in_a_subfolder(faults, scenario):
    folder = faults / "overlapping-cells"
    geopandas.read_file(folder / "areas.gpkg").to_file(folder / "tracts.shp")
    parts = {f"gis/{part.name}": part.read_bytes() for part in folder.glob("tracts.*")}
    zipped(folder / "tracts.zip", {**parts, "readme.txt": "made up"})
    zipped(folder / "map.zip", {"a/map.tif": (folder / "pga.tif").read_bytes(), "readme.txt": "x"})
    found = scenario(folder, cells="tracts.zip", pga="map.zip")
    assert found.sites["pga_g"].tolist() == pytest.approx([0.2, 0.6, 0.1, 0.4])
    assert found.customers == pytest.approx(24_400)
    zipped(folder / "two.zip", {**parts, "old.geojson": "{}"})
    with pytest.raises(RefusedError, match="holds 2 layers: tracts, old"):
        scenario(folder, cells="two.zip")


def test_kml_folders_are_layers(faults, scenario):
    folder = faults / "kml-without-qgis"
    kml = (folder / "one.kml").read_text()
    harbor = "<Placemark><name>Harbor"
    (folder / "two.kml").write_text(kml.replace(harbor, f"</Folder><Folder><name>B</name>{harbor}"))
    with pytest.raises(RefusedError, match="holds 2 layers: All, B"):
        scenario(folder, substations="two.kml")
    empty = "<Folder><name>Notes</name></Folder>"
    (folder / "late.kml").write_text(kml.replace("<Folder>", f"{empty}<Folder>"))
    assert len(scenario(folder, substations="late.kml").sites) == 4


def test_the_toolbox_says_when_a_layer_on_the_map_is_the_first_of_several(faults):
    from support.toolbox import opened

    folder = faults / "annual-stale-layer"
    files = {name: str(folder / file) for name, file in USUAL.items()}
    said = by_toolbox({**files, "substations": opened(folder / "grid.gpkg")}, {}, folder)[2]
    assert re.search(r"only the first of the layers in grid.gpkg \(.*option_b", said)


def test_a_totals_row_is_no_observation(faults):
    from gridquake.core.files.vectors import read_layer
    from gridquake.core.outage.observed import read_observed

    log = api.Log()
    rows = read_observed(read_layer(str(faults / "observed-total-row" / "obs.csv"), log), log)
    assert rows["hours"].tolist() == [0.5, 4, 24.5, 72]
    assert "a row of totals: 1" in log.warnings[0]


@pytest.fixture
def everywhere(tmp_path):
    return raster(tmp_path / "world.tif", 0.3, (-180, -90, 180, 90)).path


def test_santiago_in_spanish(data, everywhere, scenario):
    found = scenario(
        data / "formats",
        substations="chile_subestaciones.geojson",
        cells="chile_comunas_2017.csv",
        pga=everywhere,
    )
    rows = geopandas.read_file(data / "formats" / "chile_subestaciones.geojson")
    assert (
        len(found.sites)
        == ((rows["tipo"] != "TAP OFF") & (rows["tension_kv"].astype(float) >= 100)).sum()
    )
    people = pd.read_csv(data / "formats" / "chile_comunas_2017.csv")["Población Año 2017"]
    assert found.customers == pytest.approx(people.str.replace(",", "").astype(int).sum() / 3.5)


def test_canterbury_keeps_its_supply_points(data, everywhere, scenario):
    found = scenario(
        data / "formats",
        substations="osm_gridkit_canterbury_vertices.csv",
        cells="nz_area_units_2013.csv",
        pga=everywhere,
    )
    assert {"Islington substation", "Bromley substation"} <= set(found.sites["name"])
    placed = pd.read_csv(data / "formats" / "nz_area_units_2013.csv").dropna(subset="WGS84Latitude")
    people = placed["ResidentPop2013"].sum()
    assert found.customers == pytest.approx(people / 3.5)


def test_kansais_railways_and_factories_are_damaged_but_serve_no_households(
    data, everywhere, scenario
):
    found = scenario(
        data / "formats",
        {"min_kv": 33, "assumed_kv": 66},
        substations="osm_kansai_substations.geojson",
        cells=data / "earthquakes" / "kobe_1995" / "cells.csv",
        pga=everywhere,
    )
    for kind in ("traction", "rail", "industrial", "transition", "generation", "converter"):
        sites = found.sites[found.sites["substation"] == kind]
        assert len(sites) and not sites["customers"].any() and sites["loss_usd"].all(), kind
    assert not found.sites[found.sites["operator"] == "近畿日本鉄道"]["customers"].any()
    assert "minor_distribution" not in set(found.sites["substation"])
    assert found.sites["customers"].sum() == pytest.approx(found.customers)
