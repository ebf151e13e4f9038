"""The samples that the model learns from, and the days that it covers."""

from dataclasses import dataclass

import numpy as np

from riverflux.errors import CannotEstimate
from riverflux.estimators.contract import MIN_SAMPLE_DAYS
from riverflux.quantities import Bools, Floats, Ints
from riverflux.record import Record, Samples


@dataclass(frozen=True)
class Observed:
    """One value for each sampled day. That of a censored day is its limit."""

    day: Ints  # counted from the start of the span
    mg_l: Floats
    censored: Bools


def flowing_samples(record: Record) -> Samples:
    """Return the sample days on which water is known to have flowed."""
    samples = record.sample_days[record.sample_days.m3s > 0]
    if len(samples) < MIN_SAMPLE_DAYS:
        text = f"the record has {len(samples)} sample days with flow, and the method needs "
        raise CannotEstimate("few_samples", f"{text}{MIN_SAMPLE_DAYS}")
    return samples


def span_of(record: Record) -> slice:
    """Return the days of the years from the first sample to the last."""
    first, last = record.year[record.samples.day[[0, -1]]]
    return slice(*np.searchsorted(record.year, [first, last + 1]).tolist())


def observed_in(record: Record) -> Observed:
    """Return the model's data. A zero counts as lying below the lowest value reported."""
    samples = flowing_samples(record)
    mg_l = np.where(samples.censored, samples.high_mg_l, samples.mg_l)
    zero = mg_l <= 0
    lowest_mg_l = 0.0 if zero.all() else mg_l[~zero].min()
    day = samples.day - span_of(record).start
    return Observed(day, np.where(zero, lowest_mg_l, mg_l), samples.censored | zero)
