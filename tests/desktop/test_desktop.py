"""Each script here runs inside the real QGIS desktop, on a virtual screen, and asserts there."""

import subprocess
import zipfile
from pathlib import Path

import pytest

from tools import headless


@pytest.mark.parametrize(
    "script", sorted(Path(__file__).parent.glob("drive_*.py")), ids=lambda path: path.stem
)
def test_in_the_desktop(script, tmp_path):
    done = headless.run_desktop(script, tmp_path, headless.make_profile(tmp_path))
    assert done.returncode == 0, done.stdout + done.stderr
    assert (tmp_path / "done.png").exists()


def test_the_zip_installs_into_an_empty_profile_runs_and_unloads(tmp_path):
    archive = [
        "git",
        "-c",
        "safe.directory=*",
        "archive",
        "--prefix=gridquake/",
        f"--output={tmp_path}/gridquake.zip",
        "HEAD",
    ]
    subprocess.run(archive, cwd=headless.ROOT, check=True)
    names = zipfile.ZipFile(tmp_path / "gridquake.zip").namelist()
    assert {"gridquake/LICENSE", "gridquake/metadata.txt"} <= set(names) and not any(
        "/tests/" in name for name in names
    )
    assert (tmp_path / "gridquake.zip").stat().st_size < 25e6
    script = Path(__file__).with_name("install_from_zip.py")
    done = headless.run_desktop(
        script, tmp_path, headless.make_profile(tmp_path, with_plugin=False)
    )
    assert done.returncode == 0, done.stdout + done.stderr
