"""Days cut into equal steps, so that concentration and flow are multiplied before averaging."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riverflux.core.quantities import Floats, Ints, ratio
from riverflux.core.readings import SECOND_D, Readings, in_days
from riverflux.core.record import Record

PER_DAY = (24, 48, 96, 288)
# Of a day, for its readings to give the shape of its flow or the mean of a sensor.
MIN_COVER = 0.75


@dataclass(frozen=True)
class Steps:
    """Matrices have a row for each of `days`, and a column for each point from 0:00 to 24:00."""

    record: Record
    days: slice
    per_day: int

    @cached_property
    def time_d(self) -> Floats:
        within = np.linspace(0, 1, self.per_day + 1) if self.per_day > 1 else np.array([0.5])
        return in_days(self.record.days[self.days])[:, None] + np.minimum(within, 1 - SECOND_D / 2)

    @cached_property
    def weight(self) -> Floats:
        """Each point's share of the day, by the trapezoid rule."""
        weight = np.ones(self.time_d.shape[1])
        weight[[0, -1]] = 0.5
        return weight / weight.sum()

    @cached_property
    def m3s(self) -> Floats:
        return flow_at(self.record, self.time_d)

    @cached_property
    def water(self) -> Floats:
        """Each point's share of its day's water; on a day without any, of its time."""
        volume = np.where(self.m3s.sum(axis=1, keepdims=True) > 0, self.m3s, 1) * self.weight
        return volume / volume.sum(axis=1, keepdims=True)

    def sensor(self, name: str) -> Floats:
        """Return the readings, with NaN where the sensor is out."""
        return self.record.monitoring.sensors[name].at(self.time_d)

    def by_day(self, values: Floats) -> Floats:
        """Return the flow-weighted mean of each of the record's days; NaN beyond `days`."""
        means = np.full(len(self.record.days), np.nan)
        means[self.days] = np.where(self.water > 0, self.water * values, 0).sum(axis=1)
        return means


def steps_of(record: Record, days: slice, sensors: tuple[str, ...] = (), least: int = 1) -> Steps:
    """Return steps as fine as the finest of the flow and these sensors, down to five minutes."""
    series = [record.monitoring.flow, *(record.monitoring.sensors[name] for name in sensors)]
    steps_d = [np.median(one.step_d[~one.daily]) for one in series if one and not one.daily.all()]
    if not steps_d:
        return Steps(record, days, least)
    fine_enough = (count for count in PER_DAY if count * min(steps_d) > 0.99)
    return Steps(record, days, next(fine_enough, PER_DAY[-1]))


def day_of(record: Record, time_d: Floats) -> Ints:
    day = np.floor(time_d - in_days(record.days[0])).astype(np.int64)
    return np.clip(day, 0, len(record.days) - 1)


def flow_at(record: Record, time_d: Floats) -> Floats:
    """Return the flow at these times. Readings give a day its shape, and its mean its size."""
    day, flow = day_of(record, time_d), record.monitoring.flow
    if flow is None:
        return record.m3s[day]
    scale = record.memo("flow_scale", lambda: _scale(record, flow))[day]
    return np.where(
        np.isnan(scale), record.m3s[day], scale * np.interp(time_d, flow.time_d, flow.value)
    )


def _scale(record: Record, flow: Readings) -> Floats:
    """Return each day's flow over the mean of its readings, or NaN if those are too few."""
    first, last = day_of(record, flow.time_d[[0, -1]])
    days = slice(first, last + 1)
    midnights = in_days(record.days[first]) + np.arange(last - first + 2)
    cover = np.isfinite(flow.at(midnights[:-1, None] + (np.arange(24) + 0.5) / 24)).mean(axis=1)
    knots = np.union1d(flow.time_d, midnights)
    m3s = np.interp(knots, flow.time_d, flow.value)
    volumes = np.append(np.diff(knots) * (m3s[1:] + m3s[:-1]) / 2, 0)
    mean_m3s = np.add.reduceat(volumes, knots.searchsorted(midnights))[:-1]
    scale = np.full(len(record.days), np.nan)
    scale[days] = np.where(cover >= MIN_COVER, ratio(record.m3s[days], mean_m3s), np.nan)
    return scale
