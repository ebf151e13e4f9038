"""Fail cleanly on a full disk, and lose no earlier result to a job that fails."""

import errno
import os
import shutil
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
    return error.errno in (errno.ENOSPC, errno.EDQUOT)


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


def keep_results(basin: Path) -> None:
    """Link a basin's results under a second name: Snakemake deletes outputs before a job starts."""
    shutil.rmtree(basin / EARLIER, ignore_errors=True)
    for result in _results(basin):
        kept = basin / EARLIER / result
        try:
            kept.parent.mkdir(parents=True, exist_ok=True)
            if (basin / result).is_dir():
                shutil.copytree(basin / result, kept, copy_function=os.link)
            else:
                os.link(basin / result, kept)
        except OSError:  # a file system without hard links, or a full one
            shutil.rmtree(basin / EARLIER, ignore_errors=True)
            return


def settle_results(basin: Path, *, restore: bool) -> None:
    """Drop the links, first putting back the results that failed jobs left missing."""
    for result in _results(basin / EARLIER) if restore else ():
        path = basin / result
        if not path.exists():
            with suppress(OSError):
                path.parent.mkdir(exist_ok=True)
                # Dated 1970, it is older than its inputs, so the next run makes it again.
                earlier = basin / EARLIER / result
                os.utime(earlier / ".snakemake_timestamp" if earlier.is_dir() else earlier, (0, 0))
                earlier.rename(path)
    shutil.rmtree(basin / EARLIER, ignore_errors=True)


def _results(basin: Path) -> list[Path]:
    """Return the files and folders that rules make whole, relative to the basin's folder."""
    parents = ("figures", "synthetic")
    found = [path for pattern in ("", *parents) for path in (basin / pattern).glob("[!.]*")]
    relative = [path.relative_to(basin) for path in found]
    return [path for path in relative if str(path) not in ("work", "logs", *parents)]
