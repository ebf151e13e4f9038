"""The processes that stay alive between jobs."""

import sys

import pytest

from riverflux.jobs import workers


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells a process's peak memory")
@pytest.mark.parametrize(("megabytes", "processes"), [(1, 1), (workers.LARGE_MB, 2)])
def test_a_worker_takes_the_next_job_unless_it_has_grown_large(tmp_path, megabytes, processes):
    script, seen = tmp_path / "job.py", tmp_path / "seen.txt"
    script.write_text(
        f"import os\nheld = b'x' * {int(megabytes * 1e6)}\n"
        f"with open({str(seen)!r}, 'a') as file:\n    print(os.getpid(), file=file)\n"
    )
    try:
        workers.run(script)
        workers.run(script)
    finally:
        workers.dismiss_all()
    assert len(set(seen.read_text().split())) == processes
