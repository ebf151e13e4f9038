import os
import shutil
import subprocess

import pandas as pd
import pytest

from support import need, riverflux
from support.two_batches import BASIN, LOADS, run, write_basin

pytestmark = [pytest.mark.workflow, pytest.mark.slow]
MB = 1 << 20


@pytest.fixture
def small_disk(tmp_path):
    mount = ["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", tmp_path]
    need(os.geteuid() == 0 and subprocess.run(mount).returncode == 0, "root, to mount a small disk")
    yield tmp_path
    subprocess.run(["umount", tmp_path], check=True)


def leave_free(disk, free_bytes):
    filler = disk / "filler"
    filler.unlink(missing_ok=True)
    filler.write_bytes(bytes(shutil.disk_usage(disk).free - free_bytes))


def test_a_full_disk_is_named_and_spoils_no_earlier_result(small_disk):
    write_basin(small_disk, ["a"])
    run(small_disk)
    results = sorted((small_disk / "results" / BASIN).glob("*.csv"))
    before = [path.read_bytes() for path in results]
    sites = [f"site {n}" for n in range(40)]
    write_basin(small_disk, sites, methods="LI, RC")

    # No room at all; too little to start; enough to start, but not for the jobs.
    for free_bytes in (0, MB // 2, MB + 40_000):
        leave_free(small_disk, free_bytes)
        done = riverflux("run", "config.yaml", LOADS, cwd=small_disk)
        assert done.returncode == 1
        assert "disk is full" in done.stderr.split("error: ")[-1]
        assert "Traceback" not in done.stderr, done.stderr
        assert (small_disk / LOADS).read_bytes() == before[results.index(small_disk / LOADS)]
        assert all(len(pd.read_csv(path).columns) > 1 for path in results)

    (small_disk / "filler").unlink()
    run(small_disk)
    assert set(pd.read_csv(small_disk / LOADS)["site"]) == set(sites)
