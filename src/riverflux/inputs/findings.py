"""What reading and cleaning found: problems, which stop a run, and notes, which do not."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import yaml

from riverflux.core.errors import InputError
from riverflux.core.quantities import Ints
from riverflux.inputs import labels, tables

# A file's name, or rows of a raw table: they carry the columns `file` and `row`.
Where: TypeAlias = str | pd.DataFrame

MAX_RANGES = 1000  # in one entry, so that it fits a spreadsheet's cell
MAX_ALIKE = 5  # problems of one kind that a message spells out
MAX_QUOTED = 60  # characters


class Findings:
    """Collects everything, so that a user learns of all problems at once."""

    def __init__(self) -> None:
        self.problems: dict[str, list[str]] = {}
        self._notes: list[tuple[str, str, str, str, str, int]] = []
        # The rows whose loads are to be flagged, by table, sheet and column ("" for all).
        self.flagged: dict[tuple[str, str, str], list[Ints]] = {}
        # The entries under `read` that would settle the doubts, by setting and key.
        self.settings: dict[str, dict[str, Any]] = {}
        self._asked: list[str] | None = None

    @contextmanager
    def only_about(self, constituents: list[str] | None) -> Iterator[None]:
        """Within this, raise no doubt about the samples of other constituents."""
        self._asked = constituents
        try:
            yield
        finally:
            self._asked = None

    def is_asked(self, constituent: str) -> bool:
        return self._asked is None or constituent in self._asked

    def problem(self, check: str, where: Where, why: str) -> None:
        """Record what stops a run. Nothing is recorded for no rows."""
        for file, rows in _by_file(where):
            start = tables.place(file, ", ".join(islice(_ranges(rows), 4)), len(rows))
            self.problems.setdefault(check, []).append(f"{start}: {why}")

    def note(self, what: str, check: str, where: Where, why: str) -> None:
        """Record what was done to rows, or is doubted of them. Nothing is recorded for no rows."""
        if self._asked and what in ("doubted", "merged") and not isinstance(where, str):
            where = (
                where[where["constituent"].isin(self._asked)] if "constituent" in where else where
            )
        for file, rows in _by_file(where):
            starts = np.flatnonzero(np.diff(rows, prepend=-2) != 1)  # of the ranges
            for part in np.split(rows, starts[MAX_RANGES::MAX_RANGES]):
                self._notes.append((file, ", ".join(_ranges(part)), what, why, check, len(part)))

    def note_each(self, what: str, check: str, rows: pd.DataFrame, whys: Iterable[str]) -> None:
        """Record rows that each have their own reason."""
        for file, row, why in zip(rows["file"], rows["row"], whys, strict=True):
            self._notes.append((file, str(row or ""), what, why, check, int(row > 0)))

    def suggest(self, setting: str, key: str, value: Any) -> str:
        """Record a setting that settles a doubt, and return it as a config has it."""
        entries = self.settings.setdefault(setting, {})
        entries[key] = entries.get(key, {}) | value if isinstance(value, dict) else value
        line = yaml.safe_dump({key: value}, default_flow_style=True, allow_unicode=True, width=1e6)
        return f"`read.{setting}: {line.strip()}`"

    @property
    def n_problems(self) -> int:
        return sum(map(len, self.problems.values()))

    def reasons(self, what: str, files: Iterable[str]) -> list[str]:
        """Return the reasons why rows of some files were dropped, merged or converted (`what`)."""
        files = set(files)
        whys = (why for file, _, done, why, _, _ in self._notes if done == what and file in files)
        return [f"{what.capitalize()}: {why}" for why in dict.fromkeys(whys)]

    def checks(self) -> pd.DataFrame:
        """Return the notes as the table `data_checks.csv`."""
        notes = sorted(dict.fromkeys(self._notes), key=lambda note: tables.WHAT.index(note[2]))
        schema = tables.SCHEMAS["checks"]
        return schema.select(pd.DataFrame(notes, columns=schema.columns))

    def messages(self) -> list[str]:
        """Return the problems, with many of one kind cut short."""
        lines = []
        for alike in (list(dict.fromkeys(alike)) for alike in self.problems.values()):
            lines += alike[:MAX_ALIKE]
            if len(alike) > MAX_ALIKE:
                lines[-1] += f" ({len(alike) - MAX_ALIKE:,} more like it)"
        return lines

    def refuse(self) -> None:
        """Raise one error that lists every problem, if there is any."""
        if lines := self.messages():
            raise InputError("\n  ".join(["The input cannot be used:", *lines]))


def quoted(values: Iterable[object], most: int = 3) -> str:
    """Return the first few distinct values, for a message."""
    seen: dict[str, None] = {}
    for value in (f"{v:.10g}" if isinstance(v, float) else str(v) for v in values):
        if len(seen) == most and value not in seen:
            return ", ".join(map(_quote, seen)) + ", ..."
        seen[value] = None
    return ", ".join(map(_quote, seen))


def _quote(text: str) -> str:
    return repr(text if len(text) <= MAX_QUOTED else text[:MAX_QUOTED] + "...")


def _by_file(where: Where) -> Iterator[tuple[str, Ints]]:
    if isinstance(where, str):
        yield where, np.empty(0, np.int64)
    elif len(where):
        rows, files = where["row"].to_numpy(np.int64), where["file"].astype("category")
        named = files.notna().to_numpy()  # a sum's rows come from no file
        rows = rows[named]
        for (file,), which in labels.positions(files[named]).items():
            ordered = np.sort(rows[which], kind="stable")
            yield file, ordered[np.diff(ordered, prepend=0) > 0]  # row 0 is no row


def _ranges(rows: Ints) -> Iterator[str]:
    firsts = rows[np.diff(rows, prepend=-2) != 1]
    lasts = rows[np.diff(rows, append=-2) != 1]
    return (
        f"{a}-{b}" if a < b else f"{a}"
        for a, b in zip(firsts.tolist(), lasts.tolist(), strict=True)
    )
