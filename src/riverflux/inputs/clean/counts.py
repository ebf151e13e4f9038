"""Counts of organisms. They have a table of their own, so that none can pass for a mass."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from riverflux.inputs import labels, units
from riverflux.inputs.findings import Findings, quoted


def apart(
    raw: pd.DataFrame, asked: Collection[str], findings: Findings
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Return the raw rows of concentrations, and the counts per 100 mL if there are any."""
    is_count = labels.each(raw["unit"], lambda unit: units.count(unit) is not None)
    if not is_count.any():
        return raw, None
    rows, masses = raw[is_count], raw[~is_count]
    for name in rows["constituent"].unique():
        if name in asked and name not in set(masses["constituent"]):
            why = f"{name} is a count, which has no load in kg. Leave it out of `constituents`."
            findings.problem("count", rows[rows["constituent"] == name], why)
    usable = np.where(rows["censored"], rows["value"] > 0, rows["value"] >= 0)
    why = "a count below zero, or below a limit that is not given."
    findings.note("dropped", "count", rows[~usable], why)
    rows = rows[usable]
    why = f"{quoted(rows['constituent'].unique())} is a count per 100 mL, and gets no load in kg."
    findings.note("kept", "count", rows, why)
    high = rows["value"] * labels.each(rows["unit"], lambda u: units.count(u) or np.nan, float)
    low, date = high.mask(rows["censored"], 0.0), rows["time"].dt.floor("D")
    counts = rows.assign(
        date=date,
        hour=((rows["time"] - date).dt.total_seconds() / 3600).where(rows["timed"]),
        per_100ml=(low + high) / 2,
        low_per_100ml=low,
        high_per_100ml=high,
    )
    return masses, counts.sort_values(["site", "constituent", "time", "per_100ml"])
