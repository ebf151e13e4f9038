"""How bad input is refused, and how doubts are passed on."""

from riverflux.core.flags import Flag


class InputError(ValueError):
    """Bad input. The message names the file, the row, the cause and the remedy."""


class DataWarning(UserWarning):
    """Input that was converted, left out or doubted. `data_checks` gives the rows."""


class CannotEstimate(Exception):
    """A record cannot carry a method. The reason becomes a flag, and the run goes on."""

    def __init__(self, code: str, reason: str) -> None:
        self.flag = Flag(code, reason)
        super().__init__(str(self.flag))
