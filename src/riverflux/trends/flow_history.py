"""Each year's low, mean and high flow, and their trends."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core import years
from riverflux.core.flags import Flag
from riverflux.core.quantities import Days, Floats, Ints, ratio
from riverflux.core.tables import Schema
from riverflux.trends import kendall, monitoring
from riverflux.trends.doubts import NO_DAYS, Doubts

HISTORY = Schema("site statistic:text year discharge_m3s")
TRENDS = Schema("""
    site statistic:text start_year:int? end_year:int? n_years:int median_m3s tau p_value
    likelihood_up trend:text slope_m3s_per_year lower_m3s_per_year upper_m3s_per_year
    slope_pct_per_year flags
""")
LOW_FLOW_D = 7
# Water years would cut the autumn's drought in two, so low flows take April to March, as in EGRET.
LOW_FLOW_START = {10: 4}
MAX_FILLED = 0.1
MIN_YEARS = 10
MAX_CORRELATION = 0.8


def tables(daily_flow: pd.DataFrame, start_month: int) -> dict[str, pd.DataFrame]:
    """Return `flow_history` and `flow_trends`."""
    days = daily_flow["date"].to_numpy().astype("datetime64[D]")
    m3s, filled = (daily_flow[name].to_numpy() for name in ("discharge_m3s", "filled_m3s"))
    doubted = daily_flow["doubted"].to_numpy()
    history: list[dict[str, Any]] = []
    trends = []
    for site, rows in daily_flow.groupby("site", observed=True).indices.items():
        known = rows[m3s[rows] >= 0]
        doubts = Doubts(NO_DAYS, days[known[doubted[known]]])
        flags = tuple(doubts.of_years(NO_DAYS, days[known], m3s[known]))
        for name, year, values in annual_flows(days[rows], m3s[rows], filled[rows], start_month):
            names = {"site": site, "statistic": name}
            history += [
                names | {"year": y, "discharge_m3s": v} for y, v in zip(year, values, strict=True)
            ]
            trends.append(names | {"flags": flags} | trend(year, values))
    return {"flow_history": HISTORY.conform(history), "flow_trends": TRENDS.conform(trends)}


def annual_flows(
    days: Days, m3s: Floats, filled: Floats, start_month: int
) -> Iterator[tuple[str, Ints, Floats]]:
    """Yield each statistic with its years: those with a flow on every day, nine in ten measured."""
    m3s = np.where(m3s >= 0, m3s, np.nan)
    weekly = pd.Series(m3s).rolling(LOW_FLOW_D, center=True).mean().clip(lower=0).to_numpy()
    for name, values, reduce, month in (
        ("low_7day", weekly, np.fmin, LOW_FLOW_START.get(start_month, start_month)),
        ("mean", m3s, np.add, start_month),
        ("high_1day", m3s, np.fmax, start_month),
    ):
        year, starts, length_d = np.unique(
            years.year_of(days, month), return_index=True, return_counts=True
        )
        whole_d = np.diff([years.first_day(y, month) for y in range(year[0], year[-1] + 2)])
        kept = np.add.reduceat(np.isfinite(m3s), starts, dtype=int) == whole_d.astype(int)
        kept &= np.add.reduceat(filled > 0, starts, dtype=int) <= MAX_FILLED * length_d
        found = reduce.reduceat(values, starts) / (length_d if reduce is np.add else 1)
        yield name, year[kept], found[kept]


def trend(year: Ints, m3s: Floats) -> dict[str, Any]:
    """Return the Mann–Kendall test and Sen's slope of annual flows.

    Wet years come in runs. The variance grows by (1 + r)/(1 − r), with r the correlation of
    neighbouring years about the trend, if it is positive.
    """
    if len(year) < MIN_YEARS:
        text = f"a trend in flow needs {MIN_YEARS} measured years, and there are {len(year)}"
        return {"n_years": len(year), "flags": (Flag("short_record", text),)}
    values = np.full((1, year[-1] - year[0] + 1), np.nan)
    values[0, year - year[0]] = m3s
    test = kendall.test(kendall.scores(values, values), kendall.count_pairs(values))
    slope = kendall.sen_slope(values, values, test.variance)[0]
    ranks = pd.Series(values[0] - slope * np.arange(values.size)).rank().to_numpy()
    ranks = ranks - np.nanmean(ranks)
    r = np.nan_to_num(ratio(np.nansum(ranks[1:] * ranks[:-1]), np.nansum(ranks**2)))
    r = np.clip(r, 0, MAX_CORRELATION)
    test = replace(test, variance=float(test.variance * (1 + r) / (1 - r)))
    _, lower, upper = kendall.sen_slope(values, values, test.variance)
    return monitoring.summary(test, year[0], values.size) | {
        "n_years": len(year),
        "median_m3s": np.median(m3s),
        "slope_m3s_per_year": slope,
        "lower_m3s_per_year": lower,
        "upper_m3s_per_year": upper,
        "slope_pct_per_year": float(ratio(100 * slope, float(np.median(m3s)))),
    }
