"""Let one gauge stand in for another, and see whether the interval holds the true water."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from accuracy_trials.common import judged, show, summary
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S
from riverflux.core.record import Record
from riverflux.estimators.gaussian_process.annual import gaussian_process
from riverflux.flow import donors
from support import make_record, real_tables

BASINS = ["baltimore", "raccoon", "plynlimon", "santa_barbara"]
# The gauges of a chain lie on one stream.
CHAINS = [
    {"01589180", "01589197", "01589300", "01589352"},
    {"01589330", "01589352"},
    {"01583570", "01583580"},
    {"05482300", "05482500", "05484500"},
    {"05483600", "05484000", "05484500"},
    {"upper_hafren", "lower_hafren"},
    {"RS02", "MC06", "MC00"},
]
GAP_D = 90


def run() -> None:
    loads = judged(pd.concat([trial for basin in BASINS for trial in _trials(basin)]))
    table = summary(loads, "case", "basin")[["loads", "error", "coverage", "width"]]
    show("Water from another gauge", table.rename(columns={"loads": "years"}))


def _trials(basin: str) -> Iterator[pd.DataFrame]:
    paths = real_tables(f"data/{basin}")
    area_km2 = pd.read_csv(paths["gauges"], dtype={"gauge": str}, index_col="gauge")["area_km2"]
    flow = pd.read_csv(paths["discharge"], dtype={"gauge": str})
    daily = flow.pivot_table("discharge_m3s", flow["date"].str[:10], "gauge")
    for site, gauge in permutations(daily, 2):
        # The days that both measured are strung together into whole years.
        both = daily[[site, gauge]].dropna()
        ratio = area_km2[site] / area_km2[gauge]
        days = int(len(both) // 365.25 * 365.25)
        if not days:
            continue
        true_m3s, other_m3s = both[site].to_numpy()[:days], both[gauge].to_numpy()[:days] * ratio
        nested = any({site, gauge} <= chain for chain in CHAINS)
        cases = {
            "transferred, " + ("same stream" if nested else "other stream"): replace(
                _water(other_m3s), area_ratio=ratio
            )
        }
        r, _ = donors.log_correlations(np.array([true_m3s, other_m3s]))
        if r[0, 1] >= donors.MIN_CORRELATION:
            # A quarter of the days, in gaps that wander through the seasons.
            in_gap = (np.arange(days) * 1.2) % 365 < GAP_D
            cases["filled, whole years"] = _filled(true_m3s, other_m3s, np.ones(days, bool))
            cases["filled, a season a year"] = _filled(true_m3s, other_m3s, in_gap)
        for case, record in cases.items():
            yield _loads(replace(record, site=site + gauge), true_m3s).assign(
                basin=basin, case=case
            )


def _water(m3s: np.ndarray) -> Record:
    """Return a record of 1 mg/L, whose load errs only in its water."""
    return make_record(m3s, np.arange(len(m3s)), 1.0)


def _filled(true_m3s: np.ndarray, other_m3s: np.ndarray, in_gap: np.ndarray) -> Record:
    error_ln = donors.skill(true_m3s, other_m3s)["error_ln"]
    record = _water(np.where(in_gap, other_m3s, true_m3s))
    return replace(record, filled_m3s=other_m3s * in_gap, fill_error_ln=error_ln * in_gap)


def _loads(record: Record, true_m3s: np.ndarray) -> pd.DataFrame:
    fit = gaussian_process(record)
    days = pd.DataFrame({"load_kg": fit.daily_kg, "true_kg": true_m3s * KG_PER_DAY_PER_G_PER_S})
    loads = days.groupby(record.year).sum().join(pd.DataFrame(fit.details().columns))
    return loads[loads["true_kg"] > 0].assign(site=record.site, constituent="water")
