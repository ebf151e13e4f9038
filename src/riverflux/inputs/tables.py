"""The clean tables of a basin, and a few words on what was done to make them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cache, partial
from typing import Any

import pandas as pd

# Sampled water temperature goes by this name, with °C in `mg_l`. It gets no load.
TEMPERATURE = "water_temperature"

_TEXT, _NUMBER, _TIME = "str", "float64", "datetime64[s]"
COLUMNS = {
    "sites": {"site": _TEXT, "area_km2": _NUMBER, "gauge": _TEXT},
    "gauges": {"gauge": _TEXT, "area_km2": _NUMBER, "doubt": _TEXT},
    "discharge": {"gauge": _TEXT, "date": _TIME, "discharge_m3s": _NUMBER},
    "readings": {"gauge": _TEXT, "time": _TIME, "discharge_m3s": _NUMBER},
    "samples": {"site": _TEXT, "constituent": _TEXT, "date": _TIME}
    | dict.fromkeys(("hour", "mg_l", "low_mg_l", "high_mg_l"), _NUMBER)
    | {"doubted": "bool"},
    "constituents": {"constituent": _TEXT, "basis": _TEXT, "g_per_mol": _NUMBER},
    "yields": {"site": _TEXT, "constituent": _TEXT, "year": "int64", "method": _TEXT}
    | dict.fromkeys(("yield_kg_km2", "runoff_mm"), _NUMBER),
    "checks": dict.fromkeys(("file", "row", "what", "why", "check"), _TEXT) | {"n_rows": "int64"},
}
# What can happen to a row, the most alarming first.
WHAT = ("doubted", "dropped", "merged", "converted", "kept", "read")


def empty(name: str) -> pd.DataFrame:
    return _empty(name).copy()


@cache
def _empty(name: str) -> pd.DataFrame:
    return pd.DataFrame({column: pd.Series(dtype=kind) for column, kind in COLUMNS[name].items()})


def shaped(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return just the columns of the table of that name, in their order and types."""
    columns = {column: _as(table[column].array, kind) for column, kind in COLUMNS[name].items()}
    return pd.DataFrame(columns, copy=False)


def _as(values: Any, kind: str) -> Any:
    if isinstance(values, pd.Categorical):
        return pd.array(values.categories, kind).take(values.codes)
    return values.astype(kind, copy=False)


@dataclass(frozen=True)
class Tables:
    """Everything that later stages know of a basin's input."""

    sites: pd.DataFrame = field(default_factory=partial(empty, "sites"))
    gauges: pd.DataFrame = field(default_factory=partial(empty, "gauges"))
    discharge: pd.DataFrame = field(default_factory=partial(empty, "discharge"))
    readings: pd.DataFrame = field(default_factory=partial(empty, "readings"))
    samples: pd.DataFrame = field(default_factory=partial(empty, "samples"))
    constituents: pd.DataFrame = field(default_factory=partial(empty, "constituents"))
    yields: pd.DataFrame = field(default_factory=partial(empty, "yields"))
    checks: pd.DataFrame = field(default_factory=partial(empty, "checks"))

    def items(self) -> Iterator[tuple[str, pd.DataFrame]]:
        return ((part.name, getattr(self, part.name)) for part in fields(self))


def summary(tables: Tables) -> list[str]:
    """Return a line for each kind of entry in `checks`, doubts first, with its first example."""
    lines = []
    for what in WHAT[:-1]:
        for _, entries in tables.checks[tables.checks["what"] == what].groupby("check", sort=False):
            first = entries.iloc[0]
            alike = entries[(entries["file"] == first["file"]) & (entries["why"] == first["why"])]
            where = place(first["file"], ", ".join(alike["row"].head(4)), alike["n_rows"].sum())
            line = f"{what.capitalize()}: {where}: "
            more = len(entries.drop_duplicates(["file", "why"])) - 1
            lines.append(line + first["why"] + (f" ({more:,} more like it)" if more else ""))
    return lines


def place(file: str, rows: str, n_rows: int) -> str:
    """Name a file and the first few of its rows."""
    if not n_rows:
        return file
    if n_rows == 1:
        return f"{file}, row {rows}"
    ranges = rows.split(", ", 3)
    shown = ", ".join(ranges[:3]) + (", ..." if len(ranges) > 3 else "")
    return f"{file}, rows {shown}" + (f" ({n_rows:,} rows)" if n_rows > 3 else "")
