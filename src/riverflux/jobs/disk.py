"""Fail cleanly on a full disk, and lose no earlier result to a job that fails."""

import errno
import os
import shutil
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

FULL = (
    "The disk is full, or your quota is used up. Free some space and run the same command again: "
    "it resumes where it stopped, and the earlier results are as they were."
)
# Held through a run and given up when space runs out, so that Snakemake can close its books.
RESERVE = Path(".snakemake/riverflux.reserve")
RESERVE_BYTES = 1 << 20
EARLIER = ".earlier"
PARTIAL = ".partial."


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def sweep(basin: Path) -> None:
    """Remove what killed jobs left half-written."""
    for path in list(basin.rglob(f"{PARTIAL}*")):
        with suppress(OSError):
            remove(path)


def is_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC))


def explain(error: OSError) -> str:
    return FULL if is_full(error) else str(error)


def reserve() -> None:
    try:
        RESERVE.write_bytes(os.urandom(RESERVE_BYTES))
    except OSError:
        RESERVE.unlink(missing_ok=True)
        raise


def release() -> bool:
    """Give up the reserve. Tell whether space ran out while it was held."""
    ran_out = not RESERVE.exists() or shutil.disk_usage(RESERVE.parent).free < RESERVE_BYTES
    RESERVE.unlink(missing_ok=True)
    return ran_out


def prune(folder: Path, current: Collection[Path]) -> None:
    """Remove all from a folder but these paths."""
    for path in folder.glob("*"):
        if any(path in kept.parents for kept in current):
            prune(path, [kept for kept in current if path in kept.parents])
        elif path not in current:
            remove(path)


def keep_results(basin: Path, results: Iterable[Path]) -> None:
    """Link a basin's results under a second name: Snakemake deletes outputs before a job starts."""
    shutil.rmtree(basin / EARLIER, ignore_errors=True)
    for result in results:
        kept = basin / EARLIER / result.relative_to(basin)
        try:
            kept.parent.mkdir(parents=True, exist_ok=True)
            if result.is_dir():
                shutil.copytree(result, kept, copy_function=os.link)
            else:
                os.link(result, kept)
        except OSError:  # a file system without hard links, or a full one
            shutil.rmtree(basin / EARLIER, ignore_errors=True)
            return


def settle_results(basin: Path, restore: Iterable[Path]) -> None:
    """Drop the links, first putting back those of `restore` that failed jobs left missing."""
    for result in restore:
        if not result.exists():
            with suppress(OSError):
                result.parent.mkdir(exist_ok=True)
                # Dated 1970, it is older than its inputs, so the next run makes it again.
                earlier = basin / EARLIER / result.relative_to(basin)
                os.utime(earlier / ".snakemake_timestamp" if earlier.is_dir() else earlier, (0, 0))
                earlier.rename(result)
    shutil.rmtree(basin / EARLIER, ignore_errors=True)
