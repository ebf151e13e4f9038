"""The workflow as a user runs it: what reruns, what a kill leaves, and how bad input ends."""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from riverflux.config import installation
from support import riverflux
from support.two_batches import BASIN, LOADS, SITES, TABLES, run, write_basin

pytestmark = [pytest.mark.workflow, pytest.mark.slow]


def digests(folder):
    return {name: hashlib.sha256((folder / f"{name}.csv").read_bytes()).digest() for name in TABLES}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with space")
    write_basin(folder)
    before = digests(folder)
    assert run(folder, "--cores", "2").count("estimate_loads") == 2
    assert digests(folder) == before
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def test_awkward_names_reach_the_results(finished):
    written = pd.read_csv(finished / LOADS, dtype={"site": str})
    assert set(written["site"].str.removeprefix("'")) == set(SITES)


def test_only_what_depends_on_a_change_reruns(folder):
    assert run(folder) == []
    write_basin(folder, more="site_figures: none, monte_carlo: false")
    assert run(folder) == []
    write_basin(folder, methods="GM")
    assert sorted(run(folder)) == ["estimate_loads", "estimate_loads", "gather"]
    write_basin(folder, [*SITES, "new"], methods="GM")
    assert run(folder).count("estimate_loads") == 1
    assert len(pd.read_csv(folder / LOADS)) == len(SITES) + 1


def test_a_changed_library_module_leaves_nothing_stale(folder, tmp_path, monkeypatch):
    library = tmp_path / "checkout"
    for part in ("src", "scripts", "workflow"):
        shutil.copytree(installation.workflow_folder() / part, library / part)
    for part in ("Snakefile", "environment.yml"):
        shutil.copy(installation.workflow_folder() / part, library)
    constants = library / "src/riverflux/core/quantities.py"
    constants.write_text(constants.read_text() + "KG_PER_DAY_PER_G_PER_S *= 2\n")
    before = pd.read_csv(folder / LOADS)["load_kg"]
    monkeypatch.setenv("PYTHONPATH", str(library / "src"))
    run(folder)
    np.testing.assert_allclose(pd.read_csv(folder / LOADS)["load_kg"], 2 * before)


def test_a_killed_run_resumes_on_one_core_to_the_same_bytes(finished, tmp_path):
    write_basin(tmp_path)
    command = [sys.executable, "-m", "riverflux", "run", "config.yaml", LOADS, "--cores", "1"]
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True) as process:
        batches = tmp_path / f"results/{BASIN}/work/estimate_loads"
        while not list(batches.glob("*/loads.parquet")):
            assert process.poll() is None
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
    assert not (tmp_path / LOADS).exists()
    assert "ingest" not in run(tmp_path, "--cores", "1")
    assert (tmp_path / LOADS).read_bytes() == (finished / LOADS).read_bytes()


def test_bad_input_ends_with_its_cause_and_costs_no_result(folder):
    results = [folder / LOADS, folder / f"results/{BASIN}/data_checks.csv"]
    before = [path.read_bytes() for path in results]
    with Path(folder, "samples.csv").open("a") as samples:
        samples.write("40,2021-07-01,TN,1,furlongs,\n")
    done = riverflux("run", "config.yaml", LOADS, cwd=folder)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    last_words = done.stderr.split("\nerror: ")[-1]
    assert all(word in last_words for word in ("samples.csv", str(12 * len(SITES) + 2), "furlongs"))
    assert [path.read_bytes() for path in results] == before
    assert riverflux("run", "config.yaml", LOADS, cwd=folder).returncode == 1


def test_a_result_put_back_after_a_failure_is_made_again(folder):
    write_basin(folder, methods="GM")
    # A folder where the job wants its log makes the last step alone fail.
    log = folder / f"results/{BASIN}/logs/gather/loads.csv.log"
    run(folder, "--", "--until", "estimate_loads")
    log.unlink()
    (log / "in the way").mkdir(parents=True)
    assert riverflux("run", "config.yaml", LOADS, cwd=folder).returncode == 1
    assert set(pd.read_csv(folder / LOADS)["method"]) == {"LI", "FW"}
    shutil.rmtree(log)
    assert run(folder) == ["gather"]
    assert set(pd.read_csv(folder / LOADS)["method"]) == {"GM"}
