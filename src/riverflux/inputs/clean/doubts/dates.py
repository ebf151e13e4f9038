"""Doubts about dates: mistyped years, and samples that no flow goes with."""

import datetime as dt

import numpy as np
import pandas as pd

from riverflux.inputs import labels
from riverflux.inputs.findings import Findings

LONE_YEARS = 10  # from the nearest other date


def doubt(table: pd.DataFrame, place: str, findings: Findings) -> None:
    """Doubt dates in the future, and a first or last date that lies far from all others."""
    days = table["date"].to_numpy("datetime64[s]").view(np.int64) // 86400
    if not len(days):
        return
    present = np.flatnonzero(np.bincount(days - days.min())) + days.min()
    gaps = np.diff(present) > LONE_YEARS * 365
    lone = present[np.append(True, gaps) & np.append(gaps, True)] if len(present) > 3 else []
    rows = table[np.isin(days, lone)] if len(lone) else table.iloc[:0]
    whys = (
        f"{date:%Y-%m-%d} at {name} lies over {LONE_YEARS} years from any other date. Is its year "
        "mistyped?"
        for name, date in zip(rows[place], rows["date"], strict=True)
    )
    findings.note_each("doubted", "lone_date", rows, whys)
    tomorrow = (dt.date.today() - dt.date(1970, 1, 1)).days + 1
    if present[-1] > tomorrow:
        why = f"dates up to {np.datetime64(int(present[-1]), 'D')} lie in the future."
        findings.note("doubted", "future_date", table[days > tomorrow], why)


def doubt_overlap(
    sites: pd.DataFrame, samples: pd.DataFrame, daily: pd.DataFrame, findings: Findings
) -> None:
    """Doubt a site whose samples all lie outside its gauge's record."""
    flowed, sampled = _spans(daily, "gauge"), _spans(samples, "site")
    for position, (site, gauge) in enumerate(zip(sites["site"], sites["gauge"], strict=True)):
        if site in sampled and gauge in flowed:
            (first, last), (start, end) = sampled[site], flowed[gauge]
            if first > end or last < start:
                why = (
                    f"site {site} was sampled from {first} to {last}, but its gauge has flow from "
                    f"{start} to {end}."
                )
                findings.note("doubted", "no_overlap", sites.iloc[[position]], why)


def _spans(table: pd.DataFrame, place: str) -> dict[str, tuple[np.datetime64, np.datetime64]]:
    dates = table["date"].to_numpy()
    return {
        name: (dates[rows].min().astype("M8[D]"), dates[rows].max().astype("M8[D]"))
        for name, rows in labels.runs(table[place]).items()
    }
