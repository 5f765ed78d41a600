"""Past a stated limit comes a quick refusal, within a memory cap that the work itself would break."""

import gzip
import subprocess
import sys
import zipfile

import pytest

from support.hazard import grid_xml
from tools.headless import ROOT

CAPPED = """
import resource, sys
from pathlib import Path
from tools import headless
headless.import_checkout()
from gridquake import api
from gridquake.core.hazard.shakemap.importing import import_shakemap
from gridquake.core.hazard.curve_files import read_hazard_file
from gridquake.core.files.table_layers import read_table
used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300 * 2**20,) * 2)
folder, system = Path(sys.argv[1]), sys.argv[2:]
for work in (
    lambda: api.run(*system, api.Options(trials=10**9)),
    lambda: api.run(*system, times=range(10**4)),
    lambda: import_shakemap(folder / "huge.xml", api.Log()),
    lambda: import_shakemap(folder / "entities.xml", api.Log()),
    lambda: import_shakemap(folder / "bomb.xml.gz", api.Log()),
    lambda: import_shakemap(folder / "bomb.zip", api.Log()),
    lambda: read_table(folder / "bomb.zip", api.Log()),
    lambda: read_table(folder / "bomb.xlsx", api.Log()),
    lambda: read_hazard_file(folder / "bomb.xml.gz", 0, None, api.Log()),
):
    try:
        work()
    except api.InputError as error:
        print(error)
"""


def test_each_limit_refuses_under_a_memory_cap(example, tmp_path):
    grid = grid_xml()
    grid = grid.decode() if isinstance(grid, bytes) else grid
    (tmp_path / "huge.xml").write_text(
        grid.replace('nlon="3"', 'nlon="90000"').replace('nlat="2"', 'nlat="90000"')
    )
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    (tmp_path / "entities.xml").write_text(
        grid.replace(
            "<shakemap_grid", f'<!DOCTYPE g [<!ENTITY e0 "x">{entities}]><shakemap_grid', 1
        )
    )
    (tmp_path / "bomb.xml.gz").write_bytes(gzip.compress(b" " * 10**7) * 100)
    with zipfile.ZipFile(
        tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        for name in ("grid.xml", "table.csv"):
            with archive.open(name, "w") as member:
                for _ in range(41):
                    member.write(b" " * 10**7)
    (tmp_path / "bomb.xlsx").symlink_to(tmp_path / "bomb.zip")
    arguments = [tmp_path, example.layer("substations"), example.layer("tracts"), example.pga]
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, *map(str, arguments)],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    expected = ["1,000,000", "at most 100 times", "25", "entit", *["400 MB"] * 5]
    lines = done.stdout.splitlines()
    assert len(lines) == len(expected)
    for line, words in zip(lines, expected):
        assert words.lower() in line.lower()


def test_a_what_if_map_of_too_many_pixels_is_refused():
    from support.toolbox import Refused, run

    with pytest.raises(Refused, match="pixel"):
        run("scenarioshaking", EPICENTRE="0,0 [EPSG:4326]", RADIUS_KM=900, PIXEL_M=50)
