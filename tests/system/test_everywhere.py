"""The plugin on machines unlike this one."""

import ast
import enum
import importlib
import json
import re
import subprocess
import sys

import pytest

from gridquake.core.base import about
from tools import headless
from tools.headless import ROOT

SHIPPED = [
    ROOT / "plugin.py",
    *(ROOT / "processing_provider").rglob("*.py"),
    *(ROOT / "ui").rglob("*.py"),
]


def hiding(profile, folder, *modules):
    (folder / "sitecustomize.py").write_text(
        f"import sys\nsys.modules.update(dict.fromkeys({modules!r}))\n"
    )
    return {**profile, "PYTHONPATH": str(folder)}


def main_job(inputs, environment, **more):
    arguments = [f"{name}={value}" for name, value in {**inputs, "TRIALS": 500, **more}.items()]
    return headless.qgis_process(
        ["--json", "run", "gridquake:outagescenario", "--", *arguments], environment
    )


def test_without_rasterio_and_with_decimal_commas_the_result_is_the_same(
    example_inputs, profile, tmp_path
):
    from support.toolbox import frame, run

    german = {
        **hiding(profile, tmp_path, "rasterio"),
        "LC_ALL": "de_DE.UTF-8",
        "LANG": "de_DE.UTF-8",
    }
    assert (
        ","
        in subprocess.run(
            ["locale", "decimal_point"], env=german, capture_output=True, text=True
        ).stdout
    )
    done = main_job(
        example_inputs,
        german,
        PRICE_FACTOR=1.5,
        TIMES="0,0.5",
        OUTAGE=tmp_path / "a.gpkg",
        REPORT=tmp_path / "a.html",
    )
    assert done.returncode == 0, done.stderr
    here = run("outagescenario", **example_inputs, TRIALS=500, PRICE_FACTOR=1.5, TIMES="0,0.5")
    assert json.loads(done.stdout)["results"]["REPAIR_COST"] == pytest.approx(here["REPAIR_COST"])
    assert frame(tmp_path / "a.gpkg")["out_0_5h"].values == pytest.approx(
        frame(here["OUTAGE"])["out_0_5h"].values
    )


def test_without_pandas_it_loads_and_says_what_to_install(example_inputs, profile, tmp_path):
    environment = hiding(profile, tmp_path, "pandas")
    assert "gridquake:outagescenario" in headless.qgis_process(["list"], environment).stdout
    done = main_job(example_inputs, environment)
    assert done.returncode
    for advice in ("sudo apt install python3-pandas", "OSGeo4W", "macOS"):
        assert advice in done.stdout + done.stderr


def test_loading_imports_nothing_heavy_and_unloading_leaves_no_provider():
    script = """
import sys
import qgis.core
by_qgis = set(sys.modules)
from tools import headless
application, plugin, _ = headless.start_qgis()
ours = [module for name, module in sys.modules.items() if name.startswith("gridquake")]
by_gridquake = {module.__name__ for module in ours if "np" in vars(module)}
heavy = {"scipy", "pandas", "shapely", "pyproj", "geopandas", "rasterio", "matplotlib"} & set(sys.modules)
plugin.unload()
print(sorted(by_gridquake | heavy - by_qgis), application.processingRegistry().providerById("gridquake"))
headless.leave(0)
"""
    assert (
        subprocess.run(
            [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True
        ).stdout.strip()
        == "[] None"
    )


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_nothing_that_qt_6_dropped_is_used(path):
    """Qt 6 knows an enum's members only through the enum."""
    source = path.read_text(encoding="utf-8")
    assert not re.search(r"PyQt5|\.exec_\(|QRegExp|QDesktopWidget|\.toTime_t|QVariant\(", source)
    tree = ast.parse(source)
    classes = {
        alias.asname or alias.name: getattr(importlib.import_module(node.module), alias.name)
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        and (node.module or "").startswith(("qgis.core", "qgis.gui", "qgis.PyQt."))
        for alias in node.names
    }
    for node in ast.walk(tree):
        if (
            isinstance(node, ast.Attribute)
            and isinstance(node.value, ast.Name)
            and node.value.id in classes
        ):
            member = getattr(classes[node.value.id], node.attr, None)
            is_member = isinstance(member, (int, enum.Enum)) and type(member) is not int
            assert not is_member, f"{node.value.id}.{node.attr} needs its enum's name"


def test_the_package_lists_every_folder_of_the_core_and_one_version():
    project = (ROOT / "pyproject.toml").read_text()
    for path in (ROOT / "core").rglob("__init__.py"):
        assert f'"gridquake.{".".join(path.parent.relative_to(ROOT).parts)}"' in project
    assert f'version = "{about.version()}"' in project
