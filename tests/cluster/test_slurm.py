import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import need
from support.two_batches import LOADS, run, write_basin

HERE = Path(__file__).parent


@pytest.mark.workflow
def test_interrupted_cluster_runs_resume_to_a_local_runs_bytes(tmp_path):
    tools = all(map(shutil.which, ("slurmctld", "munged", "ip")))
    need(tools and os.geteuid() == 0, "root, with slurm-wlm, munge and iproute2")
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    for folder in (local, cluster):
        folder.mkdir()
        write_basin(folder)
    run(local)

    command = [HERE / "with_slurm.sh", sys.executable, HERE / "interrupted_runs.py"]
    environment = os.environ | {"PYTHONPATH": str(HERE.parent)}
    done = subprocess.run(
        command, cwd=cluster, env=environment, capture_output=True, text=True, timeout=400
    )
    assert done.returncode == 0, done.stderr
    jobs = done.stdout.splitlines()
    assert sum("ingest" in job for job in jobs) == 1
    assert any("fill_gauges" in job and "CANCELLED" in job for job in jobs)
    assert (cluster / LOADS).read_bytes() == (local / LOADS).read_bytes()
