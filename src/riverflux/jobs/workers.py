"""Run the rules' scripts in processes that stay alive between jobs.

Starting Python and importing pandas takes longer than most jobs' own work. A job that a cluster
runs does not come here.
"""

import os
import runpy
import subprocess
import sys
import time
import traceback
from contextlib import suppress
from queue import Empty, SimpleQueue

from riverflux.jobs import logs

# A worker ends once it has held this much, which gives all of its memory back. Where that cannot
# be known, it ends after a long job.
LARGE_MB, LONG_JOB_CPU_S = 1000.0, 10.0
_DONE, _FAILED, _DONE_AND_GONE = "done", "failed", "gone"
# Snakemake runs as many jobs as there are cores, so each gets one thread for its algebra.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# The GNU C library then keeps freed memory for the next array, which need not be mapped anew.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}

_idle: SimpleQueue[subprocess.Popen[str]] = SimpleQueue()


def run(script: str | os.PathLike[str]) -> None:
    """Run a script as `python SCRIPT` would. Raise CalledProcessError if it fails."""
    worker = _idle_worker()
    assert worker.stdin and worker.stdout
    with suppress(BrokenPipeError):
        print(os.fspath(script), file=worker.stdin, flush=True)
    answer = worker.stdout.readline().strip()
    if answer == _DONE:
        _idle.put(worker)
        return
    _dismiss(worker)
    if answer != _DONE_AND_GONE:
        raise subprocess.CalledProcessError(worker.returncode or 1, os.fspath(script))


def _idle_worker() -> subprocess.Popen[str]:
    with suppress(Empty):
        return _idle.get_nowait()
    # -P: a user's own file, such as numpy.py, must not hide a library.
    command = [sys.executable, "-P", "-m", __name__]
    pipe, environment = subprocess.PIPE, _KEEP_MEMORY | os.environ | _ONE_THREAD
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, encoding="utf-8")


def _dismiss(worker: subprocess.Popen[str]) -> None:
    with suppress(BrokenPipeError):
        worker.communicate()
    worker.wait()


def dismiss_all() -> None:
    while not _idle.empty():
        _dismiss(_idle.get())


def _serve() -> None:
    """Answer each path on standard input. It closes when the run ends, however that happens."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    for line in sys.stdin.buffer:
        answer = _attempt(line.decode().rstrip("\r\n"))
        print(answer, file=answers, flush=True)
        if answer != _DONE:
            return


def _attempt(script: str) -> str:
    started_s, search_path = time.process_time(), list(sys.path)
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as stop:
        if stop.code:
            return _FAILED
    except Exception:
        traceback.print_exc()
        return _FAILED
    sys.path[:] = search_path
    peak_mb = logs.peak_mb()
    stays = peak_mb < LARGE_MB if peak_mb else time.process_time() - started_s < LONG_JOB_CPU_S
    return _DONE if stays else _DONE_AND_GONE


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        _serve()
