"""Flags: what a reader should know about a number. They stay data until a table is written.

The YAML files of this folder are the registry. They give each code its severity and meaning,
and `docs/flags.md` is made from them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from importlib import resources

import yaml


class Severity(IntEnum):
    NOTE = 0  # says how the number was made
    CAUTION = 1  # the number is less sure than usual
    SERIOUS = 2  # the number may be far off
    NO_VALUE = 3  # says why there is no number


def _registry() -> dict[str, tuple[Severity, str]]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    files = (file for file in resources.files(__name__).iterdir() if file.name.endswith(".yaml"))
    codes: dict[str, tuple[Severity, str]] = {}
    for file in files:
        for severity, meanings in yaml.load(file.read_bytes(), loader).items():
            if twice := codes.keys() & meanings:
                raise KeyError(f"the flags {sorted(twice)} are defined twice in core/flags")
            codes |= {code: (Severity[severity.upper()], text) for code, text in meanings.items()}
    return codes


CODES = _registry()


@dataclass(frozen=True, slots=True)
class Flag:
    """A code of the registry, and plain words that no program reads."""

    code: str
    text: str
    share: float = 0.0  # of the load, the water or the samples concerned, if the flag has one

    def __post_init__(self) -> None:
        if self.code not in CODES:
            raise KeyError(f"the flag {self.code!r} is not in the registry, core/flags")

    @property
    def severity(self) -> Severity:
        return CODES[self.code][0]

    def __str__(self) -> str:
        return f"{self.code}: {self.text.replace(';', ',')}"


SYNTHETIC = Flag("synthetic", "generated data, not measurements")


def to_text(flags: Iterable[Flag]) -> str:
    """Return a cell of a `flags` column."""
    return "; ".join(map(str, flags))


def from_text(text: str) -> tuple[Flag, ...]:
    """Return the flags of a result that a user hands back. Words of their own are no flag."""
    entries = (entry.partition(": ") for entry in text.split("; "))
    return tuple(Flag(code, words) for code, _, words in entries if code in CODES)
