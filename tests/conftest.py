import sys
from pathlib import Path

import pytest

sys.path[:0] = [str(Path(__file__).parent), str(Path(__file__).parent.parent)]

from tools import headless  # noqa: E402

headless.import_checkout()


@pytest.fixture(scope="session")
def data():
    """Real earthquakes. Their licences are mixed, so they are kept outside the repository."""
    folder = headless.ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data sets are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    from gridquake.core.example import write_example

    return write_example(tmp_path_factory.mktemp("example"))


@pytest.fixture
def example_inputs(example):
    return {
        "SUBSTATIONS": example.layer("substations"),
        "CELLS": example.layer("tracts"),
        "PGA": str(example.pga),
    }


@pytest.fixture
def project():
    headless.start_qgis()
    from qgis.core import QgsProject

    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """The environment for a qgis_process that has the plugin."""
    return headless.make_profile(tmp_path_factory.mktemp("profile"))


def pytest_sessionfinish(session, exitstatus):
    session.config.exit_status = int(exitstatus)


@pytest.hookimpl(trylast=True)
def pytest_unconfigure(config):
    if headless.start_qgis.cache_info().currsize:
        headless.leave(config.exit_status)
