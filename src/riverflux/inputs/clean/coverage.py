"""How much flow and how many samples each site has."""

import numpy as np
import pandas as pd

from riverflux.core import years
from riverflux.core.quantities import Days
from riverflux.inputs.tables import TEMPERATURE, Tables

MIN_SAMPLE_DAYS = 3


def coverage(tables: Tables, year_start_month: int) -> pd.DataFrame:
    """Return a row for each site and constituent, counting measured flow only.

    A full year has flow on every day and three sample days, so it needs no filling for a load.
    """
    dates = tables.discharge["date"].to_numpy("datetime64[D]")
    gauge_rows = tables.discharge.groupby("gauge").indices
    samples = tables.samples[tables.samples["constituent"] != TEMPERATURE]
    sampled_on = samples["date"].to_numpy("datetime64[D]")
    censored = (samples["low_mg_l"] < samples["high_mg_l"]).to_numpy()
    gauge_of = dict(zip(tables.sites["site"], tables.sites["gauge"], strict=True))
    rows = []
    for (site, name), which in samples.groupby(["site", "constituent"]).indices.items():
        gauge = gauge_of.get(site, "")
        parts = [gauge] if gauge in gauge_rows else gauge.split("+")
        flowed = dates[gauge_rows.get(parts[0], [])]
        for part in parts[1:]:
            flowed = np.intersect1d(flowed, dates[gauge_rows.get(part, [])], assume_unique=True)
        days = np.unique(sampled_on[which])
        rows.append(
            {"site": site, "constituent": name, "first": str(days[0]), "last": str(days[-1])}
            | {"sample_days": len(days), "censored": int(censored[which].sum())}
            | _with_flow(days, flowed, year_start_month)
        )
    return pd.DataFrame(rows)


def _with_flow(days: Days, flowed: Days, start_month: int) -> dict[str, int]:
    sampled, counts = np.unique(years.year_of(days, start_month), return_counts=True)
    period = range(sampled[0], sampled[-1] + 2)
    edges = np.array([years.first_day(year, start_month) for year in period])
    n_missing = np.diff(edges).astype(np.int64) - np.diff(np.searchsorted(flowed, edges))
    full = (n_missing[sampled - sampled[0]] == 0) & (counts >= MIN_SAMPLE_DAYS)
    with_flow = np.searchsorted(flowed, days, "right") - np.searchsorted(flowed, days)
    return {
        "without_flow": int((with_flow == 0).sum()),
        "years": len(n_missing),
        "full_years": int(full.sum()),
        "missing_flow_days": int(n_missing.sum()),
    }
