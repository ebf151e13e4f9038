"""Daily loads and concentrations: packed for storage, one row a day, or one table a site."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

_KEYS = ["site", "constituent", "method"]
CONCENTRATIONS = ("mg_l", "lower_mg_l", "upper_mg_l")


def pack(series: Sequence[tuple[Any, ...]], columns: Sequence[str] = ("load_kg",)) -> pd.DataFrame:
    """Return a row for each series, with all its days in one cell: NaN where there is no value.

    A series is its site, constituent, method and first day, then an array for each column.
    """
    table = pd.DataFrame(series, columns=[*_KEYS, "first_day", *columns])
    return table.astype(dict.fromkeys(_KEYS, "str") | {"first_day": "datetime64[s]"})


def in_single_precision(packed: pd.DataFrame) -> pd.DataFrame:
    """Halve the size of the largest result. Seven digits are more than any day's load has."""
    return packed.assign(load_kg=[kg.astype(np.float32) for kg in packed["load_kg"]])


def unpack(packed: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each series and each day that has a value."""
    columns = packed.columns.drop([*_KEYS, "first_day"])
    offsets = [np.flatnonzero(np.isfinite(cell)) for cell in packed[columns[0]]]
    row = np.repeat(np.arange(len(packed)), np.array([len(days) for days in offsets], int))
    after_first = np.concatenate([np.empty(0, int), *offsets]).astype("timedelta64[D]")
    table = packed[_KEYS].astype("str").astype("category").take(row).reset_index(drop=True)
    table.insert(2, "date", packed["first_day"].to_numpy("datetime64[s]")[row] + after_first)
    for name in columns:
        values = [cell[days] for cell, days in zip(packed[name], offsets, strict=True)]
        table[name] = np.concatenate([np.empty(0, np.float32), *values])
    return table


def site_tables(flow: pd.DataFrame, packed: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each site's days, with a column of loads for each constituent and method."""
    for site, days in flow.groupby("site", observed=True):
        table = days.set_index("date")[["discharge_m3s", "source", "donor"]]
        series = unpack(packed[packed["site"] == site]).groupby(
            ["constituent", "method"], observed=True
        )
        loads = {
            f"{c}_{method}_kg": rows.set_index("date")["load_kg"] for (c, method), rows in series
        }
        yield site, table.assign(**loads).reset_index()
