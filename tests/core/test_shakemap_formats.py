import gzip
import json
import zipfile

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, Point, box

from gridquake.core.base.errors import CancelledError, InputError
from gridquake.core.base.layer import Raster
from gridquake.core.base.log import Log
from gridquake.core.files.rasters import write_geotiff
from gridquake.core.hazard.sampling import sample_pga_g
from gridquake.core.hazard.shakemap import grid_xml as grid_reader
from gridquake.core.hazard.shakemap.importing import import_shakemap
from gridquake.core.options.hazard import PgaUnits
from support.hazard import PERCENT_G, centres, grid_xml, saved, value_at, zipped

G = np.array(PERCENT_G) / 100
STD = [[0.1, 0.2, 0.3], [0.4, 0.5, 0.6]]
TRANSFORM = (9.5, 1, 0, 46.5, 0, -1)
GRID = grid_xml()
HEADER = "BYTEORDER {}\nNROWS 2\nNCOLS 3\nULXMAP 10\nULYMAP 46\nXDIM 1\nYDIM 1\nNODATA 999.0\n"


@pytest.fixture
def read(tmp_path):
    """Import some bytes, or a zip of them."""

    def write(content, name):
        if isinstance(content, dict):
            return zipped(tmp_path / f"{name}.zip", content)
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    def read(content, uncertainty=None, log=None, **options):
        other = uncertainty and write(uncertainty, "other")
        return import_shakemap(write(content, "quake"), log or Log(), other, **options)

    return read


def coverage(values=None, x=None, order="yx", key="PGA", unit="ln(g)"):
    values = np.log(G[::-1]) if values is None else values
    axes = {"x": x or {"start": 10, "stop": 12, "num": 3}, "y": {"start": 45, "stop": 46, "num": 2}}
    document = {
        "type": "Coverage",
        "domain": {"axes": axes},
        "parameters": {key: {"unit": {"symbol": {"value": unit}}}},
        "ranges": {key: {"axisNames": list(order), "values": np.ravel(values).tolist()}},
    }
    return json.dumps(document).encode()


def floats(stem, values, order="LSBFIRST"):
    kind = "<f4" if order == "LSBFIRST" else ">f4"
    return {f"{stem}.flt": np.array(values, kind).tobytes(), f"{stem}.hdr": HEADER.format(order)}


def shapefile(folder, shapes, **columns):
    geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326).to_file(folder / "pga.shp")
    return {path.name: path.read_bytes() for path in folder.glob("pga.*")}


SAME_SHAKING = {
    "version 3": GRID,
    "version 4": grid_xml(units="%g", MMI=STD, PGA=PERCENT_G),
    "no units": grid_xml(units=""),
    "in g": grid_xml(units="g", PGA=G),
    "saved by an editor": b"\xef\xbb\xbf" + GRID.replace(b"\n", b"\r\n").replace(b'"', b"'"),
    "with a comment": GRID.replace(b"<event", b'<!-- <grid_field index="9"/> --><event'),
    "rows out of order": GRID.replace(b"10 46 10\n11 46 20", b"11 46 20\n10 46 10"),
    "gz": gzip.compress(GRID),
    "zip": {"a/GRID.XML": GRID, "a/info.xml": "<info/>", "__MACOSX/a/._grid.xml": "x"},
    "coverage": coverage(),
    "coverage gz": gzip.compress(coverage()),
    "coverage by column": coverage(np.log(G[::-1]).T, order="xy"),
    "coverage from the east": coverage(np.log(G[::-1, ::-1]), x={"values": [12, 11, 10]}),
    "raster": floats("pga_mean", np.log(G)),
    "raster, big-endian": floats("pga_mean", np.log(G), "MSBFIRST"),
}


@pytest.mark.parametrize("kind", SAME_SHAKING)
def test_each_format_gives_the_same_raster(kind, read):
    grid = read(SAME_SHAKING[kind])
    assert list(grid.bands) == ["PGA"]
    assert grid.bands["PGA"] == pytest.approx(G, rel=1e-6)
    assert grid.transform == pytest.approx(TRANSFORM)
    assert grid.tags["units"] == "g"


def test_rows_survive_being_cut_into_chunks(read, monkeypatch):
    monkeypatch.setattr(grid_reader, "_CHUNK_BYTES", 13)
    assert read(GRID).bands["PGA"] == pytest.approx(G)


def test_the_event_is_recorded_as_the_file_or_the_user_says(read):
    assert read(GRID).tags == {
        "units": "g",
        "event": "M 6.5 Here & Théré",
        "event_id": "made1",
        "magnitude": "6.5",
        "component": "larger",
    }
    assert read(coverage()).tags == {"units": "g", "event": "quake", "component": "larger"}
    log = Log()
    tags = read(GRID, log=log, title="Drill", magnitude=7.0).tags
    assert (tags["event"], tags["magnitude"]) == ("Drill", "7")
    assert "gives magnitude 6.5" in log.warnings[0]


@pytest.mark.parametrize(
    ("content", "uncertainty"),
    [
        (grid_xml(PGA=PERCENT_G, STDPGA=STD), None),
        ({"grid.xml": GRID, "uncertainty.xml": grid_xml(STDPGA=STD)}, None),
        (grid_xml(PGA=PERCENT_G, STDPGA=PERCENT_G), grid_xml(STDPGA=STD)),
        (coverage(), {"uncertainty.xml": grid_xml(STDPGA=STD)}),
        ({**floats("pga_mean", np.log(G)), **floats("pga_std", STD)}, None),
    ],
    ids=["in the grid", "in the zip", "given apart", "for a coverage", "raster"],
)
def test_uncertainty_becomes_band_2(content, uncertainty, read):
    grid = read(content, uncertainty)
    assert list(grid.bands) == ["PGA", "PGA_STD_LN"]
    assert grid.bands["PGA_STD_LN"] == pytest.approx(np.array(STD))


def test_placeholder_uncertainty_is_reported_and_left_out(read):
    log = Log()
    assert list(read(grid_xml(PGA=PERCENT_G, STDPGA=[[-1] * 3] * 2), log=log).bands) == ["PGA"]
    assert "no usable uncertainty" in log.warnings[0]


@pytest.mark.parametrize(
    ("uncertainty", "cause"),
    [
        (GRID, "holds no uncertainty"),
        (grid_xml(event_id="made2", STDPGA=STD), "of event made2"),
        (grid_xml(lons=(11, 12, 13), STDPGA=STD), "not on the same grid"),
    ],
    ids=["shaking", "event", "grid"],
)
def test_the_wrong_uncertainty_is_refused(uncertainty, cause, read):
    with pytest.raises(InputError, match=cause):
        read(GRID, uncertainty)


def test_gaps_become_nodata(read):
    for content in (
        floats("pga_mean", [[999, -1, -1], [-1, -1, -1]]),
        coverage([-1, -1, -1, None, -1, -1]),
    ):
        assert np.flatnonzero(np.isnan(read(content).bands["PGA"])).tolist() == [0]


@pytest.mark.parametrize("lons", [(179, 180, 181), (179, -180, -179), (-181, -180, -179)])
def test_a_grid_across_the_date_line_is_sampled_on_both_sides(lons, read, tmp_path):
    write_geotiff(read(grid_xml(lons=lons)), str(tmp_path / "a.tif"))
    places = np.array([[179, 46], [-179, 45], [-179.5, 46]])
    found = sample_pga_g(Raster(str(tmp_path / "a.tif"), "a"), PgaUnits.DETECT, places, Log())
    assert found == pytest.approx([0.1, 0.6, 0.25])


@pytest.mark.parametrize("field", ["PARAMVALUE", "VALUE"])
def test_polygons_keep_their_holes(field, read, tmp_path):
    ring = box(10, 45, 11, 46).difference(box(10.2, 45.2, 10.8, 45.8))
    files = shapefile(tmp_path, [box(10.4, 45.4, 10.6, 45.6), ring], **{field: [0.1, 0.4]})
    for grid in (read(files), import_shakemap(tmp_path / "pga.shp", Log())):
        found = value_at(grid, [10.1, 10.3, 10.5], 45.5)
        assert found == pytest.approx([0.4, np.nan, 0.1], nan_ok=True)


def test_polygons_parted_by_the_date_line_make_one_small_raster(read, tmp_path):
    shapes = [box(179.5, 0, 180, 1), box(-180, 0, -179.5, 1)]
    grid = read(shapefile(tmp_path, shapes, VALUE=[0.1, 0.2]))
    assert value_at(grid, [179.7, -179.7], 0.5) == pytest.approx([0.1, 0.2])
    assert not np.isnan(grid.bands["PGA"]).any()


def test_unusable_shapefiles_are_refused(read, tmp_path):
    square = [box(0, 0, 1, 1)]
    whole = shapefile(tmp_path, square, VALUE=[0.1])
    for files, cause in (
        (shapefile(tmp_path, [LineString([(0, 0), (1, 1)])], VALUE=[0.1]), "contour lines"),
        (shapefile(tmp_path, square, VALUE=[40.0]), "should hold PGA in g"),
        (shapefile(tmp_path, square, OTHER=[0.1]), "no field PARAMVALUE"),
        ({**whole, "pga.shp": whole["pga.shp"][:-20]}, "cut short"),
        ({**whole, "pga.dbf": whole["pga.dbf"][:-20]}, "damaged"),
        ({"pga.shp": whole["pga.shp"]}, "needs pga.shx"),
    ):
        with pytest.raises(InputError, match=cause):
            read(files)


REFUSED = {
    "is empty": b"",
    "not a ShakeMap grid, coverage or zip": b"lon,lat,pga",
    "already a raster": b"II*\x00",
    "web page": b"<!DOCTYPE html><html>Not found</html>",
    "DOCTYPE or ENTITY": GRID.replace(b"<shakemap", b'<!DOCTYPE a [<!ENTITY b "c">]><shakemap'),
    "XML, but not a ShakeMap": b"<stationlist/>",
    "holds the uncertainty": grid_xml(STDPGA=STD),
    "its fields are LON, LAT, MMI": grid_xml(MMI=STD),
    "cut short, before": GRID[:-40],
    "cannot be read": gzip.compress(GRID)[:-20],
    "cannot be read .*zip": b"PK\x03\x04 and no more",
    "5 rows give 5 of": GRID.replace(b"11 46 20\n", b""),
    "6 rows give 5 of": GRID.replace(b"11 46 20", b"10 46 20"),
    "does not have 3 values": GRID.replace(b"11 46 20", b"11 46"),
    "not a number": GRID.replace(b"11 46 20", b"11 46 x"),
    "do not lie on the grid": GRID.replace(b"11 46 20", b"11.5 46 20"),
    "grid_specification is missing": GRID.replace(b"nlon", b"n"),
    "not a grid of longitudes": grid_xml(lats=(146, 145)),
    "limit is 25,000,000": GRID.replace(b'nlon="3"', b'nlon="3000000000"'),
    "not a ShakeMap unit": grid_xml(units="furlongs"),
    "should hold PGA in g": grid_xml(units="g"),
    "should hold PGA in ln": floats("pga_mean", G),
    "20 bytes, not 24": floats("pga_mean", [-1] * 5),
    "needs pga_mean.hdr": {"pga_mean.flt": b""},
    "version 3 raster": {"pga.fit": b"", "pga.hdr": b""},
    "no ShakeMap PGA, but pgv.shp": {"pgv.shp": b""},
    "more than one grid.xml": {"a/grid.xml": GRID, "b/grid.xml": GRID},
    "contour lines.*grid.xml": b'{"type": "FeatureCollection", "features": ["LineString"]}',
    "JSON is cut short": coverage()[:-9],
    "holds MMI, not PGA": coverage(key="MMI"),
    "5 values for 6 points": coverage([-1] * 5),
    "not evenly spaced": coverage(x={"values": [10, 11, 15]}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_name_and_cause(cause, read):
    with pytest.raises(InputError, match=f"quake.*{cause}"):
        read(REFUSED[cause])


def test_reading_can_be_cancelled(read):
    log = Log()
    log.is_cancelled = lambda: True
    with pytest.raises(CancelledError):
        read(GRID, log=log)


@pytest.mark.parametrize(
    ("name", "pga_column", "std_column", "magnitude"),
    [
        ("loma_prieta_1989/grid.xml.gz", 2, 8, "6.9"),
        ("formats/shakemap_v3_hawaii_grid.xml.gz", 2, 8, "6.9"),
        ("formats/shakemap_v3_lomaprieta_small_grid.xml", 2, 8, "6.9"),
        ("formats/shakemap_v3_scenario_manhattan_grid.xml.gz", 2, None, "5.8"),
        ("formats/shakemap_v4_hawaii_grid.xml.gz", 3, None, "6.9"),
    ],
)
def test_real_grids_match_point_by_point(name, pga_column, std_column, magnitude, data):
    content = (data / name).read_bytes()
    text = (gzip.decompress(content) if name.endswith(".gz") else content).decode()
    rows = np.loadtxt(text.split("<grid_data>")[1].split("</grid_data>")[0].splitlines())
    grid = import_shakemap(data / name, Log())
    for ours, theirs in zip(centres(grid), rows.T):
        np.testing.assert_allclose(ours.ravel(), theirs, atol=2e-4)
    np.testing.assert_allclose(grid.bands["PGA"].ravel(), rows[:, pga_column] / 100, 1e-6)
    assert (grid.tags["magnitude"], len(grid.bands)) == (magnitude, 2 if std_column else 1)
    if std_column:
        np.testing.assert_allclose(grid.bands["PGA_STD_LN"].ravel(), rows[:, std_column], 1e-6)


def test_a_real_uncertainty_file_goes_with_its_grid_and_not_alone(data):
    grid, uncertainty = sorted(data.glob("formats/shakemap_v3_lomaprieta_small_*.xml"))
    std_ln = import_shakemap(grid, Log(), uncertainty).bands["PGA_STD_LN"]
    assert (std_ln[0, 0], std_ln[-1, -1]) == pytest.approx((0.4367, 0.2814))
    with pytest.raises(InputError, match="holds the uncertainty"):
        import_shakemap(uncertainty, Log())


def test_northridge_agrees_in_three_formats(data):
    mean, std = (saved(data / f"northridge_1994/pga_{n}.tif") for n in ("mean_ln_g", "std_ln"))
    raster = import_shakemap(data / "northridge_1994/shakemap_raster_pga.zip", Log())
    covjson = import_shakemap(data / "formats/shakemap_v4_northridge_pga.covjson.gz", Log())
    places = centres(mean)
    np.testing.assert_allclose(value_at(raster, *places), np.exp(value_at(mean, *places)), 1e-4)
    np.testing.assert_allclose(value_at(raster, *places, 1), value_at(std, *places), 1e-4)
    assert covjson.transform == pytest.approx(raster.transform)
    np.testing.assert_allclose(covjson.bands["PGA"], raster.bands["PGA"], 0.01)


def test_san_fernando_peaks_near_its_epicentre(data):
    path = data / "formats/shakemap_v4_sanfernando1971_pga.covjson.gz"
    values = json.loads(gzip.decompress(path.read_bytes()))["ranges"]["PGA"]["values"]
    grid = import_shakemap(path, Log())
    pga_g = grid.bands["PGA"]
    assert pga_g.max() == pytest.approx(np.exp(max(values)))
    peak = [coordinates.flat[pga_g.argmax()] for coordinates in centres(grid)]
    assert peak == pytest.approx([-118.4, 34.4], abs=0.2)


@pytest.mark.parametrize(
    "name", ["v3_napa_shape_pga", "v3_us10007ca5_hazus", "v4_napa_shape_pga", "v4_nc73589811_shape"]
)
def test_real_polygons_match_at_pixel_centres(name, data, tmp_path):
    path = data / f"formats/shakemap_{name}.zip"
    with zipfile.ZipFile(path) as archive:
        archive.extractall(tmp_path)
    zones = geopandas.read_file(tmp_path / "pga.shp")
    levels = zones["VALUE" if "VALUE" in zones else "PARAMVALUE"]
    grid = import_shakemap(path, Log())
    pga_g, (lon, lat) = grid.bands["PGA"].ravel(), centres(grid)
    assert not np.isnan(pga_g).any()
    over_a_pixel = np.array([zone.area for zone in zones.geometry]) > 4 * grid.transform[1] ** 2
    assert set(np.float32(levels[over_a_pixel])) <= set(np.unique(pga_g))
    one_of_each = np.unique(pga_g, return_index=True)[1]
    for pixel in [*one_of_each, *np.random.default_rng(1).integers(pga_g.size, size=20)]:
        under = levels[zones.intersects(Point(lon.flat[pixel], lat.flat[pixel]))]
        assert pga_g[pixel] == pytest.approx(under.max())


def test_real_contours_say_what_to_download(data):
    with pytest.raises(InputError, match=r"contour lines.*grid\.xml"):
        import_shakemap(data / "formats/shakemap_v4_nc73589811_cont_pga.json", Log())
