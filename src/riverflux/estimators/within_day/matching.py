"""The flow and the sensors' readings that belong to each sample."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riverflux.core.quantities import Bools, Floats, ratio
from riverflux.core.readings import in_days
from riverflux.core.record import Record, Samples
from riverflux.estimators.within_day.steps import MIN_COVER, flow_at

POINTS = 192  # over a sample's period


@dataclass(frozen=True)
class Matched:
    """A record's samples, with each composite once.

    A sample with a time has the values of that moment, and one without has its day's means. A
    composite has the flow-weighted means of its period.
    """

    record: Record
    samples: Samples
    start_d: Floats
    end_d: Floats
    composite: Bools

    @property
    def time_d(self) -> Floats:
        return (self.start_d + self.end_d) / 2

    @cached_property
    def m3s(self) -> Floats:
        timed, flow = self.start_d == self.end_d, self.record.monitoring.flow
        m3s = np.where(timed, flow_at(self.record, self.time_d), self.samples.m3s)
        if flow is not None:  # also on a day whose readings are too few for its mean
            lacking = np.isnan(m3s) | (self.record.filled_m3s[self.samples.day] > 0)
            read_m3s = flow.at(self.time_d, self.record.monitoring.tolerance_d)
            m3s = np.where(timed & lacking & np.isfinite(read_m3s), read_m3s, m3s)
        flows = flow_at(self.record, self._points(self.composite))
        m3s[self.composite] = ratio((flows**2).sum(axis=1), flows.sum(axis=1))
        return m3s

    def sensor(self, name: str) -> Floats:
        """Return a sensor's value for each sample, or NaN if it has none."""
        monitoring = self.record.monitoring
        values = monitoring.sensors[name].at(self.time_d, monitoring.tolerance_d)
        lasting = self.end_d > self.start_d
        if monitoring.sensors[name].daily.all():
            lasting = self.composite
        time_d = self._points(lasting)
        read = monitoring.sensors[name].at(time_d)
        weight = np.where(self.composite[lasting, None], flow_at(self.record, time_d), 1)
        known = (weight * np.isfinite(read)).sum(axis=1)
        mean = ratio(np.nansum(weight * read, axis=1), known)
        values[lasting] = np.where(known >= MIN_COVER * weight.sum(axis=1), mean, np.nan)
        return values

    def _points(self, which: Bools) -> Floats:
        start_d, end_d = self.start_d[which, None], self.end_d[which, None]
        return start_d + (end_d - start_d) * (np.arange(POINTS) + 0.5) / POINTS


def matched(record: Record) -> Matched:
    samples = record.samples
    midnight_d, timed = in_days(record.days[samples.day]), np.isfinite(samples.hour)
    start_d = midnight_d + np.nan_to_num(samples.hour) / 24
    end_d = start_d + ~timed
    composite, kept = np.zeros(len(samples), bool), np.ones(len(samples), bool)
    middle_d = (start_d + end_d) / 2
    # In the table of samples, a composite has a row for each of its days.
    for first_d, last_d, mg_l in record.monitoring.composites:
        within = (middle_d >= first_d) & (middle_d <= last_d) & ~composite
        alike = np.abs(samples.mg_l - mg_l) <= 1e-12 * mg_l  # a sum may be rounded differently
        if len(rows := np.flatnonzero(within & alike)):
            kept[rows], composite[rows] = rows == rows[len(rows) // 2], True
            start_d[rows], end_d[rows] = first_d, last_d
    return Matched(record, samples[kept], start_d[kept], end_d[kept], composite[kept])
