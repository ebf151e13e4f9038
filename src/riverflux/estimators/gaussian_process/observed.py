"""The samples that the model learns from, and the days that it covers."""

from dataclasses import dataclass

import numpy as np

from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.core.record import Record, Samples
from riverflux.estimators.contract import MIN_SAMPLE_DAYS


@dataclass(frozen=True)
class Observed:
    """One value for each sampled day. That of a censored day is its limit."""

    day: Ints  # counted from the start of the span
    m3s: Floats
    mg_l: Floats
    censored: Bools

    @property
    def varies(self) -> bool:
        """Whether there are enough measured values for a model, and they differ."""
        measured = self.mg_l[~self.censored]
        return len(measured) >= MIN_SAMPLE_DAYS and np.ptp(measured) > 1e-9 * measured.max()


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
    """Return the daily model's data."""
    samples = flowing_samples(record)
    return observed_of(samples, samples.day - span_of(record).start)


def observed_of(samples: Samples, day: Ints) -> Observed:
    """A zero counts as lying below the lowest value reported."""
    mg_l = samples.value_or_limit_mg_l
    censored = samples.below_limit | (mg_l <= 0)
    if not censored.all():
        # A limit far above all measured values says next to nothing, and would upset the scale.
        mg_l = np.minimum(mg_l, 2 * mg_l[~censored].max())
        mg_l = np.where(mg_l > 0, mg_l, mg_l[mg_l > 0].min())
    return Observed(day, samples.m3s, mg_l, censored)
