"""What the hydrograph and the calendar say about each day, free of units."""

from dataclasses import dataclass

import numpy as np
import scipy

from riverflux.core import years
from riverflux.core.quantities import Floats, Ints
from riverflux.core.record import Record

# Added to flow before its logarithm, as a share of the mean flow. It gives a dry day a place on
# the scale, and keeps trickles, which carry no load, from stretching it.
FLOW_OFFSET = 0.03
# How far a covariate may go beyond its sampled range, in standard deviations.
REACH = 1.0


@dataclass(frozen=True)
class Covariates:
    """A value for each day. Those made from flow have a mean near 0 and a spread near 1."""

    level: Floats  # log flow
    rise: Floats  # its change since yesterday
    ahead: Floats  # its change until tomorrow
    surge: Floats  # its height above the lowest of the last days
    week: Floats  # log of the mean flow before today, over some days
    month: Floats
    half_year: Floats
    years: Floats
    wetness: Floats  # (3, days): the mean log flow before today, which floods hardly move
    season: Floats  # (2, days): a point on the unit circle
    time_d: Floats
    volume_d: Floats  # the water that has passed, in days of mean flow


def covariates_of(record: Record, span: slice, sampled: Ints) -> Covariates:
    """Return the covariates of the days in `span`, held near their range on its `sampled` days.

    Flow before the span counts as history. A day without a flow value counts as an average one.
    """
    time_d = np.arange(len(record.m3s), dtype=np.float64)
    known = np.isfinite(record.m3s)
    flow = record.m3s / np.nanmean(record.m3s[span])
    level = np.interp(time_d, time_d[known], np.log(flow[known] + FLOW_OFFSET))
    flow = np.where(known, flow, 1.0)

    def scaled(values: Floats) -> Floats:
        usual = values[span][known[span]]
        if usual.std() < 1e-9:
            return np.zeros_like(values[span])
        return _saturated((values[span] - usual.mean()) / usual.std(), sampled)

    def history(days: float) -> Floats:
        return scaled(np.log(_recent_mean(flow, days) + FLOW_OFFSET))

    def change(step: Floats) -> Floats:
        # Flashy streams have changes of many standard deviations, which would rule the fit.
        return 2 * np.tanh(scaled(np.arcsinh(3 * step)) / 2)

    lowest = np.lib.stride_tricks.sliding_window_view(np.pad(level, (10, 0), "edge"), 11).min(1)
    angle = 2 * np.pi * years.decimal_year(record.days[span])
    return Covariates(
        level=scaled(level),
        rise=change(np.diff(level, prepend=level[0])),
        ahead=change(np.diff(level, append=level[-1])),
        surge=scaled(-np.exp((lowest - level) / 2)),
        week=history(4),
        month=history(20),
        half_year=history(100),
        years=history(400),
        wetness=np.array([scaled(_recent_mean(level, days)) for days in (10, 50, 200)]),
        season=np.array([np.cos(angle), np.sin(angle)]),
        time_d=time_d[span],
        volume_d=np.cumsum(flow[span]) - flow[span] / 2,
    )


def _recent_mean(values: Floats, memory_d: float) -> Floats:
    """Return the exponentially weighted mean of the days before each."""
    keep = np.exp(-1 / memory_d)
    # A short memory starts from its first days, since the record's mean would show as an event.
    start = values[: int(memory_d)].mean() if memory_d < 100 else values.mean()
    return scipy.signal.lfilter([0, 1 - keep], [1, -keep], values, zi=[start])[0]


def _saturated(values: Floats, sampled: Ints) -> Floats:
    """Let values outside the sampled range level off, so that no slope blocks on for ever."""
    inside = np.clip(values, values[sampled].min(), values[sampled].max())
    return inside + REACH * np.tanh((values - inside) / REACH)
