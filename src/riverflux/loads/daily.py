"""A site's daily flow and loads as one table for a spreadsheet."""

from collections.abc import Iterator

import pandas as pd


def site_tables(flow: pd.DataFrame, daily: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each site's days, with a column of loads for each constituent and method."""
    for site, days in flow.groupby("site", observed=True):
        table = days.set_index("date")[["discharge_m3s", "source", "donor"]]
        series = daily[daily["site"] == site].groupby(["constituent", "method"], observed=True)
        loads = {
            f"{c}_{method}_kg": rows.set_index("date")["load_kg"] for (c, method), rows in series
        }
        yield site, table.assign(**loads).reset_index()
