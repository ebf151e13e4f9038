"""Doubts about dates: mistyped years, and samples that no flow goes with."""

import datetime as dt

import numpy as np
import pandas as pd

from riverflux.ingest.findings import Findings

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
    flowed = daily.groupby("gauge", observed=True)["date"].agg(["min", "max"])
    sampled = samples.groupby("site", observed=True)["date"].agg(["min", "max"])
    spans = sites[["site", "gauge", "file", "row"]].join(sampled, on="site", how="inner")
    spans = spans.join(flowed.add_suffix("_flow"), on="gauge", how="inner")
    apart = spans[(spans["min"] > spans["max_flow"]) | (spans["max"] < spans["min_flow"])]
    whys = (
        f"site {row.site} was sampled from {row.min:%Y-%m-%d} to {row.max:%Y-%m-%d}, but its gauge "
        f"has flow from {row.min_flow:%Y-%m-%d} to {row.max_flow:%Y-%m-%d}."
        for row in apart.itertuples()
    )
    findings.note_each("doubted", "no_overlap", apart, whys)
