import pyproj
import pytest

from support import sites, table
from support.toolbox import Refused, frame, opened, run


def locate(source, **parameters):
    results = run("geocodefacilities", INPUT=source, **parameters)
    rows = frame(results["OUTPUT"])
    points = [feature.geometry().asPoint() for feature in opened(results["OUTPUT"]).getFeatures()]
    return rows.assign(at_x=[p.x() for p in points], at_y=[p.y() for p in points]), frame(
        results["SKIPPED"]
    )


def test_each_row_says_how_and_how_precisely_or_why_not():
    rows, skipped = locate(
        table(
            Latitude=["34.25", "34°15'00\"N", "-118.5", "0", "north", None, None, "95"],
            Longitude=["-118.5", "118°30'00\"W", "34.25", "0", "1", None, None, "195"],
            wkt=[None] * 5 + ["POLYGON((-119 34,-118 34,-118 34.5,-119 34.5,-119 34))", None, None],
        )
    )
    assert set(zip(rows["at_x"], rows["at_y"])) == {(-118.5, 34.25)}
    assert rows["loc_method"].tolist() == ["latitude and longitude"] * 3 + ["WKT"]
    assert rows["loc_prec_m"][:2].tolist() == [560, 15]  # half of 0.01 degrees, and of one second
    assert "swapped" in rows["loc_flag"][2]
    reasons = [reason.split(":")[0] for reason in skipped["reason"]]
    assert reasons == [
        "coordinates are 0, 0",
        "unreadable coordinates",
        "no location given",
        "impossible coordinates",
    ]


def test_slips_that_stay_on_the_globe_are_flagged_and_not_moved():
    lat = [40.1, 40.2, 40.3, 40.4, 40.5, -74.2, 40.2, 10]
    lon = [-74.1, -74.2, -74.3, -74.4, -74.5, 40.2, 74.2, 10]
    rows, _ = locate(table(lat=lat, lon=lon))
    assert rows["at_y"].tolist() == lat
    assert rows["loc_flag"][:5].isna().all()
    for flag, word in zip(rows["loc_flag"][5:], ("swapped", "longitude's sign", "far from")):
        assert word in flag


def test_west_positive_and_the_expected_area():
    source = table(lat=[34.2], lon=[118.5])
    assert "sign" in locate(source, EXTENT="-120,-117,33,35 [EPSG:4326]")[0]["loc_flag"][0]
    assert locate(source, WEST_POSITIVE=True)[0]["at_x"][0] == -118.5


def test_eastings_and_northings_need_their_crs():
    source = table(Easting=["361,234"], Northing=["3,790,000"])
    with pytest.raises(Refused, match="give their CRS"):
        locate(table(Easting=[361_234], Northing=[3_790_000]))
    row = locate(source, CRS="EPSG:32611")[0].iloc[0]
    lonlat = pyproj.Transformer.from_crs(32611, 4326, always_xy=True).transform(361_234, 3_790_000)
    assert (row["at_x"], row["at_y"]) == pytest.approx(lonlat)


def test_zip_codes_and_places_in_a_gazetteer():
    gazetteer = sites(
        [(1, 1), (2, 2), (3, 3)],
        zip=["02134", None, None],
        name=["A", "Élm city", "Elm town"],
        usps=["MA", "CA", "OR"],
    )
    source = table(
        zip=[2134, None, None, None, "99999"],
        city=[None, "ELM", "Elm, OR", "Elm", None],
        state=[None, "ca", None, None, None],
    )
    rows, skipped = locate(source, GAZETTEER=gazetteer)
    assert rows["at_x"].tolist() == [1, 2, 3]
    assert rows["loc_method"].tolist() == ["ZIP code", "place name", "place name"]
    assert [reason.split(":")[0] for reason in skipped["reason"]] == [
        "several places match",
        "not in the gazetteer",
    ]


def test_a_file_dropped_into_qgis_is_read_by_our_reader(tmp_path):
    (tmp_path / "a.csv").write_bytes(
        "Sites\n\nname\tlat\tlon\nPeña\t34,5\t-118,5\n".encode("utf-16")
    )
    (tmp_path / "b.csv").write_bytes("name;lat;lon\nPeña;34,5;-118,5\n".encode("cp1252"))
    for source in (tmp_path / "a.csv", opened(tmp_path / "b.csv")):
        assert locate(source)[0][["name", "at_x"]].values.tolist() == [["Peña", -118.5]]


@pytest.mark.parametrize(
    ("file", "row", "place"),
    [
        ("census_gazetteer_2010_zcta.zip", {"zip": [601]}, (-66.749961, 18.180555)),
        (
            "census_gazetteer_2010_places.zip",
            {"city": ["Abbeville"], "state": ["AL"]},
            (-85.259634, 31.564216),
        ),
    ],
)
def test_the_census_gazetteers(data, file, row, place):
    found = locate(table(**row), GAZETTEER=data / "formats" / file)[0].iloc[0]
    assert (found["at_x"], found["at_y"]) == pytest.approx(place)


@pytest.mark.parametrize(
    ("event", "code", "west"),
    [("northridge_1994", 90001, -118.247896), ("loma_prieta_1989", 94102, -122.4)],
)
def test_the_1990_zip_list_has_no_header_and_west_positive_longitudes(data, event, code, west):
    path = data / event / "zip_population_1990.txt"
    with pytest.raises(Refused, match=r"no fields of coordinates.*field_1"):
        locate(path)
    points = run(
        "geocodefacilities",
        INPUT=path,
        LAT_FIELD="field_6",
        LON_FIELD="field_5",
        WEST_POSITIVE=True,
    )["OUTPUT"]
    assert points.featureCount() == len(path.read_text().splitlines())
    found = locate(table(zip=[code]), GAZETTEER=points, GAZETTEER_FIELD="field_2")[0]
    assert found["at_x"][0] == pytest.approx(west, abs=0.03)


def test_the_eia_workbook_has_a_title_above_its_header(data):
    rows, _ = locate(data / "formats" / "eia860_plant_2019_la_county.xlsx")
    assert rows.set_index("Plant Name").loc["Venice Hydro", ["at_x", "at_y"]].tolist() == [
        -118.4168,
        34.01135,
    ]
