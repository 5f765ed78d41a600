"""One made-up facility table, saved in the ways that people save it."""

import gzip
import zipfile

import numpy as np
import pytest

from gridquake.core.assets.substations import read_substations
from gridquake.core.base.errors import InputError
from gridquake.core.base.log import Log
from gridquake.core.base.tables import Tables
from gridquake.core.columns import fields
from gridquake.core.files.table_layers import read_table
from gridquake.core.options.system import SubstationOptions

CLEAN = """name,lat,lon,kv,value_usd,zip
Peña,34.25,-118.5,230,1500000,02134
"Mill, East",34.125,-118.375,115,,90001
Ridge,34.5,-118.25,500,42000000,00601
"""
EUROPEAN = """name;lat;lon;kv;value_usd;zip
Peña;34,25;-118,5;230,0;1.500.000;02134
Mill, East;34,125;-118,375;115,0;;90001
Ridge;34,5;-118,25;500,0;42.000.000;00601
"""


def separated(mark):
    return CLEAN.replace(",", mark).replace(f"Mill{mark}", "Mill,")


def with_header(change):
    header, body = CLEAN.split("\n", 1)
    return f"{change(header)}\n{body}"


SAVED = {
    "clean": CLEAN.encode(),
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "excel unicode text": separated("\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac lines": CLEAN.replace("\n", "\r").encode(),
    **{f"separator {mark!r}": separated(mark).encode() for mark in ";\t|#"},
    "sep line": f"sep=;\n{separated(';')}".encode(),
    "decimal commas": EUROPEAN.encode(),
    "thousands": CLEAN.replace("1500000", '"$1,500,000"')
    .replace("42000000", "42 000 000")
    .encode(),
    "title": f"Substations, March\nMade up\n\n{CLEAN}".encode(),
    "padded title": f"Substations,,,,,\n,,,,,\n{CLEAN}".encode(),
    "blank rows": CLEAN.replace("\n", "\n,,,,,\n\n").encode(),
    "upper case": with_header(str.upper).encode(),
    "spaced header": with_header(
        lambda header: header.replace(",", " , ").replace("_", " ")
    ).encode(),
    "trailing separators": CLEAN.replace("\n", ",,\n").encode(),
    "repeated header": CLEAN.replace("Ridge", "name,lat,lon,kv,value_usd,zip\nRidge").encode(),
    "numbers as text": CLEAN.replace(",230,", ",'230,").replace("34.25", '" 34.25 "').encode(),
    "unnamed column": CLEAN.replace("name,", "name,,").replace(",34.", ",x,34.").encode(),
    "footer": f"{CLEAN}Source: made up\n".encode(),
}


def check(layer):
    found = read_substations(layer, SubstationOptions(), Tables(), Log())
    assert fields.names(found.layer) == ["Peña", "Mill, East", "Ridge"]
    assert found.lonlat.tolist() == [[-118.5, 34.25], [-118.375, 34.125], [-118.25, 34.5]]
    assert found.kv.tolist() == [230, 115, 500]
    assert found.stated_value_usd == pytest.approx([1.5e6, np.nan, 42e6], nan_ok=True)
    assert fields.texts(found.layer, fields.find(found.layer, ["zip"])) == [
        "02134",
        "90001",
        "00601",
    ]


@pytest.mark.parametrize("kind", SAVED)
def test_text_tables(kind, tmp_path):
    (tmp_path / "a.csv").write_bytes(SAVED[kind])
    check(read_table(tmp_path / "a.csv", Log()))


def test_packed_tables(tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(CLEAN.encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.txt", CLEAN)
    check(read_table(tmp_path / "a.csv.gz", Log()))
    check(read_table(tmp_path / "a.zip", Log()))


@pytest.mark.parametrize("driver", ["XLSX", "ODS"])
def test_a_workbook_with_a_title_and_a_notes_sheet(driver, tmp_path):
    ogr = pytest.importorskip("osgeo.ogr", reason="workbooks need GDAL's bindings")
    path = tmp_path / f"a.{driver.lower()}"
    book = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    rows = [[], *(line.split(";") for line in separated(";").replace('"', "").splitlines())]
    for name, cells in (("Notes", [["Made up"]]), ("Sites", rows)):
        sheet = book.CreateLayer(name, geom_type=ogr.wkbNone)
        for column in range(len(cells[-1])):
            sheet.CreateField(ogr.FieldDefn("Substations" if not column else " " * column))
        for row in cells:
            feature = ogr.Feature(sheet.GetLayerDefn())
            for column, cell in enumerate(row):
                feature.SetField(column, cell)
            sheet.CreateFeature(feature)
    del sheet, book
    check(read_table(path, Log()))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (b"", "is empty"),
        (CLEAN.replace('"', "").encode(), "row 3: it has 7 values"),
        (CLEAN.replace('East"', "East").encode(), "row 3: a quotation mark is never closed"),
        (CLEAN.replace("zip", "KV").encode(), "two columns named 'KV'"),
        (b"PK\x03\x04\x00" + bytes(range(1, 200)), "not a text table"),
    ],
)
def test_a_broken_table_names_its_cause(contents, message, tmp_path):
    (tmp_path / "a.csv").write_bytes(contents)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "a.csv", Log())


def test_a_code_page_or_a_stray_byte_is_reported(tmp_path):
    for contents, name in (
        ("name,kv\nPeña,1\n".encode("cp1252"), "Peña"),
        ("name,kv\nÑñéü,1\n".encode() + b"\xff,2", "Ññéü"),
    ):
        (tmp_path / "a.csv").write_bytes(contents)
        log = Log()
        assert read_table(tmp_path / "a.csv", log).table["name"].iloc[0] == name
        assert "not UTF-8" in log.warnings[0]
