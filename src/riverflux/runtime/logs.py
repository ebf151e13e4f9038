"""A job's log, and how a job ends on bad input."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from riverflux.errors import InputError
from riverflux.runtime.store import PathLike


@contextmanager
def to_file(path: PathLike) -> Iterator[None]:
    """Log to a file, show warnings on the terminal too, and end without a traceback on bad input.

    A record logged with `extra={"progress": True}` reaches the terminal at any level.
    """
    file = logging.FileHandler(path, mode="w", encoding="utf-8")
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    terminal = logging.StreamHandler()
    terminal.addFilter(lambda entry: entry.levelno >= logging.WARNING or hasattr(entry, "progress"))
    logger = logging.getLogger("riverflux")
    logger.setLevel(logging.INFO)
    logger.handlers = [file, terminal]
    logger.propagate = False
    logger.info("Started")
    try:
        yield
    except (InputError, OSError) as error:
        logger.error("%s", error)
        sys.exit(1)
    logger.info("Finished")
