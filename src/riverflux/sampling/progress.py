"""Signs of life from long simulations."""

import logging
import time

logger = logging.getLogger(__name__)

QUIET_S = 15.0


class Progress:
    """Says where the work stands, at most once in `QUIET_S` seconds."""

    def __init__(self) -> None:
        self.task = "Simulating"
        self._last_s = time.monotonic()

    def at(self, step: str) -> None:
        if time.monotonic() - self._last_s >= QUIET_S:
            logger.info("%s: %s", self.task, step, extra={"progress": True})
            self._last_s = time.monotonic()
