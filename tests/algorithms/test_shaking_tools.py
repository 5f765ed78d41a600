import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, Point, box

from gridquake.core.base.layer import Layer
from support import WGS84, raster, sites, squares, tracts
from support.hazard import PERCENT_G, grid_xml, saved, value_at
from support.hazus_liquefaction import by_hand
from support.toolbox import Recorder, Refused, frame, opened, run


def drawn(path):
    """The colour and opacity of each pixel, as QGIS shows the file when it is opened."""
    from qgis.core import QgsRasterLayer

    layer = QgsRasterLayer(str(path))
    block = layer.renderer().block(1, layer.extent(), layer.width(), layer.height())
    image = block.image()
    return [
        [image.pixelColor(column, row) for column in range(layer.width())]
        for row in range(layer.height())
    ]


def loma_prieta(data, **hazard):
    folder = data / "loma_prieta_1989"
    inputs = {
        "SUBSTATIONS": folder / "substations_cec.geojson",
        "CELLS": folder / "tracts_2000.gpkg",
    }
    return run("outagescenario", **inputs, **hazard, TIMELINE=None, REPORT=None)


def test_a_shakemap_is_saved_labelled_and_styled(raster_library, tmp_path, project):
    grid, uncertainty = tmp_path / "grid.xml", tmp_path / "uncertainty.xml"
    grid.write_bytes(grid_xml(PGA=[[2, 7, 15], [30, 60, 140]]))
    uncertainty.write_bytes(grid_xml(STDPGA=np.array(PERCENT_G) / 100))
    run("importshakemap", load=True, INPUT=grid, UNCERTAINTY=uncertainty, OUTPUT=tmp_path / "a.tif")
    found = saved(tmp_path / "a.tif")
    assert list(found.bands) == ["PGA", "PGA_STD_LN"]
    assert (value_at(found, 12, 45), value_at(found, 12, 45, 1)) == pytest.approx((1.4, 0.6))
    assert [found.tags[key] for key in ("units", "event_id", "magnitude")] == ["g", "made1", "6.5"]
    assert [node.name() for node in project.layerTreeRoot().children()] == [
        "Import ShakeMap: M 6.5 Here & Théré"
    ]
    lightness = [colour.lightness() for row in drawn(tmp_path / "a.tif") for colour in row]
    assert (np.diff(lightness) < 0).all()


def test_a_refused_shakemap_leaves_no_file(tmp_path):
    (tmp_path / "grid.xml").write_bytes(grid_xml()[:-50])
    with pytest.raises(Refused, match="cut short"):
        run("importshakemap", INPUT=tmp_path / "grid.xml", OUTPUT=tmp_path / "a.tif")
    assert not (tmp_path / "a.tif").exists()


def test_loma_prieta_through_the_main_job(data):
    pga = run("importshakemap", INPUT=data / "loma_prieta_1989/grid.xml.gz")["OUTPUT"]
    assert saved(pga).bands["PGA"].max() == pytest.approx(0.8502)
    assert saved(pga).tags["event"] == "M 6.9 Loma Prieta, California"
    assert loma_prieta(data, PGA=pga)["CUSTOMERS_OUT"] == pytest.approx(830_000, rel=0.02)


@pytest.mark.parametrize(
    "where",
    [
        {"EPICENTRE": "0,0"},
        {"EPICENTRE": "166021.44,0 [EPSG:32631]", "EXTENT": "-0.3,0.3,-0.3,0.3 [EPSG:4326]"},
        {"FAULT": Layer.of("fault", {"id": [1]}, [LineString([(0, -0.1), (0, 0.1)])], WGS84)},
    ],
)
def test_a_what_if_earthquake_feeds_the_main_job(where, raster_library):
    options = {"MAGNITUDE": 8, "MECHANISM": 3, "VS30": 600, "RADIUS_KM": 30, "PIXEL_M": 500}
    pga = run("scenarioshaking", **options, **where)["OUTPUT"]
    found = saved(pga)
    assert list(found.bands) == ["PGA"]
    assert [found.tags[key] for key in ("units", "event")] == ["g", "What-if magnitude 8.0"]
    at_20_km = sites([(20 / 111.3195, 0)])
    results = run(
        "outagescenario", SUBSTATIONS=at_20_km, CELLS=tracts([box(0, 0, 0.1, 0.1)]), PGA=pga
    )
    larger_g = 1.107 * 0.247112  # the model gives RotD50
    assert frame(results["SUBSTATION_RESULTS"])["pga_g"][0] == pytest.approx(larger_g, rel=0.001)


def test_liquefaction_feeds_the_main_job(raster_library, tmp_path):
    pga = raster(tmp_path / "pga.tif", 20, units="%g", magnitude="7")
    zones = tracts([box(0, 0, 0.001, 0.001), box(0.002, 0, 0.003, 0.001)], kind=["Very High", "M"])
    maps = run("liquefactionpgd", INPUT=zones, SUSCEPTIBILITY_FIELD="kind", PGA=pga)
    assert saved(maps["OUTPUT"]).tags["units"] == "in"
    for path in (maps["OUTPUT"], maps["PROBABILITY"]):
        row = drawn(path)[0]
        assert row[len(row) // 2].alpha() == 0
        assert row[0].lightness() < row[-1].lightness()
    results = run(
        "outagescenario",
        SUBSTATIONS=sites([(0.0005, 0.0005), (0.0015, 0.0005), (0.0025, 0.0005)]),
        CELLS=tracts(squares(0, 0, 0.001, 3, 1)),
        PGA=pga,
        PGD=maps["OUTPUT"],
        PGD_PROBABILITY=maps["PROBABILITY"],
    )
    found = frame(results["SUBSTATION_RESULTS"])
    assert found["pgd_in"].tolist() == pytest.approx(
        [by_hand("VH", 0.2, 7)[0], 0, 3.1052], rel=1e-4
    )
    # 15 inches breaks four breakers in five, so heavy damage follows whenever the ground liquefies.
    heavy = found["p_ds5"] + found["p_ds6"]
    gain = (heavy[0] - heavy[1]) / (1 - heavy[1])
    assert gain == pytest.approx(by_hand("VH", 0.2, 7)[1], abs=0.02)


def test_leaving_out_the_probability_is_warned_of(tmp_path):
    feedback, zones = Recorder(), tracts([box(0, 0, 0.001, 0.001)], liq="H")
    pga = raster(tmp_path / "pga.tif", 0.3)
    run("liquefactionpgd", feedback, INPUT=zones, PGA=pga, MAGNITUDE=7, PROBABILITY=None)
    assert "counts as certain" in feedback.warnings[-1]


def test_san_francisco_liquefies_in_loma_prieta(data):
    path = data / "loma_prieta_1989/liquefaction_susceptibility_sf.geojson"
    pga = run("importshakemap", INPUT=data / "loma_prieta_1989/grid.xml.gz")["OUTPUT"]
    maps = run("liquefactionpgd", INPUT=path, PGA=pga)
    results = loma_prieta(data, PGA=pga, PGD=maps["OUTPUT"], PGD_PROBABILITY=maps["PROBABILITY"])
    layer, zones = opened(results["SUBSTATION_RESULTS"]), geopandas.read_file(path)
    points = [Point(*feature.geometry().asPoint()) for feature in layer.getFeatures()]
    places = geopandas.GeoSeries(points, crs=layer.crs().authid()).to_crs(4326)
    chances, in_zones = saved(maps["PROBABILITY"]), 0
    for place, site in zip(places, frame(layer).itertuples()):
        names = zones["liq"][zones.contains(place)].tolist()
        if names:
            pgd_in, chance = by_hand(names[0], site.pga_g, 6.9)
            assert site.pgd_in == pytest.approx(pgd_in, rel=0.01)
            assert value_at(chances, place.x, place.y) == pytest.approx(chance, abs=0.001)
            in_zones += 1
        else:
            assert not site.pgd_in > 0
    assert in_zones >= 2
    assert results["REPAIR_COST"] > loma_prieta(data, PGA=pga)["REPAIR_COST"]
