"""Lee et al. (2009): random subsets of a site's sample days, against the load of them all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats, Ints
from riverflux.core.record import Record, Samples
from riverflux.estimators.contract import Period
from riverflux.sampling import summary, trial
from riverflux.sampling.nested import NestedDraws, shuffles
from riverflux.sampling.trial import Methods, Target

MIN_POOL = 30
STEP, MAX_SIZES = 10, 40
# Round sizes, so that long pools can be compared with one another.
LADDER = np.r_[
    10, 20, np.outer([1, 10, 100], [30, 40, 50, 60, 80, 100, 120, 150, 200, 250]).ravel()
]
SPREAD_SETS, SPREAD_SIZE = 500, 50
# Replicates are worked in chunks that stay in the processor's cache, and whose matrix of chosen
# samples stays small for the estimators that ask for it.
CHUNK_SAMPLES, CHUNK_CELLS = 2**19, 2**23


@dataclass(frozen=True)
class Pool:
    """The sample days with a flow value, which stand for the whole period."""

    record: Record
    samples: Samples
    target: Target


def pool_of(record: Record) -> Pool:
    """Return a record's pool, or raise `CannotEstimate` if it cannot carry the design."""
    samples = record.sample_days[~np.isnan(record.sample_days.m3s)]
    if len(samples) < MIN_POOL:
        text = f"{len(samples)} sample days have a flow value, and the design needs {MIN_POOL}"
        raise CannotEstimate("few_samples", text)
    reference_kg = float((samples.mg_l * samples.m3s).sum()) * KG_PER_DAY_PER_G_PER_S
    if reference_kg <= 0:
        raise CannotEstimate("no_load", "the sampled days carry no load")
    period = Period(samples.m3s, np.ones(len(samples)))
    return Pool(record, samples, Target(samples.day, period, reference_kg))


def sizes_for(pool: int, asked: Sequence[int] | None = None) -> Ints:
    """Return the sizes that fit. By default 10, 20, …, and ever wider steps in a long pool."""
    if asked is not None:
        if min(asked) > pool:
            raise CannotEstimate("few_samples", f"every size is above the {pool} sample days")
        return np.unique([size for size in asked if size <= pool])
    steps = pool // STEP
    if steps <= MAX_SIZES:
        return STEP * np.arange(1, steps + 1)
    return np.r_[LADDER[: LADDER.searchsorted(STEP * steps)], STEP * steps]


def errors_pct(pool: Pool, order: Ints, sizes: Ints, methods: Methods) -> Floats:
    """Return (methods, sizes, replicates) for the sets that are the heads of `order`'s rows."""
    draws = NestedDraws(pool.samples.mg_l, pool.samples.m3s, order, sizes)
    errors = trial.errors_pct(
        methods,
        pool.record,
        [pool.target],
        [draws],
        lambda: (pool.samples[s] for s in draws.sets()),
    )
    return errors.reshape(len(errors), len(sizes), len(order))


def simulate(pool: Pool, sizes: Ints, methods: Methods) -> pd.DataFrame:
    """Return the errors of each method and size, and their rank-sum z against the size before."""
    total = None
    z = np.zeros((2, len(methods.names), len(sizes)))
    # Odd and even sizes are drawn apart, so that neighbours are independent.
    streams = [pool.record.rng("random", parity) for parity in range(min(2, len(sizes)))]
    counts, done = list(summary.rounds(methods.replicates)), 0
    for count in counts:
        errors = np.empty((len(methods.names), len(sizes), count))
        for parity, rng in enumerate(streams):
            some, start = sizes[parity::2], 0
            rows = min(CHUNK_SAMPLES, CHUNK_CELLS // len(some)) // len(pool.samples)
            for chunk in summary.rounds(count, max(rows, 1)):
                share = (done + (parity * count + start) / len(streams)) / methods.replicates
                methods.progress.at(f"{share:.0%} done by {', '.join(methods.names)}")
                order = shuffles(len(pool.samples), chunk, rng)
                errors[:, parity::2, start : start + chunk] = errors_pct(pool, order, some, methods)
                start += chunk
        done += count
        parts = [summary.summarise(by_size[:, :, None]) for by_size in errors]
        joined = {name: np.concatenate([part[name] for part in parts]) for name in summary.COLUMNS}
        total = summary.merge(total, joined)
        # The rounds' z are independent, and add up as in a stratified test.
        z += _rank_sums(errors) / np.sqrt(len(counts))
    size = np.tile(sizes, len(methods.names))
    return pd.DataFrame(
        {
            "size": size,
            "method": np.repeat(methods.names, len(sizes)),
            **(total or {}),
            "n_samples": size.astype(float),
            "pool_pct": 100 * size / len(pool.samples),
            "previous_size": np.tile(np.r_[0, sizes[:-1]], len(methods.names)),
            "z_signed": z[0].ravel(),
            "z_absolute": z[1].ravel(),
        }
    )


def _rank_sums(by_method: Floats) -> Floats:
    z = np.full((2, *by_method.shape[:2]), np.nan)
    for method, signed in enumerate(by_method):
        for kind, errors in enumerate((signed, np.abs(signed))):
            z[kind, method, 1:] = list(map(summary.rank_sum_z, errors[:-1], errors[1:]))
    return z


def flow_spread(pool: Pool, methods: Methods) -> pd.DataFrame:
    """Return the error and the standard deviation of the flows, for 500 sets of 50 samples.

    A pool of under 100 days gives sets of half its size, which still differ from one another.
    """
    size = min(SPREAD_SIZE, len(pool.samples) // 2)
    methods = replace(methods, replicates=min(methods.replicates, SPREAD_SETS))
    rng = pool.record.rng("flow_spread")
    errors, sd_m3s = [], []
    for chunk in summary.rounds(methods.replicates, max(CHUNK_CELLS // len(pool.samples), 1)):
        order = shuffles(len(pool.samples), chunk, rng)
        errors.append(errors_pct(pool, order, np.array([size]), methods)[:, 0])
        sd_m3s.append(pool.samples.m3s[order[:, :size]].std(axis=1, ddof=1))
    return pd.DataFrame(
        {
            "size": size,
            "method": np.repeat(methods.names, methods.replicates),
            "pool_sd_m3s": pool.samples.m3s.std(ddof=1),
            "sampled_sd_m3s": np.tile(np.concatenate(sd_m3s), len(methods.names)),
            "error_pct": np.concatenate(errors, axis=1).ravel(),
        }
    )
