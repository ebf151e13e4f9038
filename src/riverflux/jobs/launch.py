"""What a run needs of its process: a lock, some room, and last words if it fails."""

import atexit
import logging
import os
import shlex
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from filelock import FileLock, Timeout

from riverflux.jobs import disk, logs, workers

STAMPS = Path(".snakemake/riverflux")
# Snakemake's own lock outlives a killed run, and must be removed by hand. This one cannot.
_lock = FileLock(".snakemake/riverflux.lock", timeout=0, thread_local=False)
_failed = True


def prepare() -> None:
    """Call when the Snakefile is read."""
    _make_interpreter_callable()
    # On a full disk, each line that Snakemake cannot log would print a traceback.
    logging.raiseExceptions = False


def stamp(name: str, renew: bool = False) -> str:
    """Return a file that is new if it was missing or is renewed, and so reruns what reads it."""
    path = STAMPS / name
    if renew or not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(str(time.time_ns()))
    return path.as_posix()


def begin(results: Mapping[Path, Sequence[Path]]) -> None:
    """Call before the first job starts, with each basin's folder and the results in it."""
    _hold_lock()
    try:
        disk.reserve()
    except OSError as error:
        sys.exit(f"error: {disk.explain(error)}")
    for folder, paths in results.items():
        disk.keep_results(folder, paths)
    # Not Snakemake's `onerror`, which is skipped if Snakemake itself cannot write.
    atexit.register(_end, results, time.time())


def succeed() -> None:
    global _failed
    _failed = False


def succeeded() -> bool:
    return not _failed


def _end(results: Mapping[Path, Sequence[Path]], started_s: float) -> None:
    workers.dismiss_all()
    ran_out = disk.release()
    for folder, paths in results.items():
        disk.settle_results(folder, restore=paths if _failed else ())
        if not _failed:
            disk.sweep(folder)
    if _failed:
        reasons = [text for folder in results for text in logs.errors(folder / "logs", started_s)]
        if ran_out:
            reasons.append(disk.FULL)
        for reason in dict.fromkeys(reasons):
            print(f"\nerror: {reason}", file=sys.stderr)
        if not reasons and os.environ.get(logs.QUIET):
            advice = "Run again to resume, with --verbose to see each job."
            print(f"\nerror: the run stopped before its end. {advice}", file=sys.stderr)


def _hold_lock() -> None:
    """Keep other runs out of this folder until the process ends."""
    try:
        _lock.acquire()
    except Timeout:
        sys.exit(f"error: another run is at work in {Path.cwd()}. Wait for it to end, or stop it.")
    except (OSError, NotImplementedError):
        print("This file system has no locks: start only one run in this folder.", file=sys.stderr)


def _make_interpreter_callable() -> None:
    """Call Python by its bare name if its path needs quotes: Snakemake's `script:` adds none."""
    if shlex.quote(sys.executable) != sys.executable:
        python = Path(sys.executable)
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        sys.executable = python.name
