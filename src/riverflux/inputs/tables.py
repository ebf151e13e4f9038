"""The clean tables of a basin, and a few words on what was done to make them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cache, partial

import pandas as pd

from riverflux.core.tables import Schema

# Sampled water temperature goes by this name, with °C in `mg_l`. It gets no load.
TEMPERATURE = "water_temperature"

SCHEMAS = {
    "sites": Schema("site area_km2 gauge"),
    "gauges": Schema("gauge area_km2 doubt:text"),
    "discharge": Schema("gauge date discharge_m3s doubted:bool"),
    "readings": Schema("gauge time:date discharge_m3s"),
    "samples": Schema("site constituent date hour mg_l low_mg_l high_mg_l doubted:bool"),
    "counts": Schema(
        "site constituent date hour per_100ml low_per_100ml high_per_100ml doubted:bool"
    ),
    "sensors": Schema(
        "site:category variable:category time:date daily:bool value unit:category doubt:category"
    ),
    "composites": Schema("site constituent start:date end:date mg_l"),
    "constituents": Schema("constituent basis:text g_per_mol"),
    "yields": Schema("site constituent year method yield_kg_km2 runoff_mm"),
    "checks": Schema("file:text row:text what:text why:text check:text n_rows:int"),
}
# What can happen to a row, the most alarming first.
WHAT = ("doubted", "dropped", "merged", "converted", "kept", "read")


def empty(name: str) -> pd.DataFrame:
    return _empty(name).copy()


@cache
def _empty(name: str) -> pd.DataFrame:
    return SCHEMAS[name].conform()


@dataclass(frozen=True)
class Tables:
    """Everything that later stages know of a basin's input."""

    sites: pd.DataFrame = field(default_factory=partial(empty, "sites"))
    gauges: pd.DataFrame = field(default_factory=partial(empty, "gauges"))
    discharge: pd.DataFrame = field(default_factory=partial(empty, "discharge"))
    readings: pd.DataFrame = field(default_factory=partial(empty, "readings"))
    samples: pd.DataFrame = field(default_factory=partial(empty, "samples"))
    counts: pd.DataFrame = field(default_factory=partial(empty, "counts"))
    sensors: pd.DataFrame = field(default_factory=partial(empty, "sensors"))
    composites: pd.DataFrame = field(default_factory=partial(empty, "composites"))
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
