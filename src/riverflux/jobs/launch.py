"""What a run needs of its process: a lock, some room, and last words if it fails."""

import atexit
import fcntl
import logging
import os
import shlex
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from riverflux.jobs import disk, logs

LOCK = Path(".snakemake/riverflux.lock")
_failed = True


def prepare() -> None:
    """Call when the Snakefile is read."""
    _make_interpreter_callable()
    # On a full disk, each line that Snakemake cannot log would print a traceback.
    logging.raiseExceptions = False


def begin(basin_folders: Sequence[str]) -> None:
    """Call before the first job starts."""
    _hold_lock()
    folders = [Path(folder) for folder in basin_folders]
    try:
        disk.reserve()
    except OSError as error:
        sys.exit(f"error: {disk.explain(error)}")
    for folder in folders:
        disk.keep_results(folder)
    # Not Snakemake's `onerror`, which is skipped if Snakemake itself cannot write.
    atexit.register(_end, folders, time.time())


def succeed() -> None:
    global _failed
    _failed = False


def _end(folders: Sequence[Path], started_s: float) -> None:
    ran_out = disk.release()
    for folder in folders:
        disk.settle_results(folder, restore=_failed)
        if not _failed:
            disk.sweep(folder)
    if _failed:
        reasons = [text for folder in folders for text in logs.errors(folder / "logs", started_s)]
        for reason in dict.fromkeys([*reasons, *[disk.FULL] * ran_out]):
            print(f"\nerror: {reason}", file=sys.stderr)


def _hold_lock() -> None:
    """Keep other runs out of this folder until the process ends.

    Snakemake's own lock outlives a killed run and must be removed by hand. This one cannot.
    """
    descriptor = os.open(LOCK, os.O_CREAT | os.O_WRONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        sys.exit(f"error: another run is at work in {Path.cwd()}. Wait for it to end, or stop it.")
    except OSError:
        print("This file system has no locks: start only one run in this folder.", file=sys.stderr)


def _make_interpreter_callable() -> None:
    """Call Python by its bare name if its path needs quotes: Snakemake's `script:` adds none."""
    if shlex.quote(sys.executable) != sys.executable:
        python = Path(sys.executable)
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        sys.executable = python.name
