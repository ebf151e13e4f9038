"""What an analysis left out, could not do or doubts, kept as rows rather than log lines."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, fields

import pandas as pd

# These reach the terminal too: a result is missing, or less sure than it looks.
GRAVE = (
    "no_yields",
    "no_attributes",
    "too_few_sites",
    "collinear",
    "no_basis",
    "nested",
    "nesting_unknown",
    "other_runoff",
)


@dataclass(frozen=True, kw_only=True)
class Note:
    """One row of `analysis_notes.csv`."""

    step: str  # the result that it concerns
    constituent: str = ""
    name: str = ""  # of a regression or a group
    site: str = ""
    code: str
    note: str


def table(notes: Iterable[Note]) -> pd.DataFrame:
    """Return the notes, each once."""
    columns = [field.name for field in fields(Note)]
    return pd.DataFrame(map(asdict, dict.fromkeys(notes)), columns=columns, dtype="str")


def warnings(notes: pd.DataFrame) -> Iterator[str]:
    """Yield a line for each grave kind of note, with its first example."""
    for _, alike in notes[notes["code"].isin(GRAVE)].groupby("code", sort=False):
        first = alike.iloc[0]
        about = ", ".join(filter(None, first[["step", "constituent", "name", "site"]]))
        more = f" ({len(alike) - 1} more in analysis_notes.csv)" if len(alike) > 1 else ""
        yield f"{about}: {first['note']}{more}."


def year_ranges(years: Iterable[int]) -> str:
    """Return years as text, such as `2001-2003, 2005`."""
    runs: list[list[int]] = []
    for year in sorted(set(map(int, years))):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
