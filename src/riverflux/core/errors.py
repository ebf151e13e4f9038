"""How bad input is refused, and how doubts are passed on."""


class InputError(ValueError):
    """Bad input. The message names the file, the row, the cause and the remedy."""


class DataWarning(UserWarning):
    """Input that was converted, left out or doubted. `data_checks` gives the rows."""


class CannotEstimate(Exception):
    """A record cannot carry a method. The reason goes to `flags`, and the run goes on."""

    def __init__(self, code: str, reason: str) -> None:
        super().__init__(flag(code, reason))


def flag(code: str, text: str) -> str:
    """Return one entry of a `flags` column: a stable code, then plain words."""
    return f"{code}: {text.replace(';', ',')}"
