"""Measure the trends and the targets: how often they are right, and what they cost.

uv run python benchmarks/trends.py [coverage] [surveys] [targets] [speed]
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from riverflux.config import load
from riverflux.core.record import Record
from riverflux.core.settings import Basin
from riverflux.estimators.gaussian_process import simulation
from riverflux.trends import flow_history, monitoring
from riverflux.trends.normalised import record_trends
from support import real_records
from support.peers import peer_record
from support.trends import generated_river, probabilities, trends_of

# Synthetic rivers: years, days between samples, and how their errors are correlated.
RIVERS = {
    "6 years, monthly": {"n_years": 6},
    "12 years, monthly": {"n_years": 12},
    "25 years, monthly": {"n_years": 25},
    "12 years, fortnightly, errors last 90 days": {"n_years": 12, "every_d": 14, "memory_d": 90},
    "12 years, every two months": {"n_years": 12, "every_d": 61},
    "12 years, monthly, good and bad years": {"n_years": 12, "years_ln": 0.12},
}
TRENDS = (0.0, 0.03, -0.05)
DENSE = ("data/daily_records", "data/world_records")
SURVEYS = 6


def coverage(rivers: int = 50) -> None:
    """Print how often the 90% interval of `recommended` holds the true change."""
    rows = []
    for name, river in RIVERS.items():
        for seed, trend in enumerate(TRENDS * rivers):
            (row,), _ = trends_of(generated_river(seed, trend=trend, **river)[0], "recommended")
            true_pct = 100 * np.expm1(trend * (row["end_year"] - row["start_year"]))
            for of, prefix in (("load", ""), ("concentration", "concentration_")):
                held = row[f"{prefix}lower_pct"] <= true_pct <= row[f"{prefix}upper_pct"]
                rows.append({"river": name, "trend": trend, "of": of, "held": 100.0 * held})
    table = pd.DataFrame(rows)
    for by in ("river", "trend"):
        print(table.pivot_table("held", by, "of", sort=False, margins=True).round(1), flush=True)


def surveys() -> None:
    """Print how far the trend of a monthly survey lies from that of its dense record."""
    rows = []
    for folder in DENSE:
        for (site, name), record in real_records(folder, year_start_month=10).items():
            daily = record.with_samples(record.sample_days)
            year, count = np.unique(daily.year[daily.samples.day], return_counts=True)
            if len(year := year[count > 150]) < 9:
                continue
            whole = {method: _ln_change(daily, method, year) for method in ("recommended", "wrtds")}
            for first in range(0, 30, 30 // SURVEYS):
                taken = daily.samples[daily.samples.day % 30 == first]
                for method in whole:
                    found = _ln_change(daily.with_samples(taken), method, year)
                    for judge, truth in whole.items():
                        miss = 100 * np.abs(found - truth)
                        rows.append((f"{site} {name}", judge, method, *miss))
    table = pd.DataFrame(rows, columns=["series", "dense by", "survey by", "load", "concentration"])
    print(f"Miss in 100 ln(end / start), of {table['series'].nunique()} series")
    print(table.groupby(["dense by", "survey by"])[["load", "concentration"]].agg(["mean", "max"]))
    print(table.pivot_table("load", "series", ["dense by", "survey by"]).round(1))


def _ln_change(record: Record, method: str, year: np.ndarray) -> np.ndarray:
    period = year[[0, -1]].tolist()
    fewer = {"min_samples": min(100, len(record.samples) - 10)}
    (row,), _ = trends_of(record, method, fewer, periods=[period], replicates=0)
    return np.log1p(np.array([row["change_pct"], row["concentration_change_pct"]]) / 100)


def targets() -> None:
    """Print how often a target was met, by the probability that it was given."""
    table = probabilities(rivers=150)
    bands = pd.cut(table["probability"], [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1])
    print(table.groupby(bands).agg(["mean", "count"]).round(3))


def speed() -> None:
    rivers = [generated_river(seed, 30)[0] for seed in range(10)]
    basin, fits_s, trends_s = load.settings({}), 0.0, 0.0
    for river in rivers:
        fits_s += _cpu_s(partial(simulation.fitted, river))
        later = replace(river)
        later.fits.update(river.fits)
        trends_s += _cpu_s(partial(_defaults, later, basin))
    print(f"30 years of monthly samples: the fit takes {fits_s / len(rivers):.2f} CPU s, and")
    print(f"the trend, Kendall's test and the flow history {trends_s / len(rivers):.2f} more")
    record = peer_record("choptank")
    pair = {"periods": [[1985, 2010]], "flow_window_years": 7, "replicates": 100}
    seconds = _cpu_s(lambda: trends_of(replace(record), "wrtds", **pair))
    print(f"A Choptank pair by WRTDS, with a window and 100 draws: {seconds:.1f} CPU s")


def _defaults(record: Record, basin: Basin) -> None:
    record_trends(record, "recommended", basin)
    taken = record.samples
    values = monitoring.Values(record.days[taken.day], taken.low_mg_l, taken.high_mg_l, taken.m3s)
    monitoring.site_test(values, 1, (), basin["trends"]["kendall"])
    for _, year, m3s in flow_history.annual_flows(record.days, record.m3s, record.filled_m3s, 1):
        flow_history.trend(year, m3s)


def _cpu_s(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


if __name__ == "__main__":
    parts = {part.__name__: part for part in (coverage, surveys, targets, speed)}
    for asked in sys.argv[1:] or parts:
        parts[asked]()
