from dataclasses import replace

import numpy as np
import pyproj
import pytest
import rasterio

from gridquake.core.base.errors import InputError
from gridquake.core.base.log import Log
from gridquake.core.files import rasters as raster_module
from gridquake.core.hazard.sampling import sample_hazard
from gridquake.core.options.hazard import HazardMaps, PgaUnits, PgdUnits
from support import raster

G = np.array([[0.1, 0.3], [0.5, 0.7]])
BOUNDS = (0, 0, 2, 2)
pytestmark = pytest.mark.usefixtures("raster_library")


def pga(source, *places, units=PgaUnits.DETECT, log=None):
    return sample_hazard(
        HazardMaps(pga=source, pga_units=units), np.array(places, float), "sites", log or Log()
    ).pga_g


def test_bilinear_inside_and_at_the_edges(tmp_path):
    found = pga(
        raster(tmp_path / "a.tif", G, BOUNDS), (1, 1), (0.75, 1.5), (0.1, 1.9), (2, 0), (0.1, 1)
    )
    assert found == pytest.approx([0.4, 0.15, 0.1, 0.7, 0.3])


def test_outside_and_nodata_are_null_and_counted(tmp_path):
    log = Log()
    found = pga(
        raster(tmp_path / "a.tif", [[0.1, np.nan], [0.5, 0.7]], BOUNDS),
        (3, 1),
        (1.2, 1.5),
        (0.9, 1.5),
        log=log,
    )
    assert found == pytest.approx([np.nan, np.nan, 0.1], nan_ok=True)
    assert "2 of 3 sites are outside" in log.warnings[0]


ENCODED = {
    PgaUnits.G: G,
    PgaUnits.PERCENT_G: 100 * G,
    PgaUnits.LN_G: np.log(G),
    PgaUnits.M_S2: 9.80665 * G,
    PgaUnits.CM_S2: 980.665 * G,
}


@pytest.mark.parametrize("units", ENCODED)
def test_every_unit_when_chosen_or_detected(units, tmp_path):
    source = raster(tmp_path / "a.tif", ENCODED[units], BOUNDS)
    assert pga(source, (1, 1), units=units) == pytest.approx(0.4)
    if units == PgaUnits.M_S2:
        with pytest.raises(InputError, match="cannot be told apart"):
            pga(source, (1, 1))
    else:
        assert pga(source, (1, 1)) == pytest.approx(0.4)


def test_a_recorded_unit_beats_the_range(tmp_path):
    assert pga(raster(tmp_path / "a.tif", 1.5, units="%g"), (1, 1)) == pytest.approx(0.015)
    assert pga(raster(tmp_path / "pga_pctg.tif", 1.5), (1, 1)) == pytest.approx(0.015)


@pytest.mark.parametrize(
    ("values", "units"),
    [
        (100 * G, PgaUnits.G),
        (np.log(G), PgaUnits.G),
        (G, PgaUnits.LN_G),
        ([[-9999, 0.3]], 0),
        ([[-1, 0.3]], 0),
    ],
)
def test_impossible_values_are_refused(values, units, tmp_path):
    with pytest.raises(InputError, match="no-data"):
        pga(raster(tmp_path / "a.tif", values), (1, 1), units=PgaUnits(units))


def test_nodata_set_by_the_user(tmp_path):
    source = replace(raster(tmp_path / "a.tif", [[-9999, 0.3]], BOUNDS), nodata=((-9999, -9999),))
    assert pga(source, (1.1, 1)) == pytest.approx(0.3)


def test_scale_offset_and_integer_nodata(tmp_path):
    north_up = rasterio.Affine(1, 0, 10, 0, -1, 1)
    with rasterio.open(
        tmp_path / "a.tif", "w", "GTiff", 2, 1, 1, None, north_up, "int16", -1
    ) as file:
        file.write(np.array([[[250, -1]]], "int16"))
        file.scales, file.offsets = [0.001], [0.05]
    source = raster_module.Raster(str(tmp_path / "a.tif"), "a")
    with pytest.raises(InputError, match="a has no coordinate reference system"):
        pga(source, (10.9, 0.5))
    assert pga(replace(source, crs="EPSG:4326"), (10.9, 0.5)) == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("bounds", "lon"),
    [((240, 0, 242, 2), -119), ((179, 0, 181, 2), -180), ((-181, 0, -179, 2), 180)],
)
def test_longitudes_past_180(bounds, lon, tmp_path):
    assert pga(raster(tmp_path / "a.tif", G, bounds), (lon, 1)) == pytest.approx(0.4)


def test_a_projected_raster_larger_than_one_window(tmp_path):
    x, y = np.meshgrid(np.arange(1200) + 0.5, np.arange(700)[::-1] + 0.5)
    source = raster(tmp_path / "a.tif", (x + 2 * y) / 2000, (4e5, 4e6, 5.2e5, 4.07e6), "EPSG:32611")
    pixels = np.array([[3, 4], [511.9, 188.2], [512.1, 187.9], [1100, 650]])
    to_degrees = pyproj.Transformer.from_crs(32611, 4326, always_xy=True)
    places = [to_degrees.transform(*xy) for xy in pixels * 100 + (4e5, 4e6)]
    assert pga(source, *places) == pytest.approx(pixels @ [1, 2] / 2000, abs=1e-6)


def test_an_all_zero_map_is_read_with_a_warning(tmp_path):
    log = Log()
    assert pga(raster(tmp_path / "a.tif", 0), (1, 1), log=log) == 0
    assert "zero everywhere" in log.warnings[0]


@pytest.mark.parametrize(
    ("units", "value"), [(PgdUnits.INCHES, 10), (PgdUnits.CM, 25.4), (PgdUnits.M, 0.254)]
)
def test_deformation_takes_the_pixels_value(units, value, tmp_path):
    maps = HazardMaps(
        pga=raster(tmp_path / "a.tif", 0.2),
        pgd=raster(tmp_path / "b.tif", [[value, 0]], BOUNDS),
        pgd_units=units,
    )
    assert sample_hazard(
        maps, np.array([[0.99, 1], [1.01, 1]]), "sites", Log()
    ).pgd_in == pytest.approx([10, 0])


def test_a_few_negative_pixels_do_not_make_a_logarithm(tmp_path):
    assert pga(
        raster(tmp_path / "a.tif", [[-0.001, 0.3, 0.4]], (0, 0, 3, 1)), (0.5, 0.5), (1.5, 0.5)
    ) == pytest.approx([0, 0.3])
    with pytest.raises(InputError, match="cannot be told apart"):
        pga(raster(tmp_path / "b.tif", [[-0.2, 0.3, 0.4]]), (1, 1))


def test_a_files_name_can_show_that_it_is_not_shaking(tmp_path):
    for name in ("liquefaction_prob", "pga_std_ln"):
        source = raster(tmp_path / f"{name}.tif", 0.3)
        with pytest.raises(InputError, match="does not look like shaking"):
            pga(source, (1, 1))
        assert pga(source, (1, 1), units=PgaUnits.G) == pytest.approx(0.3)
    assert pga(raster(tmp_path / "pga_2pct_prob_50yr.tif", 0.3), (1, 1)) == pytest.approx(0.3)
