import numpy as np
import pyproj
import pytest
from shapely.geometry import LineString, MultiLineString, box

from gridquake.core.base.errors import CancelledError, InputError
from gridquake.core.base.layer import Layer
from gridquake.core.base.log import Log
from gridquake.core.base.tables import Tables
from gridquake.core.hazard.ground_motion import Bssa14
from gridquake.core.hazard.rupture import Rupture, read_fault
from gridquake.core.hazard.what_if import scenario_shaking
from gridquake.core.options.tools.scenario_shaking import (
    DipOptions,
    Mechanism,
    ScenarioShakingOptions,
)
from support import WGS84, expected, raster
from support.hazard import value_at

GEOD = pyproj.Geod(ellps="WGS84")
# Rows of the published table, for a reverse magnitude 8.
ABOVE_G, AT_20_KM_G, SOFT_AT_20_KM_G = 0.560831, 0.247112, 0.29622
NORTHWARDS = LineString([(20, 40), (20, 41)])


def fault(*shapes, crs=WGS84):
    return Layer.of("fault", {}, list(shapes), crs)


def shake(magnitude=8, mechanism=3, vs30=600, ground=None, log=None, **more):
    area = {"radius_km": 30, "pixel_m": 200}
    options = ScenarioShakingOptions(
        magnitude=magnitude,
        mechanism=mechanism,
        vs30_m_s=vs30,
        vs30_raster=ground,
        **{**area, **more},
    )
    return scenario_shaking(options, Tables(), log or Log())


def away(lon, lat, azimuth, km):
    return GEOD.fwd(lon, lat, azimuth, 1000 * km)[:2]


def test_the_published_medians_are_reproduced():
    model = Bssa14(Tables())
    for row in expected("bssa14_median_pga").itertuples():
        mechanism = {90: Mechanism.REVERSE, -90: Mechanism.NORMAL}[row.rake]
        found = model.median_pga_g(row.mag, mechanism, row.rjb_km, row.vs30)
        assert found == pytest.approx(row.median_pga_g, rel=1e-5)


def test_on_rock_a_mechanism_scales_by_its_coefficient():
    found = [Bssa14(Tables()).median_pga_g(8, mechanism, 100, 760) for mechanism in Mechanism]
    terms = np.array([0.4473, 0.4856, 0.2459, 0.4539])
    assert found == pytest.approx(0.0552425 * np.exp(terms - 0.4539), rel=1e-5)


@pytest.mark.parametrize("epicentre", [(-118, 34), (179.95, -17), (-150, 70), (0, 0)])
def test_distance_is_on_the_ground_in_every_direction(epicentre):
    grid = shake(epicentre=epicentre)
    for azimuth in range(0, 360, 45):
        assert value_at(grid, *away(*epicentre, azimuth, 20)) == pytest.approx(
            AT_20_KM_G, rel=0.006
        )
    far = np.array([away(*epicentre, azimuth, 400) for azimuth in (0, 90)])
    assert Rupture.at(*epicentre).outline_distance_km(far) == pytest.approx(400, abs=0.01)


def test_a_trace_is_measured_from_its_nearest_point_in_any_crs():
    to_utm = pyproj.Transformer.from_crs(4326, 32634, always_xy=True).transform
    projected = fault(
        LineString([to_utm(*vertex) for vertex in NORTHWARDS.coords]), crs="EPSG:32634"
    )
    for layer in (fault(NORTHWARDS), projected):
        grid = shake(fault=layer)
        assert value_at(grid, 20, 40.37) == pytest.approx(ABOVE_G, rel=0.002)
        for place in (away(20, 40.37, 90, 20), away(20, 41, 0, 20)):
            assert value_at(grid, *place) == pytest.approx(AT_20_KM_G, rel=0.006)


@pytest.mark.parametrize(
    "trace",
    [
        LineString([(179.7, 0), (-179.7, 0)]),
        MultiLineString([[(-180, 0), (-179.7, 0)], [(179.7, 0), (180, 0)]]),
    ],
)
@pytest.mark.parametrize("extent", [None, (-179.5, -0.3, 179.5, 0.3), (179.5, -0.3, 180.5, 0.3)])
def test_a_fault_across_the_date_line(trace, extent):
    grid = shake(fault=fault(trace), extent=extent)
    assert grid.bands["PGA"].shape[1] < 700
    for lon in (179.9, -179.9):
        assert value_at(grid, *away(lon, 0, 0, 20)) == pytest.approx(AT_20_KM_G, rel=0.006)


def test_a_long_segment_follows_the_geodesic():
    rupture = read_fault(fault(LineString([(-150, 60), (-140, 60)])), DipOptions(), Log())
    middle = np.array(GEOD.npts(-150, 60, -140, 60, 1))
    assert rupture.outline_distance_km(middle)[0] < 0.12


@pytest.mark.parametrize(("direction", "down"), [(None, 90), (270, 270)])
def test_the_ground_above_a_dipping_fault_is_at_no_distance(direction, down):
    grid = shake(
        fault=fault(NORTHWARDS), dip_degrees=60, width_km=30, dip_direction_degrees=direction
    )  # a strip of 15 km
    for km, pga_g in ((7, ABOVE_G), (35, AT_20_KM_G), (-20, AT_20_KM_G)):
        assert value_at(grid, *away(20, 40.5, down, km)) == pytest.approx(pga_g, rel=0.006)


def test_a_polygon_is_the_ground_above_the_rupture():
    grid = shake(fault=fault(box(20, 40, 20.5, 40.5)))
    assert value_at(grid, 20.25, 40.25) == pytest.approx(ABOVE_G, rel=1e-5)
    assert value_at(grid, *away(20, 40.25, 270, 20)) == pytest.approx(AT_20_KM_G, rel=0.006)


def test_the_number_fills_the_gaps_in_a_vs30_raster(tmp_path):
    log = Log()
    grid = shake(epicentre=(0, 0), ground=raster(tmp_path / "v.tif", 250, (0, -1, 1, 1)), log=log)
    assert value_at(grid, *away(0, 0, 90, 20)) == pytest.approx(SOFT_AT_20_KM_G, rel=0.006)
    assert value_at(grid, *away(0, 0, 270, 20)) == pytest.approx(AT_20_KM_G, rel=0.006)
    assert any("take a Vs30 of 600 m/s" in warning for warning in log.warnings)


@pytest.mark.parametrize(
    ("value", "bounds", "cause"),
    [(0.76, (-1, -1, 1, 1), "v holds 0.76"), (400, (5, 5, 6, 6), "v gives no Vs30")],
)
def test_an_unusable_vs30_raster_is_refused(value, bounds, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        shake(epicentre=(0, 0), ground=raster(tmp_path / "v.tif", value, bounds))


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({}, None),
        ({"magnitude": 8.6}, "not from 3 to 8.5"),
        ({"magnitude": 7.2, "mechanism": 2}, "not from 3 to 7"),
        ({"vs30": 120}, "not from 150 to 1500"),
        ({"radius_km": 450, "pixel_m": 9000}, "over 300 km"),
        ({"epicentre": (20, 40)}, "epicentre is not used"),
        ({"epicentre": (20, 40), "fault": None}, "understates"),
        ({"width_km": 15}, "only for a line that dips"),
        ({"fault": fault(NORTHWARDS, NORTHWARDS)}, "all 2 features rupture"),
    ],
)
def test_warnings(changes, warning):
    log = Log()
    shake(**{"fault": fault(NORTHWARDS), "radius_km": 20, "pixel_m": 1000, "log": log, **changes})
    assert [warning in logged for logged in log.warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "epicentre or a fault"),
        ({"fault": fault(None)}, "holds no fault"),
        ({"fault": fault(NORTHWARDS, crs=None)}, "no coordinate reference system"),
        ({"fault": fault(LineString([(4e5, 4e6), (5e5, 4e6)]))}, "row 1: its coordinates"),
        ({"fault": fault(*[NORTHWARDS] * 200)}, "too much for one earthquake"),
        ({"fault": fault(NORTHWARDS), "dip_degrees": 45}, "needs its width"),
        ({"epicentre": (0, 0), "radius_km": 150, "pixel_m": 10}, "larger pixels"),
        ({"epicentre": (0, 0), "extent": (1, 1, 1, 1)}, "extent is empty"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(InputError, match=cause):
        shake(**given)


def test_mapping_stops_part_way_when_cancelled():
    log, shown = Log(), []
    log.show_progress, log.is_cancelled = shown.append, lambda: len(shown) > 2
    with pytest.raises(CancelledError):
        shake(epicentre=(0, 0), radius_km=150, log=log)
    assert shown[-1] < 0.2
