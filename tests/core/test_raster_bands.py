"""Which band is read, and what is no PGA at all."""

import gzip
import json
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from scipy.io import netcdf_file

from gridquake.core.base.errors import InputError
from gridquake.core.base.layer import Raster
from gridquake.core.base.log import Log
from gridquake.core.files.rasters import Grid, write_geotiff
from gridquake.core.hazard.at_sites import plant_hazard_at
from gridquake.core.hazard.sampling import sample_hazard
from gridquake.core.options.hazard import HazardMaps, PgaUnits
from support import WGS84, raster, sites
from support.hazard import zipped

pytestmark = pytest.mark.usefixtures("raster_library")
PLACE = np.array([[0.5, 0.5]])
TRANSFORM = (0, 1, 0, 1, 0, -1)
OTHER_MEASURES = [
    *("psa03", "psa10", "psa0p3", "PSA3P0", "SA0P2", "SA(0.3)", "gmv_SA(1.0)", "SA(0.3)-0.02"),
    *("sa_1.0s", "US5hz250", "0.2 Second Spectral Acceleration", "AvgSA", "pgv", "PGV_mean", "mmi"),
    *("mi", "JMA", "CAV", "IA", "RSD595", "stdpga", "pga_std", "urat", "svel", "vs30", "LiqProb"),
    *(
        "PGDGeomMean",
        "Ss",
        "S1",
        "SA (T=1.0s)",
        "SA_T0.2",
        "Ss_2475",
        "S1_MCER",
        "pga_phi",
        "pga_sd",
    ),
    *("PGA standard error", "Probability of exceedance", "Probability of PGA over 0.1 g"),
]


def bands(path, **values):
    arrays = {name: np.full((2, 2), value) for name, value in values.items()}
    write_geotiff(Grid(arrays, TRANSFORM, WGS84), str(path))
    return Raster(str(path), path.name)


def sampled(pga, log=None, **maps):
    return sample_hazard(HazardMaps(pga=pga, **maps), PLACE, "sites", log or Log())


@pytest.mark.parametrize("label", OTHER_MEASURES)
def test_another_measure_is_refused_by_its_description_or_its_file_name(label, tmp_path):
    with pytest.raises(InputError, match="not peak ground acceleration"):
        sampled(bands(tmp_path / "a.tif", **{label: 0.3}), pga_units=PgaUnits.G)
    named = raster(tmp_path / f"{label}.tif", 0.3)
    with pytest.raises(InputError, match="does not look like shaking"):
        sampled(named)
    log = Log()
    assert sampled(named, log, pga_units=PgaUnits.G).pga_g == pytest.approx(0.3)
    assert "used all the same" in log.warnings[0]


@pytest.mark.parametrize(
    "name",
    [
        "sa_1906",
        "scenario_s1",
        "santa_rosa",
        "ia_des_moines",
        "usa_475",
        "USpga250",
        "mesa03",
        "hazard_vs30_760",
        "pga_2pct_g",
        "pga_pct10_50yr",
        "pga_two_percent_in_50",
        "Ground acceleration 10% probability in 50 years",
    ],
)
def test_an_innocent_name_is_no_measure(name, tmp_path):
    assert sampled(raster(tmp_path / f"{name}.tif", 0.3)).pga_g == pytest.approx(0.3)


@pytest.mark.parametrize("unit", ["cm/s", "cms", "ln(cm/s)", "intensity", "probability"])
def test_another_measure_is_refused_by_its_unit(unit, tmp_path):
    with pytest.raises(InputError, match="not peak ground acceleration"):
        sampled(raster(tmp_path / "a.tif", 0.3, units=unit))


def test_each_map_takes_its_own_band_of_one_file(tmp_path):
    values = {"pga_std": 0.4, "psa10": 0.2, "psa03": 0.9, "PGD": 6, "pga_mean": 0.3, "LiqProb": 0.1}
    stack, log = bands(tmp_path / "a.tif", **values), Log()
    maps = HazardMaps(pga=stack, pgd=stack, pgd_probability=stack, sa=stack, pga_std=stack)
    found = plant_hazard_at(sites(PLACE), PLACE, maps, log)
    assert [found.pga_g, found.sa_g, found.pgd_in, found.p_ground, found.std_ln] == [
        pytest.approx(value) for value in (0.3, 0.9, 6, 0.1, 0.4)
    ]
    assert "a.tif: of its 6 bands, band 5, 'pga_mean' is read." in log.notes


def test_several_bands_of_pga_are_not_guessed_between(tmp_path):
    with pytest.raises(InputError, match=r"\(PGA-0.1, PGA-0.02\), and 2 of them"):
        sampled(bands(tmp_path / "a.tif", **{"PGA-0.1": 0.3, "PGA-0.02": 0.6}))
    log = Log()
    assert sampled(bands(tmp_path / "b.tif", a=0.3, b=0.6), log).pga_g == pytest.approx(0.3)
    assert "Band 1 is taken" in log.warnings[0]


def test_shaking_is_not_taken_for_ground_deformation(tmp_path):
    pga = bands(tmp_path / "a.tif", PGA=0.3)
    with pytest.raises(InputError, match="not ground deformation"):
        sampled(pga, pgd=pga)


@pytest.mark.parametrize("kind", ["colours", "with transparency", "palette", "grey PNG"])
def test_a_picture_is_refused_whatever_units_are_chosen(kind, tmp_path):
    path, count = tmp_path / "a.tif", {"colours": 3, "with transparency": 4}.get(kind, 1)
    transform = rasterio.Affine.from_gdal(*TRANSFORM[:3], 1.5, 0, -1)
    with rasterio.open(path, "w", "GTiff", 2, 2, count, WGS84, transform, "uint8") as file:
        file.write(np.full((count, 2, 2), 60, "uint8"))
        if kind == "palette":
            file.write_colormap(1, {60: (255, 0, 0, 255)})
    if kind == "grey PNG":
        rasterio.shutil.copy(path, path := tmp_path / "a.png", driver="PNG")
    with pytest.raises(InputError, match="is a picture"):
        sampled(Raster(str(path), "a"), pga_units=PgaUnits.PERCENT_G)


def test_netcdf_in_degrees_with_several_variables(tmp_path):
    with netcdf_file(tmp_path / "a.nc", "w") as file:
        for axis, unit in (("lat", "degrees_north"), ("lon", "degrees_east")):
            file.createDimension(axis, 2)
            file.createVariable(axis, "d", (axis,))[:] = [0.5, 1.5]
            file.variables[axis].units = unit
        for name, values in (("pgv", [[9, 9], [9, 9]]), ("pga", [[1.2, 1.4], [1.6, 1.8]])):
            file.createVariable(name, "f", ("lat", "lon"))[:] = values
        file.variables["pga"].units = "m s-2"
    assert sampled(Raster(str(tmp_path / "a.nc"), "a")).pga_g == pytest.approx(1.2 / 9.80665)
    with pytest.raises(InputError, match="not peak ground acceleration"):
        sampled(Raster(f'NETCDF:"{tmp_path}/a.nc":pgv', "a"))


def test_archives(tmp_path):
    raster(tmp_path / "a.tif", 0.3), raster(tmp_path / "b.tif", 0.7)
    low, high = ((tmp_path / f"{name}.tif").read_bytes() for name in "ab")
    (tmp_path / "a.tif.gz").write_bytes(gzip.compress(low))
    zipped(tmp_path / "one.zip", {"maps/x.tif": low, "__MACOSX/._x.tif": "", "readme.txt": ""})
    zipped(tmp_path / "two.zip", {"psa03.tif": high, "pga.tif": low})
    for name in ("a.tif.gz", "one.zip", "two.zip"):
        assert sampled(Raster(str(tmp_path / name), name)).pga_g == pytest.approx(0.3)
    with pytest.raises(InputError, match=r"2 rasters \(m6, m7\), and none"):
        sampled(Raster(str(zipped(tmp_path / "c.zip", {"m6.tif": low, "m7.tif": high})), "c"))


def test_seasides_zip_gives_its_pga_and_its_pgd(data):
    archive = data / "formats" / "seaside_500yr_pga_g_pgd_in.zip"
    with rasterio.open(f"/vsizip/{archive}/PGA_500yr.tif") as file:
        values = file.read(1, masked=True)
    whole, place = Raster(str(archive), "seaside"), np.array([[-123.92, 45.99]])
    found = sample_hazard(HazardMaps(pga=whole, pgd=whole), place, "sites", Log())
    named = replace(whole, path=f"/vsizip/{archive}/PGD_500y.tif")
    assert values.min() <= found.pga_g[0] <= values.max()
    assert (
        found.pgd_in
        == sample_hazard(HazardMaps(pga=whole, pgd=named), place, "sites", Log()).pgd_in
    )


@pytest.mark.parametrize(
    ("tags", "factor", "says"),
    [
        ({}, 1, "does not record its horizontal component"),
        ({"component": "larger"}, 1, "holds the larger"),
        ({"component": "RotD50"}, 1.107, "multiplied by 1.107"),
        ({"component": "Hazus"}, 1 / 0.85, "multiplied by 1.176"),
        ({"gridquake": json.dumps({"algorithm": "scenarioshaking"})}, 1.107, "RotD50"),
    ],
)
def test_the_component_is_converted_to_the_larger_one(tags, factor, says, tmp_path):
    log = Log()
    assert sampled(raster(tmp_path / "a.tif", 0.3, **tags), log).pga_g == pytest.approx(
        0.3 * factor
    )
    assert says in " ".join(log.notes)


def test_a_component_that_cannot_be_converted_is_refused(tmp_path):
    with pytest.raises(InputError, match="component 'vertical'"):
        sampled(raster(tmp_path / "a.tif", 0.3, component="vertical"))


@pytest.mark.parametrize(
    ("unit", "pga_g"), [("%", 0.015), ("meters per second squared", 1.5 / 9.80665)]
)
def test_units_in_other_words(unit, pga_g, tmp_path):
    assert sampled(raster(tmp_path / "a.tif", 1.5, units=unit)).pga_g == pytest.approx(pga_g)


@pytest.mark.parametrize("unit", ["ft/s2", "log10(g)"])
def test_units_that_are_not_offered_are_refused(unit, tmp_path):
    with pytest.raises(InputError, match="Convert it to g"):
        sampled(raster(tmp_path / "a.tif", 1.5, units=unit))
