import numpy as np
import pandas as pd
import pytest

from gridquake.core.base.errors import InputError
from gridquake.core.base.layer import Raster
from gridquake.core.base.log import Log
from gridquake.core.files.rasters import write_geotiff
from gridquake.core.hazard.sampling import sample_pga_g
from gridquake.core.hazard.shakemap.importing import import_shakemap
from gridquake.core.options.hazard import PgaUnits
from gridquake.core.options.tools.import_shakemap import PointOptions
from support.hazard import zipped


@pytest.fixture
def shaking_at(tmp_path):
    def sample(path, places, log=None, **options):
        grid = import_shakemap(path, log or Log(), points=PointOptions(**options))
        write_geotiff(grid, str(tmp_path / "map.tif"))
        made = Raster(str(tmp_path / "map.tif"), "map")
        return sample_pga_g(made, PgaUnits.DETECT, np.array(places, float), Log())

    return sample


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("field", "per_g"), [("pga_g", 1), ("PGA (%g)", 100), ("pga_gal", 980.665)]
)
def test_a_regular_grid_keeps_its_values(field, per_g, shaking_at, tmp_path):
    nodes = [
        (lon, lat, 0.1 * (lon - 9) + 0.3 * (lat - 45)) for lon in (10, 11, 12) for lat in (46, 45)
    ]
    rows = "".join(f"{lat},{lon},9,{pga_g * per_g}\n" for lon, lat, pga_g in nodes)
    path = written(tmp_path / "a.csv", f"Latitud,Longitud,psa03,{field}\n{rows}")
    assert shaking_at(path, [(12, 46), (10.5, 45)]) == pytest.approx([0.6, 0.15])


@pytest.mark.parametrize("west", [20, 179.5])
def test_scattered_points_on_a_plane_give_that_plane_and_nothing_far_outside(
    west, shaking_at, tmp_path
):
    offsets = np.random.default_rng(1).random((60, 2))
    lon = (west + offsets[:, 0] + 180) % 360 - 180
    points = pd.DataFrame({"lon": lon, "lat": offsets[:, 1], "pga": 0.1 + offsets @ [0.2, 0.4]})
    points.to_csv(tmp_path / "a.csv", index=False)
    log = Log()
    found = shaking_at(tmp_path / "a.csv", [(west + 0.6, 0.5), (west + 1.5, 0.5)], log)
    assert found == pytest.approx([0.42, np.nan], rel=1e-4, nan_ok=True)
    assert "interpolated" in log.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat,psa03\n0,1,0.3\n", "has no field of PGA"),
        ("lon,lat,pga_475,pga_2475\n0,1,0.3,0.5\n", "several fields of PGA"),
        ("lon,lat,pga\n0,1,0.3\n1,1,0.4\n2,1,0.5\n", "not in one line"),
        ("lon,lat,pga\n0,1,0.3\n0,1,0.4\n2,2,0.5\n", "row 3: an earlier row gives another PGA"),
        ("eid,sid,gmv_PGA\n0,0,0.3\n", "site mesh"),
    ],
)
def test_what_is_no_map_is_refused(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        import_shakemap(written(tmp_path / "a.csv", text), Log())


def test_openquakes_simulations_give_their_median_or_one_event(data, shaking_at, tmp_path):
    motions, mesh = (data / "formats" / f"oq_new_{name}.csv" for name in ("gmf-data", "sitemesh"))
    places = pd.read_csv(mesh, skiprows=1, index_col=0)
    values = pd.read_csv(motions, skiprows=1).pivot(
        index="custom_site_id", columns="event_id", values="gmv_PGA"
    )
    values = values.loc[places.index]
    archive = zipped(tmp_path / "a.zip", {file.name: file.read_bytes() for file in (motions, mesh)})
    for path in (motions, archive):
        log = Log()
        median = np.exp(np.log(values).mean(axis=1))
        assert shaking_at(path, places, log) == pytest.approx(median.tolist(), rel=0.02)
        assert "10 events" in log.warnings[0]
    assert shaking_at(motions, places, event_id=3) == pytest.approx(values[3].tolist(), rel=0.02)
    with pytest.raises(InputError, match="no field for the sites' custom_site_id"):
        shaking_at(motions, places, site_mesh=data / "formats" / "oq_old_sitemesh.csv")


def test_openquakes_older_layout_with_sites_that_have_no_value(data, shaking_at):
    motions, log = data / "formats" / "oq_old_gmf-data.csv", Log()
    places = pd.read_csv(data / "formats" / "oq_old_sitemesh.csv", index_col=0)
    given = pd.read_csv(motions, index_col="sid")["gmv_PGA"].reindex(places.index, fill_value=0)
    assert shaking_at(motions, places, log) == pytest.approx(given.tolist(), abs=0.01)
    assert "no values for 10 of the mesh's 28 sites" in log.warnings[0]


@pytest.mark.parametrize(
    ("file", "component"),
    [
        ("shakemap_v3_us10007ca5_hazus.zip", "Hazus"),
        ("shakemap_v3_napa_shape_pga.zip", "larger"),
        ("shakemap_v4_nc73589811_shape.zip", "larger"),
        ("oq_old_gmf-data.csv", None),
    ],
)
def test_the_component_is_recorded_whatever_the_zip_is_called(file, component, data, tmp_path):
    path = data / "formats" / file
    if path.suffix == ".zip":
        (tmp_path / "download.zip").write_bytes(path.read_bytes())
        path = tmp_path / "download.zip"
    assert import_shakemap(path, Log()).tags.get("component") == component


def test_a_field_of_units(shaking_at, tmp_path):
    rows = "".join(f"{lon},{lat},1.8,%g\n" for lon in (10, 11) for lat in (45, 46))
    path = written(tmp_path / "a.csv", f"lon,lat,pga,units\n{rows}")
    assert shaking_at(path, [(10.5, 45.5)]) == pytest.approx(0.018)
