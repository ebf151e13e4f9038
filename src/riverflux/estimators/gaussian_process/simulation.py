"""Daily concentrations that are plausible, given a record's samples."""

import numpy as np

from riverflux.core.quantities import Floats
from riverflux.core.record import Record
from riverflux.estimators.contract import MIN_SAMPLE_DAYS
from riverflux.estimators.gaussian_process import model
from riverflux.estimators.gaussian_process.observed import flowing_samples, observed_in, span_of
from riverflux.estimators.gaussian_process.threads import one_thread


@one_thread()
def simulate_concentrations(record: Record, count: int, rng: np.random.Generator) -> Floats:
    """Return `count` records of daily mg/L, as an array of (count, the record's days).

    They are draws from the posterior: what may have happened between the samples, through which
    they pass. Rows 2k and 2k + 1 mirror each other.

    Days outside the years from the first sample to the last are NaN. Raises `CannotEstimate`.
    """
    span = span_of(record)
    mg_l = np.full((count, len(record.days)), np.nan)
    if process := fitted(record):
        process.simulate(mg_l[:, span], rng)
    else:
        mg_l[:, span] = _flow_weighted_mg_l(record, count, rng)[:, None]
    return mg_l


@one_thread()
def fitted(record: Record) -> model.ConcentrationModel | None:
    """Return the record's model, or None if its measured values are too few or all alike."""

    def fit() -> model.ConcentrationModel | None:
        observed = observed_in(record)
        measured = observed.mg_l[~observed.censored]
        if len(measured) < MIN_SAMPLE_DAYS or np.ptp(measured) <= 1e-9 * measured.max():
            return None
        return model.fit(record, observed)

    return record.memo("gaussian_process", fit)


def _flow_weighted_mg_l(record: Record, count: int, rng: np.random.Generator) -> Floats:
    """Draw the flow-weighted mean by Bayesian bootstrap, with censored values anywhere in range.

    The median of the draws is moved onto the plain mean, with censored values at half their limit.
    """
    samples = flowing_samples(record)
    weights = rng.exponential(size=(count, len(samples))) * samples.m3s
    share = ((np.arange(count) + 0.5) / count)[:, None]
    values = samples.low_mg_l + share * (samples.high_mg_l - samples.low_mg_l)
    draws = (weights * values).sum(axis=1) / weights.sum(axis=1)
    middle = np.median(draws)
    return draws * (np.average(samples.mg_l, weights=samples.m3s) / middle if middle else 1)
