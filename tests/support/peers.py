"""Records for the agencies' estimators: those that peers were run on, and invented ones."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from support import make_record, real_records, shared


def table(path):
    frame = pd.read_csv(shared(path))
    return frame.assign(date=pd.to_datetime(frame["date"])) if "date" in frame else frame


@cache
def peer_records(folder):
    """Return the folder's records in water years, by site and constituent."""
    return real_records(folder, year_start_month=10)


def peer_record(case):
    (record,) = peer_records(f"reference/{case}").values()
    return record


def annual(record, daily):
    return pd.Series(daily).groupby(record.year).sum(skipna=False)


def invented_record(years=12, every_d=21, *, trend=0.0, limit=0.0, noise=0.3, seed=0):
    """Return a synthetic record with ln C = 0.3 ln Q + a season + `trend` a year + noise."""
    rng = np.random.default_rng(seed)
    days = np.arange("2001", str(2001 + years), dtype="datetime64[Y]")
    day = np.arange(((days[-1] + 1).astype("datetime64[D]") - days[0]).astype(int))
    angle = 2 * np.pi * day / 365.25
    storms = np.convolve(rng.normal(size=len(day)), 0.35 * 0.9 ** np.arange(60), "same")
    ln_m3s = storms + 0.5 * np.cos(angle)
    ln_mg_l = 0.3 * ln_m3s + 0.2 * np.sin(angle) + trend * day / 365.25
    taken = np.arange(3, len(day), every_d).astype(int)
    mg_l = np.exp(ln_mg_l[taken] + noise * rng.normal(size=len(taken)))
    return make_record(
        np.exp(ln_m3s), taken, np.maximum(mg_l, limit), censored=mg_l < limit, start="2001-01-01"
    )


def with_flow(record, factor):
    """Return the record with each day's flow multiplied, as by 0 or NaN."""
    m3s = record.m3s * factor
    return replace(record, m3s=m3s, samples=replace(record.samples, m3s=m3s[record.samples.day]))
