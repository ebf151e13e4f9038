"""The days of a record cut into moments: one for a quiet day, and up to twelve for a storm.

A moment has the flow-weighted means of its flow and readings. Each sample is a further moment,
which carries no water, so that it is fitted at the flow and the readings of its own time.
"""

from dataclasses import dataclass

import numpy as np

from riverflux.core.quantities import Bools, Floats, Ints, ratio
from riverflux.core.record import Record, Samples
from riverflux.estimators.gaussian_process.covariates import FLOW_OFFSET
from riverflux.estimators.gaussian_process.observed import Observed, observed_of
from riverflux.estimators.within_day.matching import Matched
from riverflux.estimators.within_day.steps import Steps, flow_at

PIECES = np.array([1, 2, 3, 4, 6, 8, 12])
CHANGE_LN = 0.15  # that one moment may span
RISE_D = 1 / 12  # on either side of a moment
# Samples are averaged over the shortest of these hours that leaves no more than so many.
MERGED_H, MOST_SAMPLES = (0.25, 1, 3, 6, 12, 24), 4000


@dataclass(frozen=True)
class Moments:
    """Arrays have a value for each moment, in order of time."""

    day: Ints  # counted from the start of the span
    time_d: Floats
    piece: Ints  # numbers the moments that carry water; a sample has that of the one it lies in
    water: Floats  # the share of the day's
    m3s: Floats
    rise_ln: Floats  # of the flow, within hours
    readings: dict[str, Floats]  # NaN where a sensor is out
    observed: Observed  # its `day` is a position among the moments
    samples: Samples  # those that it holds
    composites: Floats  # (count, 3): the first and last piece of each, and its row in `observed`
    piece_of_point: Ints  # a matrix like those of `Steps`

    @property
    def carriers(self) -> Ints:
        """The position of each piece among the moments."""
        return np.flatnonzero(np.diff(self.piece, prepend=-1))

    def by_day(self, mg_l: Floats) -> Floats:
        """Return the days' flow-weighted means, along the last axis."""
        starts = np.flatnonzero(np.diff(self.day, prepend=-1))
        return np.add.reduceat(mg_l * self.water.astype(mg_l.dtype), starts, axis=-1)


def moments_of(at: Matched, steps: Steps) -> Moments:
    record, names = at.record, at.record.monitoring.surrogates
    offset_m3s = FLOW_OFFSET * np.nanmean(record.m3s[steps.days])
    read = {name: steps.sensor(name) for name in names}
    count = (
        _pieces(steps.m3s + offset_m3s, read) if steps.per_day > 1 else np.ones(len(steps.m3s), int)
    )
    point = np.minimum(np.arange(len(steps.weight)), steps.per_day - 1)
    first = np.cumsum(count) - count
    piece = (first[:, None] + point * count[:, None] // steps.per_day).ravel()

    def total(values: Floats | Bools) -> Floats:
        return np.bincount(piece, (steps.water * values).ravel()).astype(float)

    def mean(values: Floats) -> Floats:
        known = total(np.isfinite(values))
        return np.where(known >= water / 2, ratio(total(np.nan_to_num(values)), known), np.nan)

    water, day = total(np.ones_like(steps.water)), np.repeat(np.arange(len(count)), count)
    start_d = np.floor(steps.time_d[0, 0])
    time_d = start_d + day + (np.arange(len(day)) - first[day] + 0.5) / count[day]

    def piece_at(when_d: Floats) -> Ints:
        own, within = np.divmod(np.clip(when_d - start_d, 0, len(count) - 1e-9), 1)
        return first[own.astype(int)] + (within * count[own.astype(int)]).astype(int)

    groups = _Groups(at)
    sampled_d = groups.mean(at.time_d)
    sampled = piece_at(sampled_d)
    order = np.argsort(np.append(np.arange(len(day)), sampled), kind="stable")

    def joined(of_pieces: np.ndarray, of_samples: np.ndarray) -> np.ndarray:
        return np.append(of_pieces, of_samples)[order]

    samples = groups.samples()
    timed = groups.mean(at.end_d - at.start_d) == 0
    rise_ln = [_rise_ln(record, when_d, offset_m3s) for when_d in (time_d, sampled_d)]
    rows = np.flatnonzero(groups.mean(at.composite) == 1)
    ends = [piece_at(groups.mean(edge_d)[rows]) for edge_d in (at.start_d + 1e-6, at.end_d - 1e-6)]
    return Moments(
        day=joined(day, day[sampled]),
        time_d=joined(time_d, sampled_d),
        piece=joined(np.arange(len(day)), sampled),
        water=joined(water, 0 * sampled),
        m3s=joined(mean(steps.m3s), samples.m3s),
        rise_ln=joined(rise_ln[0], rise_ln[1] * timed),
        readings={name: joined(mean(read[name]), groups.mean(at.sensor(name))) for name in names},
        observed=observed_of(samples, np.argsort(order)[len(day) :]),
        samples=samples,
        composites=np.column_stack([*ends, rows]),
        piece_of_point=piece.reshape(steps.water.shape),
    )


def _pieces(m3s: Floats, readings: dict[str, Floats]) -> Ints:
    """Return how many moments each day needs."""
    change_ln = np.nan_to_num(np.log(m3s.max(axis=1) / m3s.min(axis=1)))
    for value in readings.values():
        known = np.isfinite(value)
        high, low = np.fmax.reduce(value, axis=1), np.fmin.reduce(value, axis=1)
        if known.any():
            size = np.abs(low) + np.median(np.abs(value[known])) / 2 + 1e-12
            change_ln = np.fmax(change_ln, np.log1p((high - low) / size))
        change_ln[known.any(axis=1) & ~known.all(axis=1)] = np.inf
    return PIECES.take(PIECES.searchsorted(change_ln / CHANGE_LN), mode="clip")


def _rise_ln(record: Record, time_d: Floats, offset_m3s: float) -> Floats:
    if (flow := record.monitoring.flow) is None:
        return np.zeros(len(time_d))
    before, after = (flow_at(record, time_d + away_d) + offset_m3s for away_d in (-RISE_D, RISE_D))
    return np.nan_to_num(np.log(after / before)) * np.isfinite(flow.at(time_d))


class _Groups:
    """The samples from days with flow, those close in time taken together."""

    def __init__(self, at: Matched) -> None:
        self._at = at
        rows = np.flatnonzero(at.samples.m3s > 0)
        self._rows = rows[np.argsort(at.time_d[rows], kind="stable")]
        time_h, composite = 24 * at.time_d[self._rows], at.composite[self._rows]
        for hours in MERGED_H:
            new = np.diff((time_h + 1e-6) // hours, prepend=np.nan) != 0
            if new.sum() <= MOST_SAMPLES:
                break
        self._starts = np.flatnonzero(new | composite | np.roll(composite, 1))

    def mean(self, values: Floats | Bools) -> Floats:
        values = values[self._rows].astype(float)
        total, count = (
            np.add.reduceat(v, self._starts)
            for v in (np.nan_to_num(values), 1.0 * np.isfinite(values))
        )
        return ratio(total, count)

    def samples(self) -> Samples:
        own = self._at.samples
        m3s = np.where(self._at.m3s > 0, self._at.m3s, own.m3s)
        measures = (own.hour, m3s, own.mg_l, own.low_mg_l, own.high_mg_l)
        return Samples(own.day[self._rows[self._starts]], *map(self.mean, measures))
