"""The command and the Python API, which need no QGIS."""

import os
import re
import shutil
import subprocess
import sys
import threading
import time

import geopandas
import pandas as pd
import pytest

from gridquake import api, cli
from gridquake.core.files.geopackage import read_record
from gridquake.core.files.staging import Staging
from support import raster
from tools.headless import ROOT


@pytest.fixture
def system(example):
    return ["--substations", example.layer("substations"), "--cells", example.layer("tracts")]


def test_the_command_gives_the_plugins_numbers(system, example, example_inputs, tmp_path, capsys):
    from support.toolbox import run

    arguments = ["run", *system, "--pga", str(example.pga), "--method", "calibrated", "--seed", "3"]
    assert (
        cli.main(
            [*arguments, "--out", str(tmp_path / "é b.gpkg"), "--report", str(tmp_path / "a.html")]
        )
        == 0
    )
    in_qgis = run("outagescenario", **example_inputs, METHOD=1, SEED=3)
    cells = geopandas.read_file(tmp_path / "é b.gpkg", layer="outage")
    assert cells["customers"] @ cells["hours_out"] == pytest.approx(in_qgis["CUSTOMER_HOURS"])
    printed = capsys.readouterr()
    assert f"{in_qgis['CUSTOMERS_OUT']:,.0f}" in printed.out and "] 100%" in printed.err
    assert read_record(tmp_path / "é b.gpkg", "curve")["seed"] == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (["--cells", "nowhere.gpkg"], "does not exist"),
        (["--pga", "nowhere.tif"], "cannot be read as a raster"),
        (["--trials", "0"], "from 1 to"),
        (["--out", "a.shp"], "must end in .gpkg"),
    ],
)
def test_errors_are_one_line(change, message, system, example, tmp_path, capsys):
    assert (
        cli.main(
            [
                "run",
                *system,
                "--pga",
                str(example.pga),
                "--out",
                str(tmp_path / "a.gpkg"),
                "--quiet",
                *change,
            ]
        )
        == 1
    )
    (line,) = [
        printed
        for printed in capsys.readouterr().err.splitlines()
        if not printed.startswith("warning")
    ]
    assert message in line
    assert not list(tmp_path.iterdir())


def test_an_input_is_never_overwritten(system, example, capsys):
    assert (
        cli.main(["run", *system, "--pga", str(example.pga), "--out", str(example.geopackage)]) == 1
    )
    assert "is one of the inputs" in capsys.readouterr().err


def test_the_api_takes_data_frames(example):
    substations = geopandas.read_file(example.geopackage, layer="substations").to_crs(4326)
    plain = pd.DataFrame(
        {
            "kv": substations["voltage_kv"],
            "lon": substations.geometry.x,
            "lat": substations.geometry.y,
        }
    )
    first, second = (
        api.run(layer, example.layer("tracts"), example.pga, api.Options(trials=500), times=[6])
        for layer in (substations, plain)
    )
    assert first.numbers == pytest.approx(second.numbers)
    assert first.frame("OUTAGE").crs.to_epsg() == 32609 and "out_6h" in first.frame("OUTAGE")
    assert first.frame("CURVE")["cust_out"][0] == first.numbers["CUSTOMERS_OUT"]


@pytest.fixture
def scenarios(tmp_path):
    for number in range(10):
        raster(tmp_path / f"{number}.tif", 0.1 + 0.05 * number, (-131, 35, -127, 39))
    (tmp_path / "set.csv").write_text(
        "file,rate\n" + "\n".join(f"{n}.tif,{0.02 / (n + 1)}" for n in range(10))
    )
    return tmp_path / "set.csv"


@pytest.fixture
def serial(example, scenarios):
    """In one process, without any executor."""
    system = (example.layer("substations"), example.layer("tracts"))
    result = api.annual_loss(*system, scenarios=scenarios, trials=60_000)
    return result.frame("OUTPUT")["eal_hours"].tolist()


@pytest.fixture
def importable(tmp_path, monkeypatch):
    """New processes find the checkout as gridquake."""
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "gridquake").symlink_to(ROOT)
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))


def annual(system, scenarios):
    return [
        "annual",
        *system,
        "--scenarios",
        str(scenarios),
        "--trials",
        "60000",
        "--out",
        str(scenarios.with_name("out.gpkg")),
    ]


def saved_hours(scenarios):
    return geopandas.read_file(scenarios.with_name("out.gpkg"), layer="annual_loss")[
        "eal_hours"
    ].tolist()


def wait_for_some(folder, count=2):
    deadline = time.monotonic() + 120
    while len(list(folder.glob("*.json"))) < count:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_killed_run_resumes_and_a_changed_raster_is_run_again(
    system, scenarios, serial, importable, capsys
):
    command = [
        sys.executable,
        "-c",
        "import sys, gridquake.cli as c; sys.exit(c.main())",
        *annual(system, scenarios),
        "--jobs",
        "1",
    ]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as killed:
        wait_for_some(scenarios.with_name("out.scenarios"))
        killed.kill()
    done = len(list(scenarios.with_name("out.scenarios").glob("*.json")))
    assert done < 10 and not scenarios.with_name("out.gpkg").exists()
    assert cli.main(annual(system, scenarios)) == 0
    assert f"{done} of 10 scenarios are already done" in capsys.readouterr().err
    assert saved_hours(scenarios) == serial
    raster(scenarios.with_name("3.tif"), 0.9, (-131, 35, -127, 39))
    assert cli.main(annual(system, scenarios)) == 0
    assert "9 of 10 scenarios" in capsys.readouterr().err


def test_a_cluster_that_loses_a_worker_gives_the_serial_result(
    system, scenarios, serial, importable
):
    from distributed import Client, LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as cluster:
        with Client(cluster) as client:
            victim = next(iter(client.run(os.getpid).values()))
        left = []

        def kill():
            wait_for_some(scenarios.with_name("out.scenarios"))
            os.kill(victim, 9)
            left.append(10 - len(list(scenarios.with_name("out.scenarios").glob("*.json"))))

        killer = threading.Thread(target=kill)
        killer.start()
        assert cli.main([*annual(system, scenarios), "--scheduler", cluster.scheduler_address]) == 0
        killer.join()
    assert left[0] > 0
    assert saved_hours(scenarios) == serial


def test_a_geopackage_of_several_layers_is_neither_guessed_at_nor_replaced(
    system, example, tmp_path, capsys
):
    mine = shutil.copy(example.geopackage, tmp_path / "mine.gpkg")
    run = ["run", *system, "--pga", str(example.pga)]
    assert (
        cli.main([*run, "--out", str(mine)])
        == cli.main([*run, "--cells", str(mine), "--out", str(tmp_path / "a.gpkg")])
        == 1
    )
    printed = capsys.readouterr().err
    assert "would be lost" in printed and "Name one" in printed


def repair_cost(folder, substations, capsys, scenarios="set.csv", out="out.gpkg"):
    arguments = ["--substations", f"{folder}/{substations}", "--scenarios", str(folder / scenarios)]
    assert cli.main(["annual", *arguments, "--jobs=1", "--trials=50", f"--out={folder / out}"]) == 0
    return re.search(r"Repair cost +([\d,]+)", capsys.readouterr().out)[1]


def test_a_resumed_run_notices_another_layer_of_the_same_file(faults, importable, capsys):
    folder = faults / "annual-stale-layer"
    today = repair_cost(folder, "grid.gpkg|layername=today", capsys)
    resumed = repair_cost(folder, "grid.gpkg|layername=option_b", capsys)
    assert (
        today
        != resumed
        == repair_cost(folder, "grid.gpkg|layername=option_b", capsys, out="b.gpkg")
    )


def test_a_resumed_run_notices_a_folders_files_and_a_rasters_sidecar(faults, importable, capsys):
    folder = faults / "annual-stale-layer"
    (folder / "grid").mkdir()
    costs = []
    for name in ("today", "option_b"):
        geopandas.read_file(folder / "grid.gpkg", layer=name).to_file(folder / "grid" / "sites.shp")
        costs.append(repair_cost(folder, "grid", capsys))
    halved = '<PAMDataset><PAMRasterBand band="1"><Scale>0.5</Scale></PAMRasterBand></PAMDataset>'
    (folder / "pga.tif.aux.xml").write_text(halved)
    costs.append(repair_cost(folder, "grid", capsys))
    assert len(set(costs)) == 3


def test_results_of_another_kind_and_the_scenarios_are_not_replaced(faults, importable, capsys):
    folder = faults / "annual-stale-layer"
    system = [f"--substations={folder}/grid.gpkg|layername=today", f"--cells={folder}/cells.csv"]
    system += ["--trials=50", f"--out={folder}/out.gpkg"]
    assert cli.main(["run", *system, f"--pga={folder}/pga.tif"]) == 0
    assert cli.main(["annual", *system, f"--scenarios={folder}/set.csv"]) == 1
    assert "outage" in capsys.readouterr().err.splitlines()[-1]
    elsewhere = [f"--out={folder}/b.gpkg", f"--report={folder}/pga.tif", "--jobs=1"]
    assert cli.main(["annual", *system, f"--scenarios={folder}/set.csv", *elsewhere]) == 1
    assert "The report would replace" in capsys.readouterr().err


def command(arguments, **environment):
    program = [sys.executable, "-c", "import sys, gridquake.cli as c; sys.exit(c.main())"]
    return subprocess.run(
        [*program, *arguments], env={**os.environ, **environment}, capture_output=True, timeout=120
    )


def test_a_windows_console_shows_what_it_can(system, tmp_path, importable):
    pga = raster(tmp_path / "a.tif", 0.3, (-131, 35, -127, 39), event="Kōbe 神戸")
    arguments = ["run", *system, "--pga", pga.path, "--trials=20", f"--out={tmp_path}/神戸.gpkg"]
    done = command(arguments, PYTHONIOENCODING="cp1252")
    assert done.returncode == 0 and b"Customers out" in done.stdout


@pytest.mark.parametrize("scheduler", ["", "nonsense://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_a_bad_scheduler_gives_one_line(scheduler, system, scenarios, importable):
    done = command([*annual(system, scenarios), "--quiet", f"--scheduler={scheduler}"])
    assert done.returncode == 1 and done.stderr.count(b"\n") == 1 and b"scheduler" in done.stderr


def test_a_cluster_without_workers_gives_one_line(system, scenarios, importable):
    from distributed import LocalCluster

    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        scheduler = f"--scheduler={cluster.scheduler_address}"
        done = command([*annual(system, scenarios), "--quiet", scheduler])
    (line,) = [line for line in done.stderr.splitlines() if not line.startswith(b"warning")]
    assert done.returncode == 1 and b"has no workers" in line


def test_results_are_staged_in_a_folder_with_the_usual_permissions(tmp_path):
    """On Windows, a file keeps the access rights of the folder in which it was made."""
    (tmp_path / "usual").mkdir()
    with Staging() as staging:
        staged = staging.path_for(tmp_path / "a.html")
        staged.write_text("a")
        assert {folder.stat().st_mode for folder in staged.parents[:2]} == {
            (tmp_path / "usual").stat().st_mode
        }
