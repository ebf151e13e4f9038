"""Time the full `random` design beside a plain NumPy loop, and measure its memory.

    OPENBLAS_NUM_THREADS=1 uv run python benchmarks/random_design.py [--memory REPLICATES]

The pool is a year of Honey Creek's total phosphorus, with its few unsampled days interpolated.
Both sides draw 10,000 sets at each size from 10 to 360 and estimate by GM, FW and RC_kao. Only
riverflux is also charged for standard errors and rank sums.
"""

import argparse
import resource
import time
from pathlib import Path

import numpy as np
import pandas as pd

from riverflux.sampling import dense, random_design
from riverflux.sampling.trial import Methods

DATA = Path(__file__).parents[2] / "shared/data/daily_records"
METHODS = ["GM", "FW", "RC_kao"]


def honey_creek() -> random_design.Pool:
    days = pd.date_range("1990-01-01", "1990-12-31")
    flow = pd.read_csv(DATA / "discharge.csv", parse_dates=["date"], index_col="date")
    samples = pd.read_csv(DATA / "samples.csv", parse_dates=["date"], index_col="date")
    m3s = flow.query("gauge == 'honey'")["discharge_m3s"].reindex(days)
    mg_l = samples.query("site == 'honey' and constituent == 'TP'")["value"].reindex(days)
    mg_l = mg_l.interpolate(limit_direction="both")
    year = dense.from_arrays(days.to_numpy(), m3s.to_numpy(), mg_l.to_numpy())
    return random_design.pool_of(year.record)


def plain_loop(mg_l: np.ndarray, m3s: np.ndarray, sizes: np.ndarray, replicates: int) -> np.ndarray:
    """Return the RMSE of each method and size."""
    rng = np.random.default_rng(1)
    ln_c, ln_q, volume, reference = np.log(mg_l), np.log(m3s), m3s.sum(), mg_l @ m3s
    loads = np.empty((3, len(sizes), replicates))
    for column, size in enumerate(sizes):
        for replicate in range(replicates):
            taken = rng.choice(len(m3s), size, replace=False)
            c, q = mg_l[taken], m3s[taken]
            slope, intercept = np.polyfit(ln_q[taken], ln_c[taken], 1)
            fitted = np.exp(intercept + (slope + 1) * ln_q)
            sampled = c @ q
            loads[:, column, replicate] = (
                c.mean() * volume,
                sampled / q.sum() * volume,
                fitted.sum() * sampled / fitted[taken].sum(),
            )
    errors = 100 * (loads / reference - 1)
    return np.hypot(errors.mean(axis=2), errors.std(axis=2, ddof=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--memory", type=int, help="measure the peak at this many replicates")
    memory = parser.parse_args().memory
    pool = honey_creek()
    sizes = random_design.sizes_for(len(pool.samples))
    if memory:
        random_design.simulate(pool, sizes, Methods(METHODS, memory))
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{memory:,} replicates: peak of {peak_mb:.0f} MB")
        return

    times_s = []
    for _ in range(5):
        start = time.process_time()
        table = random_design.simulate(pool, sizes, Methods(METHODS, 10_000))
        times_s.append(time.process_time() - start)
    start = time.process_time()
    rmse_pct = plain_loop(pool.samples.mg_l, pool.samples.m3s, sizes, 10_000)
    loop_s, ours_s = time.process_time() - start, np.median(times_s)
    apart = np.abs(table["rmse_pct"] - rmse_pct.ravel()) / (np.sqrt(2) * table["rmse_se_pct"])
    print(f"plain loop {loop_s:.2f} s, riverflux {ours_s:.3f} s: {loop_s / ours_s:.0f} times")
    print(f"RMSEs differ by {apart.median():.1f} standard errors at the median")


if __name__ == "__main__":
    main()
