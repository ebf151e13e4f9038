"""What a run needs of its process before any job starts."""

import fcntl
import os
import shlex
import sys
from pathlib import Path

LOCK = Path(".snakemake/riverflux.lock")


def hold_lock() -> None:
    """Keep other runs out of this folder until the process ends.

    Snakemake's own lock outlives a killed run and must be removed by hand. This one cannot.
    """
    descriptor = os.open(LOCK, os.O_CREAT | os.O_WRONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        sys.exit(f"Another run is at work in {Path.cwd()}. Wait for it to end, or stop it.")


def make_interpreter_callable() -> None:
    """Call Python by its bare name if its path needs quotes: Snakemake's `script:` adds none."""
    if shlex.quote(sys.executable) != sys.executable:
        python = Path(sys.executable)
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        sys.executable = python.name
