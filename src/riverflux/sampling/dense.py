"""The years of a record that are sampled so densely that their loads count as known."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from riverflux.core import years
from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Days, Floats, Ints
from riverflux.core.record import Record, Samples
from riverflux.estimators.contract import Period
from riverflux.estimators.interpolation import daily_mg_l
from riverflux.sampling.trial import Target

MIN_DAYS_SHARE, MIN_LOAD_SHARE = 0.7, 0.9
DAYS_PER_YEAR = 365


@dataclass(frozen=True)
class Readings:
    """A site's flow at each moment that it was read."""

    time: Days  # rising, in any unit
    m3s: Floats


@dataclass(frozen=True)
class Dense:
    """Near-daily years: their loads, and the pool of samples that a design draws from."""

    record: Record
    years: Ints
    spans: list[slice]  # each year's days in the record
    targets: list[Target]
    pool: Samples
    rejected: dict[int, str]  # why other years with many samples do not count
    sub_daily: "Dense | None" = None  # the same years, with every sample and its own flow

    @cached_property
    def columns(self) -> list[slice]:
        """Each year's samples in the pool."""
        return [slice(*self.pool.day.searchsorted([s.start, s.stop])) for s in self.spans]

    @cached_property
    def share_wetter(self) -> list[Floats]:
        """For each year's samples, the share of them that had more flow."""
        flows = (self.pool.m3s[columns] for columns in self.columns)
        return [(-m3s).argsort(kind="stable").argsort() / len(m3s) for m3s in flows]

    @cached_property
    def nearest(self) -> Ints:
        """For each day of the record, the first sample of its year's nearest sampled day.

        A tie goes to the later day. Other years, and one day past the end, get the pool's length.
        """
        nearest = np.full(len(self.record.days) + 1, len(self.pool))
        for span, columns in zip(self.spans, self.columns, strict=True):
            first = columns.start + np.flatnonzero(np.diff(self.pool.day[columns], prepend=-1))
            sampled = self.pool.day[first]
            halfway = (sampled[:-1] + sampled[1:]) / 2
            nearest[span] = first[halfway.searchsorted(np.arange(span.start, span.stop), "right")]
        return nearest

    def with_concentrations(self, record: Record) -> "Dense":
        """Return the same years of a record that differs in its concentrations alone."""
        g_s = daily_mg_l(record) * record.m3s
        pairs = zip(self.spans, self.targets, strict=True)
        targets = [_target(span, g_s[span], target.period) for span, target in pairs]
        return replace(self, record=record, targets=targets, pool=_pool(record, self.years))


def near_daily(record: Record, readings: Readings | None = None) -> Dense:
    """Return a record's near-daily years, or raise `CannotEstimate` if it has none."""
    sampled = np.zeros(len(record.days), bool)
    sampled[record.sample_days.day] = True
    g_s = daily_mg_l(record) * record.m3s
    edges = [0, *(np.flatnonzero(np.diff(record.year)) + 1).tolist(), len(record.days)]
    spans, rejected, best = [], {}, 0.0
    for span in (slice(*ends) for ends in pairwise(edges)):
        share = sampled[span].sum() / max(span.stop - span.start, DAYS_PER_YEAR)
        best = max(best, share)
        if share < MIN_DAYS_SHARE:
            continue
        if fault := _fault(g_s[span], g_s[span][sampled[span]]):
            rejected[int(record.year[span.start])] = fault
        else:
            spans.append(span)
    if not spans:
        thin = f"the best year has samples on {int(100 * best)}% of its days, and 70% are needed"
        raise CannotEstimate("not_near_daily", in_words(rejected) or thin)

    year = record.year[[span.start for span in spans]]
    targets = [
        _target(span, g_s[span], Period(record.m3s[span], np.ones(span.stop - span.start)))
        for span in spans
    ]
    dense = Dense(record, year, spans, targets, _pool(record, year), rejected)
    return dense if readings is None else _with_readings(dense, readings)


def from_arrays(days: Days, m3s: Floats, mg_l: Floats, year_start_month: int = 1) -> Dense:
    """Return the whole years of consecutive days that each have a flow and a concentration."""
    days, none = days.astype("datetime64[D]"), np.zeros(len(days))
    samples = Samples(np.arange(len(days)), none + np.nan, m3s, mg_l, mg_l, mg_l)
    year = years.year_of(days, year_start_month)
    record = Record("", "", days, year, m3s, none, none, samples[~np.isnan(mg_l)])
    return near_daily(replace(record, year_start_month=year_start_month))


def in_words(rejected: dict[int, str]) -> str:
    return ", ".join(f"in {year} {fault}" for year, fault in rejected.items())


def _pool(record: Record, year: Ints) -> Samples:
    counted = np.isin(record.year[record.sample_days.day], year)
    return record.sample_days if counted.all() else record.sample_days[counted]


def _fault(g_s: Floats, sampled_g_s: Floats) -> str:
    missing = np.isnan(g_s).sum() + max(DAYS_PER_YEAR - len(g_s), 0)
    if missing:
        return f"the flow is missing on {missing} of the days"
    if g_s.sum() <= 0:
        return "there is no load"
    share = sampled_g_s.sum() / g_s.sum()
    if share < MIN_LOAD_SHARE:
        return f"the sampled days carry {int(100 * share)}% of the load (90% is needed)"
    return ""


def _target(span: slice, g_s: Floats, period: Period) -> Target:
    return Target(span, period, float((g_s * period.step_d).sum()) * KG_PER_DAY_PER_G_PER_S)


def _with_readings(dense: Dense, readings: Readings) -> Dense:
    """Where most sampled days have several timed samples, sum the loads reading by reading."""
    record = dense.record
    every = record.samples
    counted = np.isin(record.year[every.day], dense.years)
    timed = np.bincount(every.day[counted & ~np.isnan(every.hour)], minlength=len(record.days))
    read_d = ((readings.time - record.days[0]) / np.timedelta64(1, "D"))[readings.m3s >= 0]
    if not len(read_d) or np.median(timed[dense.pool.day]) < 2:
        return dense

    # A day without readings, such as one filled from a donor, stands as its mean at noon.
    unread = np.setdiff1d(np.flatnonzero(~np.isnan(record.m3s)), np.floor(read_d))
    time_d = np.r_[read_d, unread + 0.5]
    order = time_d.argsort(kind="stable")
    time_d, m3s = time_d[order], np.r_[readings.m3s[readings.m3s >= 0], record.m3s[unread]][order]
    sample_d = every.day + np.nan_to_num(every.hour, nan=12) / 24
    moments, moment = np.unique(sample_d, return_inverse=True)
    mg_l = np.interp(time_d, moments, np.bincount(moment, every.mg_l) / np.bincount(moment))

    ends_d = np.r_[-np.inf, (time_d[:-1] + time_d[1:]) / 2, np.inf]
    fine = []
    for span in dense.spans:
        step_d = np.diff(np.clip(ends_d, span.start, span.stop))
        inside = step_d > 0
        fine.append(_target(span, (mg_l * m3s)[inside], Period(m3s[inside], step_d[inside])))
    pool = replace(every, m3s=np.interp(sample_d, time_d, m3s))[counted]
    daily = [
        replace(coarse, reference_kg=target.reference_kg)
        for coarse, target in zip(dense.targets, fine, strict=True)
    ]
    return replace(dense, targets=daily, sub_daily=replace(dense, targets=fine, pool=pool))
