"""Spoil monthly surveys in the ways that real records are spoilt, and see what it costs."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from accuracy_trials.common import KEYS, OURS, annual_loads, basin_of, judged, show, summary
from riverflux.core.record import Samples
from riverflux.sampling import schedules
from riverflux.sampling.dense import near_daily
from support import real_records

FOLDER = "data/daily_records"
RIVALS = ["wrtds_k", "loadest", "composite", "FW"]
REPLICATES = 3


def _censored(samples: Samples, share: float) -> Samples:
    limit = np.quantile(samples.mg_l, share)
    below = samples.mg_l < limit
    low, high = np.where(below, 0, samples.mg_l), np.where(below, limit, samples.mg_l)
    return replace(samples, mg_l=(low + high) / 2, low_mg_l=low, high_mg_l=high)


def _mistyped(samples: Samples, rng: np.random.Generator) -> Samples:
    mg_l = samples.mg_l.copy()
    mg_l[rng.integers(len(mg_l))] *= 1000
    return replace(samples, mg_l=mg_l, low_mg_l=mg_l, high_mg_l=mg_l)


HARMS = {
    "none": lambda samples, rng: samples,
    "30% censored": lambda samples, rng: _censored(samples, 0.3),
    "70% censored": lambda samples, rng: _censored(samples, 0.7),
    "one value × 1,000": _mistyped,
    "wettest fifth unsampled": lambda s, rng: s[s.m3s < np.quantile(s.m3s, 0.8)],
    "only one year": lambda s, rng: s[s.day // 365 == 2],
    "only one year, 6 samples": lambda s, rng: s[s.day // 365 == 2][::2],
    "only one year, 4 samples": lambda s, rng: s[s.day // 365 == 2][1::3],
}


def run() -> None:
    surveys, true = defaultdict(list), []
    for (site, constituent), record in real_records(FOLDER, year_start_month=10).items():
        dense, rng = near_daily(record), record.rng("stress")
        for replicate, taken in enumerate(schedules.survey(dense, 30, REPLICATES, rng)):
            for number, (harm, spoil) in enumerate(HARMS.items()):
                name = f"{site}_{number}_{replicate}"
                if len(samples := spoil(dense.pool[taken], rng)):
                    surveys[name].append(record.with_samples(samples))
                    true += [
                        (name, constituent, year, harm, target.reference_kg)
                        for year, target in zip(dense.years, dense.targets, strict=True)
                    ]
    loads = annual_loads(basin_of(FOLDER, surveys), [OURS, *RIVALS], 10)
    loads = judged(loads.merge(pd.DataFrame(true, columns=[*KEYS, "harm", "true_kg"]), on=KEYS))
    ours = summary(loads[loads["method"] == OURS], "harm")
    rivals = loads.pivot_table("error", "harm", "method", dropna=False)[RIVALS]
    show("Spoilt surveys", ours.join(rivals).loc[list(HARMS)])
