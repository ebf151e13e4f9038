"""Beside a running Slurm: cancel a job, then kill a run, then let a third reach the page."""

import signal
import subprocess
import sys
import time

from support.two_batches import LOADS, PAGE

RUN = [sys.executable, "-m", "riverflux", "run", "config.yaml", LOADS, PAGE, "--slurm", "--"]
RUN += ["--slurm-status-command", "squeue", "--retries", "0", "--latency-wait", "1"]
RUN += ["--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"]


def running_job(run, rule):
    while run.poll() is None:
        listing = ["squeue", "--noheader", "--states", "RUNNING", "--format", "%i %k"]
        for line in subprocess.check_output(listing, text=True).splitlines():
            if rule in line:
                return line.split()[0]
        time.sleep(0.1)
    raise AssertionError(f"the run ended before {rule} started")


if __name__ == "__main__":
    with subprocess.Popen(RUN) as first:
        subprocess.run(["scancel", running_job(first, "fill_gauges")], check=True)
    assert first.returncode == 1

    with subprocess.Popen(RUN) as second:
        running_job(second, "estimate_loads")
        second.kill()
    assert second.returncode == -signal.SIGKILL

    # The killed run's jobs are still in the queue, and write the same files as the new ones.
    subprocess.run(RUN, check=True)
    subprocess.run(["squeue", "--noheader", "--states", "all", "--format", "%k %T"], check=True)
