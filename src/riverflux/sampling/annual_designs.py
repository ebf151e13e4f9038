"""The designs that thin a near-daily record, and compare each year's estimate with its load."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Floats
from riverflux.estimators.contract import SampleSets
from riverflux.sampling import summary, trial
from riverflux.sampling.dense import Dense
from riverflux.sampling.schedules import SCHEDULES, Schedule
from riverflux.sampling.trial import Methods

CHUNK_CELLS = 2**21
STABILITY_REPLICATES = (50, 100, 500, 1000)


def errors_of(dense: Dense, taken: Bools, methods: Methods) -> Floats:
    """Return the errors in percent as (methods, replicates, years), for a schedule's samples."""
    pool = dense.pool
    draws = [
        SampleSets(pool.mg_l[c], pool.m3s[c], taken[:, c].astype(float)) for c in dense.columns
    ]

    def surveys() -> list:
        return [pool[np.flatnonzero(row)] for row in taken]

    return trial.errors_pct(methods, dense.record, dense.targets, draws, surveys)


def errors_pct(
    dense: Dense, schedule: Schedule, interval_d: float, methods: Methods, rng: np.random.Generator
) -> Floats:
    """Draw and estimate. Return (methods, replicates, years), with NaN where a method failed."""
    return _run(dense, schedule, interval_d, methods, methods.replicates, rng)[0]


def simulate(
    dense: Dense, design: str, intervals: Sequence[int], methods: Methods
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the errors of each interval and method: pooled over the years, and by year."""
    if design == "interval" and dense.sub_daily:
        dense = dense.sub_daily
    n_methods, n_years = len(methods.names), len(dense.years)
    pooled, yearly = [], []
    for interval_d in intervals:
        rng = dense.record.rng(design, interval_d)
        whole = each = None
        n_samples, done = np.zeros(n_years), 0
        for count in summary.rounds(methods.replicates, _largest_round(n_methods * n_years)):
            methods.progress.at(f"every {interval_d} days, {done} of {methods.replicates} done")
            errors, taken = _run(dense, SCHEDULES[design], interval_d, methods, count, rng)
            whole = summary.merge(whole, summary.summarise(errors))
            by_year = errors.transpose(0, 2, 1).reshape(-1, count, 1)
            each = summary.merge(each, summary.summarise(by_year))
            n_samples += taken / methods.replicates
            done += count
        pooled.append({**(whole or {}), "n_samples": np.full(n_methods, n_samples.mean())})
        yearly.append({**(each or {}), "n_samples": np.tile(n_samples, n_methods)})
    return (
        _table(pooled, size=intervals, method=methods.names),
        _table(yearly, size=intervals, method=methods.names, year=dense.years.tolist()),
    )


def stability(dense: Dense, intervals: Sequence[int]) -> pd.DataFrame:
    """Return the errors of `FW` in the `survey` design, from more and more replicates."""
    methods = Methods(["FW"], max(STABILITY_REPLICATES))
    parts = []
    for interval_d in intervals:
        rng = dense.record.rng("stability", interval_d)
        errors = errors_pct(dense, SCHEDULES["survey"], interval_d, methods, rng)
        parts += [summary.summarise(errors[:, :count]) for count in STABILITY_REPLICATES]
    return _table(parts, size=intervals, method=methods.names, replicates=STABILITY_REPLICATES)


def _run(
    dense: Dense,
    schedule: Schedule,
    interval_d: float,
    methods: Methods,
    replicates: int,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Return the errors, and each year's number of samples in all replicates together."""
    errors, n_samples = [], np.zeros(len(dense.years))
    width = max(len(dense.pool), len(dense.record.days))
    for chunk in summary.rounds(replicates, max(CHUNK_CELLS // width, 1)):
        taken = schedule(dense, interval_d, chunk, rng)
        errors.append(errors_of(dense, taken, methods))
        n_samples += [np.count_nonzero(taken[:, columns]) for columns in dense.columns]
    return np.concatenate(errors, axis=1), n_samples


def _largest_round(errors_per_replicate: int) -> int:
    return min(summary.ROUND, max(2 * CHUNK_CELLS // errors_per_replicate, 1000))


def _table(parts: list[summary.Summary], **labels: Sequence[object]) -> pd.DataFrame:
    """Stack summaries whose cases run through every combination of the labels."""
    index = pd.MultiIndex.from_product([list(v) for v in labels.values()], names=list(labels))
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return pd.DataFrame(columns, index=index).reset_index()
