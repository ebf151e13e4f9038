import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from support import ROOT, need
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


def test_every_rule_has_its_memory_and_time():
    rules = "\n".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    profile = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text())
    names = re.findall(r"^(?:rule|checkpoint) (\w+):", rules, re.MULTILINE)
    wanted = {name: {"mem_mb", "runtime"} for name in names}
    assert {name: set(needs) for name, needs in profile["set-resources"].items()} == wanted
