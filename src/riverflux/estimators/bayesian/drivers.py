"""What the hydrograph and the calendar say about each day, free of units."""

from dataclasses import dataclass

import numpy as np
import scipy

from riverflux import years
from riverflux.quantities import Floats, Ints
from riverflux.record import Record

# Added to flow before its logarithm, as a share of the mean flow. It gives a dry day a place on
# the scale, and keeps trickles, which carry no load, from stretching it.
FLOW_OFFSET = 0.05
# How far a driver may go beyond its sampled range, in standard deviations.
REACH = 1.0


@dataclass(frozen=True)
class Drivers:
    """A value for each day. The first eight have mean 0 and standard deviation 1."""

    level: Floats  # log flow
    rise: Floats  # its change since yesterday
    ahead: Floats  # its change until tomorrow
    surge: Floats  # its height above the lowest of the last days
    week: Floats  # log of the mean flow before today, over some days
    month: Floats
    half_year: Floats
    years: Floats
    season: Floats  # (2, days): a point on the unit circle
    time_d: Floats
    volume_d: Floats  # the water that has passed, in days of mean flow


def drivers_of(record: Record, span: slice, sampled: Ints) -> Drivers:
    """Return the drivers of the days in `span`, held near their range on its `sampled` days.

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
        return _held((values[span] - usual.mean()) / usual.std(), sampled)

    def memory(days: float) -> Floats:
        keep = np.exp(-1 / days)
        start = flow[: int(days)].mean() if days < 100 else 1.0
        mean = scipy.signal.lfilter([0, 1 - keep], [1, -keep], flow - start) + start
        return scaled(np.log(mean + FLOW_OFFSET))

    lowest = np.lib.stride_tricks.sliding_window_view(np.pad(level, (10, 0), "edge"), 11).min(1)
    angle = 2 * np.pi * years.decimal_year(record.days[span])
    return Drivers(
        level=scaled(level),
        rise=scaled(np.arcsinh(3 * np.diff(level, prepend=level[0]))),
        ahead=scaled(np.arcsinh(3 * np.diff(level, append=level[-1]))),
        surge=scaled(-np.exp((lowest - level) / 2)),
        week=memory(4),
        month=memory(20),
        half_year=memory(100),
        years=memory(400),
        season=np.array([np.cos(angle), np.sin(angle)]),
        time_d=time_d[span],
        volume_d=np.cumsum(flow[span]) - flow[span] / 2,
    )


def _held(values: Floats, sampled: Ints) -> Floats:
    """Let values outside the sampled range level off, so that no slope runs on for ever."""
    inside = np.clip(values, values[sampled].min(), values[sampled].max())
    return inside + REACH * np.tanh((values - inside) / REACH)
