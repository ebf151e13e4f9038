"""A job's log, and how a job ends on bad input."""

import logging
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from riverflux.core.errors import InputError
from riverflux.jobs import disk

_STOPPED = "Stopped: "
# Set in a run that shows progress, and gives the jobs' warnings at its end.
QUIET = "RIVERFLUX_QUIET"


@contextmanager
def to_file(path: str | os.PathLike[str]) -> Iterator[None]:
    """Log to a file, show warnings on the terminal too, and end on bad input with no traceback."""
    # On a full disk, the job's own write says so better than a failed line of the log.
    logging.raiseExceptions = False
    logger = logging.getLogger("riverflux")
    logger.setLevel(logging.INFO)
    logger.propagate = False
    terminal = logging.StreamHandler()
    # An error is held back for the end of the run, where it is not buried by Snakemake's lines.
    terminal.addFilter(lambda entry: entry.levelno == logging.WARNING)
    file = logging.FileHandler(path, mode="w", encoding="utf-8", delay=True)
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger.handlers = [file] if os.environ.get(QUIET) else [file, terminal]
    started_s, started_cpu_s = time.monotonic(), time.process_time()
    try:
        logger.info("Started")
        yield
    except InputError as error:
        logger.error("%s%s", _STOPPED, error)
        sys.exit(1)
    except OSError as error:
        if disk.is_full(error):
            disk.release()
        logger.error("%s%s", _STOPPED, disk.explain(error))
        sys.exit(1)
    except Exception:
        logger.exception("A fault in riverflux itself:")
        raise
    else:
        used = (time.monotonic() - started_s, time.process_time() - started_cpu_s, _peak_memory())
        logger.info("Finished in %.1f s (%.1f CPU s)%s", *used)
    finally:
        file.close()


def peak_mb() -> float | None:
    """Return the most memory that this process has held. Only Linux tells without a library."""
    with suppress(OSError, IndexError):
        peak_kib = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
        return peak_kib * 1024 / 1e6
    return None


def _peak_memory() -> str:
    """Requests to a cluster are set by this."""
    return f", in a process of at most {peak:.0f} MB" if (peak := peak_mb()) else ""


def warnings(folder: Path) -> Iterator[str]:
    """Yield the warnings of the jobs that logged in this folder, those on the input first."""
    for path in sorted(folder.rglob("*.log"), key=lambda path: (path.stem != "ingest", path)):
        if path.is_file():
            text = path.read_text(encoding="utf-8", errors="replace")
            yield from re.findall(r"^[\d :,-]+ WARNING (.*)", text, re.MULTILINE)


def errors(folder: Path, since_s: float) -> Iterator[str]:
    """Yield why the jobs that logged in this folder since then were stopped."""
    for path in sorted(folder.rglob("*.log")):
        if path.stat().st_mtime >= since_s:
            text = path.read_text(encoding="utf-8", errors="replace")
            if found := re.search(f"ERROR {_STOPPED}(.*)", text, re.DOTALL):
                yield found.group(1).strip()
