"""Daily loads: packed for storage, one row a day, or one table a site."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from riverflux.core.quantities import Floats

_KEYS = ["site", "constituent", "method"]


def pack(series: Sequence[tuple[str, str, str, np.datetime64, Floats]]) -> pd.DataFrame:
    """Return a row for each series, with all its days in one cell: NaN where there is no load."""
    table = pd.DataFrame(series, columns=[*_KEYS, "first_day", "load_kg"])
    return table.astype(dict.fromkeys(_KEYS, "str") | {"first_day": "datetime64[s]"})


def in_single_precision(packed: pd.DataFrame) -> pd.DataFrame:
    """Halve the size of the largest result. Seven digits are more than any day's load has."""
    return packed.assign(load_kg=[kg.astype(np.float32) for kg in packed["load_kg"]])


def unpack(packed: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each series and each day that has a load."""
    offsets = [np.flatnonzero(np.isfinite(kg)) for kg in packed["load_kg"]]
    row = np.repeat(np.arange(len(packed)), np.array([len(days) for days in offsets], int))
    loads_kg = [kg[days] for kg, days in zip(packed["load_kg"], offsets, strict=True)]
    after_first = np.concatenate([np.empty(0, int), *offsets]).astype("timedelta64[D]")
    table = packed[_KEYS].astype("str").astype("category").take(row).reset_index(drop=True)
    table.insert(2, "date", packed["first_day"].to_numpy("datetime64[s]")[row] + after_first)
    return table.assign(load_kg=np.concatenate([np.empty(0, np.float32), *loads_kg]))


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
