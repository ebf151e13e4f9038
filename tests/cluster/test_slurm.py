import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT, need, riverflux
from support.two_batches import LOADS, PAGE, run, write_basin

HERE = Path(__file__).parent


@pytest.mark.slow
@pytest.mark.workflow
def test_interrupted_cluster_runs_resume_to_a_local_runs_bytes(tmp_path):
    tools = all(map(shutil.which, ("slurmctld", "munged", "ip")))
    need(tools and os.geteuid() == 0, "root, with slurm-wlm, munge and iproute2")
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    for folder in (local, cluster):
        folder.mkdir()
        write_basin(folder, more="monte_carlo: false, advice: false")
    run(local, PAGE)

    command = [HERE / "with_slurm.sh", sys.executable, HERE / "interrupted_runs.py"]
    path = filter(None, [str(HERE.parent), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(path)}
    done = subprocess.run(
        command, cwd=cluster, env=environment, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    jobs = done.stdout.splitlines()
    assert sum("ingest" in job for job in jobs) == 1
    assert any("fill_gauges" in job and "CANCELLED" in job for job in jobs)
    for result in (LOADS, PAGE):
        assert (cluster / result).read_bytes() == (local / result).read_bytes()


@pytest.mark.workflow
@pytest.mark.slow
def test_an_option_for_one_rule_leaves_the_others_their_memory_and_time(tmp_path):
    write_basin(tmp_path, ["a"])
    options = [
        "--set-resources",
        "fill_gauges:runtime=240",
        "--default-resources",
        "slurm_account=x",
    ]
    done = riverflux("run", "config.yaml", "--", "-n", "--quiet", "host", *options, cwd=tmp_path)
    jobs = re.findall(r"(?:rule|checkpoint) (\w+):\n(?:.+\n)*? +resources: (.*)", done.stdout)
    asked = {name: needs for name, needs in jobs if name != "all"}
    assert len(asked) > 10, done.stdout + done.stderr
    assert all(re.search(r"mem_mb=\d.*runtime=\d|runtime=\d.*mem_mb=\d", n) for n in asked.values())
    assert "runtime=240" in asked["fill_gauges"]


def test_every_rule_asks_for_memory_and_time():
    rules = "\n".join(path.read_text() for path in (ROOT / "workflow/rules").rglob("*.smk"))
    assert len(re.findall(r"^(?:rule|checkpoint) ", rules, re.MULTILINE)) == rules.count("**needs(")
