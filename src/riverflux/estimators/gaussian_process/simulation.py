"""The daily concentrations of a record: their estimate, and draws from their posterior.

Days are positions in the record. The model covers the years from the first sample to the last,
and other days are NaN. A sum is the sum of its parts, in the years that they all cover.
Each function raises `CannotEstimate` if there are too few samples.
"""

import numpy as np

from riverflux.core.quantities import SINGLE, Floats
from riverflux.core.record import Record, Samples
from riverflux.estimators.gaussian_process import model, monitored, sums
from riverflux.estimators.gaussian_process.model import ConcentrationModel
from riverflux.estimators.gaussian_process.monitored import MonitoredModel
from riverflux.estimators.gaussian_process.observed import flowing_samples, observed_in, span_of
from riverflux.estimators.gaussian_process.threads import one_thread


@one_thread()
def estimate_concentrations(record: Record) -> Floats:
    """Return the mg/L of each day, which no random number touches."""
    mg_l = np.full(len(record.days), np.nan)
    summed = sums.summed_days(record)
    if summed != span_of(record) and (finer := fitted_to_readings(record)):
        mg_l[span_of(record)] = finer.daily_mg_l
    elif summed != span_of(record):
        process = fitted(record)
        mg_l[span_of(record)] = process.mg_l if process else _flow_weighted_mg_l(record)
    if summed:
        mg_l[summed] = sum(estimate_concentrations(part)[summed] for part in record.parts)
    return mg_l


@one_thread()
def simulate_concentrations(record: Record, count: int, rng: np.random.Generator) -> Floats:
    """Return `count` records of daily mg/L, as (count, days) in single precision.

    They are what may have happened between the samples, through which they pass.
    """
    mg_l = np.full((count, len(record.days)), np.nan, SINGLE)
    summed = sums.summed_days(record)
    if summed != span_of(record) and (finer := fitted_to_readings(record)):
        mg_l[:, span_of(record)] = finer.daily_draws(count, rng)
    elif summed != span_of(record):
        process = fitted(record)
        own = process.simulate(count, rng) if process else _bootstrap_mg_l(record, count, rng)
        mg_l[:, span_of(record)] = own
    if summed:
        parts = [simulate_concentrations(part, count, rng)[:, summed] for part in record.parts]
        mg_l[:, summed] = sums.added(parts, _correlations(record))
    return mg_l


@one_thread()
def fitted(record: Record) -> ConcentrationModel | None:
    """Return the model of the record's own samples, or None if too few differ."""

    def fit() -> ConcentrationModel | None:
        observed = observed_in(record)
        return model.fit(record, observed) if observed.varies else None

    return record.memo("gaussian_process", fit)


@one_thread()
def fitted_to_readings(record: Record) -> MonitoredModel | None:
    """Return the model with sensors and flow within the day, if the record has use for one."""
    if not record.monitoring:
        return None
    flowing_samples(record)  # refuses a record with too few
    return record.memo("gaussian_process, monitored", lambda: monitored.fit(record))


def outliers_of(record: Record) -> Samples:
    """Return the samples that the model of the loads sets aside."""
    if finer := fitted_to_readings(record):
        return finer.moments.samples[finer.left_out.outliers]
    process = fitted(record)
    return flowing_samples(record)[process.left_out.outliers if process else slice(0)]


def _correlations(record: Record) -> Floats:
    """Return how alike the errors of a sum's parts are."""
    residuals = np.full((len(record.parts), len(record.days)), np.nan)
    for row, part in zip(residuals, record.parts, strict=True):
        if process := fitted(part):
            believed = process.left_out.believed
            day = process.observed.day[believed] + span_of(part).start
            row[day] = process.posterior.loo_residual_z[believed]
    return sums.correlations(residuals)


def _flow_weighted_mg_l(record: Record) -> float:
    samples = flowing_samples(record)
    return float(np.average(samples.mg_l, weights=samples.m3s))


def _bootstrap_mg_l(record: Record, count: int, rng: np.random.Generator) -> Floats:
    """Draw a column of flow-weighted means, with censored values anywhere in their range."""
    samples = flowing_samples(record)
    weights = rng.exponential(size=(count, len(samples))) * samples.m3s
    share = ((np.arange(count) + 0.5) / count)[:, None]
    values = samples.low_mg_l + share * (samples.high_mg_l - samples.low_mg_l)
    return np.average(values, axis=1, weights=weights, keepdims=True)
