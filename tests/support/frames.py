"""Small input tables, built in memory."""

import numpy as np
import pandas as pd

FOUR = ["LI", "GM", "FW", "RC"]


def discharge(m3s=1.0, start="2021-01-01", end="2021-12-31", gauge="g"):
    """Return daily flow. `m3s` is one value or one for each day; NaN gives no row."""
    dates = pd.date_range(start, end)
    return pd.DataFrame({"gauge": gauge, "date": dates, "discharge_m3s": m3s}).dropna()


def samples(mg_l=2.0, dates=None, site="s", constituent="TN", remark=""):
    """Return samples, by default on the 15th of each month of 2021."""
    dates = [f"2021-{month:02}-15" for month in range(1, 13)] if dates is None else dates
    columns = {"site": site, "date": pd.to_datetime(dates), "constituent": constituent}
    return pd.DataFrame(columns | {"value": mg_l, "unit": "mg/L as N", "remark": remark})


def sites(**area_and_gauge):
    rows = [(site, *values) for site, values in area_and_gauge.items()]
    return pd.DataFrame(rows, columns=["site", "area_km2", "gauge"])


def gauges(**area_km2):
    return pd.DataFrame({"gauge": list(area_km2), "area_km2": list(area_km2.values())})


def wavy(days=365, seed=0):
    """Return a positive flow that varies over two orders of magnitude."""
    noise = np.random.default_rng(seed).normal(0, 0.1, days)
    return np.exp(2 * np.sin(np.arange(days) / 9) + noise)
