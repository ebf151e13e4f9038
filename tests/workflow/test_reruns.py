"""A rerun follows content, and no result outlives what it was made from."""

import os
import shutil

import pandas as pd
import pytest

from support import riverflux
from support.two_batches import BASIN, LOADS, run, write_basin

pytestmark = [pytest.mark.workflow, pytest.mark.slow]
RESULTS = f"results/{BASIN}"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("one site")
    write_basin(folder, ["a"])
    run(folder)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def loads(folder):
    return pd.read_csv(folder / LOADS).set_index("method")["load_kg"]


def test_a_corrected_file_with_an_older_date_reruns_and_a_touch_does_not(folder):
    before, path = loads(folder), folder / "discharge.csv"
    path.touch()
    assert run(folder) == []
    flow = pd.read_csv(path, dtype={"gauge": str})
    flow.assign(discharge_m3s=2 * flow["discharge_m3s"]).to_csv(path, index=False)
    os.utime(path, (1e9, 1e9))
    run(folder)
    assert loads(folder).tolist() == pytest.approx((2 * before).tolist())


@pytest.mark.parametrize("lost", [f"{RESULTS}/work", f"{RESULTS}/work/transfer_flow", ".snakemake"])
def test_a_change_is_seen_after_the_workflows_own_files_are_deleted(folder, lost):
    shutil.rmtree(folder / lost)
    write_basin(folder, ["a"], methods="GM")
    run(folder)
    assert list(loads(folder).index) == ["GM"]


@pytest.mark.parametrize("stage", ["transfer_flow", "estimate_loads"])
def test_a_failed_job_is_not_forgotten(folder, stage):
    # A folder where the job wants its log makes it fail.
    write_basin(folder, ["a", "b"], methods="GM")
    logs = folder / RESULTS / "logs"
    if stage == "transfer_flow":
        (logs / "transfer_flow.log").unlink()
        (logs / "transfer_flow.log/in the way").mkdir(parents=True)
    else:
        run(folder, "--", "--until", "estimate_loads")
        shutil.rmtree(folder / RESULTS / "work/estimate_loads")
        shutil.rmtree(logs / stage)
        (logs / stage).touch()
    assert riverflux("run", "config.yaml", LOADS, cwd=folder).returncode == 1
    assert list(loads(folder).index) == ["LI", "FW"]
    shutil.rmtree(logs)
    run(folder)
    assert list(loads(folder).index) == ["GM", "GM"]
