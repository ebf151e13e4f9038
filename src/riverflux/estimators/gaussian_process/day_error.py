"""How far the samples of a day may be from the day's true mean concentration."""

import numpy as np

from riverflux.core.quantities import Floats
from riverflux.core.record import Record

MIN_REPEATED_DAYS = 5
# Samples of one storm follow each other closely, so more than this tell little more of the day.
MAX_INDEPENDENT = 4


def day_error_ln(record: Record) -> Floats:
    """Return the log error of each sample day's mean, from the days with several samples.

    A record without such days gives no hint of it, and its samples stand for their days.
    """
    days = record.sample_days
    _, which, count = np.unique(record.samples.day, return_inverse=True, return_counts=True)
    squares = np.bincount(which, (record.samples.mg_l - days.mg_l[which]) ** 2)
    repeated = (count > 1) & (days.mg_l > 0) & (days.m3s > 0)
    if repeated.sum() < MIN_REPEATED_DAYS:
        return np.zeros(len(days))
    squared_cv = squares[repeated] / ((count - 1) * days.mg_l**2)[repeated]
    variance_ln = np.log1p(np.average(squared_cv, weights=days.m3s[repeated]))
    return np.sqrt(variance_ln / np.minimum(count, MAX_INDEPENDENT))


def with_day_error(
    daily_kg: Floats, record: Record, span: slice, rng: np.random.Generator
) -> Floats:
    """Return the draws of daily load, with that error on the sampled days."""
    error_ln = day_error_ln(record)
    # Flow within the day lets the model place each sample, and know what that leaves open.
    if not error_ln.any() or record.monitoring.flow:
        return daily_kg
    normal = rng.standard_normal((len(daily_kg), len(error_ln)))
    uncertain_kg = daily_kg.copy()
    uncertain_kg[:, record.sample_days.day - span.start] *= np.exp(
        error_ln * normal - error_ln**2 / 2
    )
    return uncertain_kg
