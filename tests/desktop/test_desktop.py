"""Each script here runs inside the real QGIS desktop, on a virtual screen, and asserts there."""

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
