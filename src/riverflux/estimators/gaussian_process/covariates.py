"""What the hydrograph and the calendar say about each day, free of units."""

from dataclasses import dataclass

import numpy as np
import scipy

from riverflux.core import years
from riverflux.core.quantities import Floats, Ints
from riverflux.core.record import Record

# Added to flow before its logarithm, as a share of the mean flow. It gives a dry day a place on
# the scale, and keeps trickles, which carry no load, from stretching it.
FLOW_OFFSET = 0.01
# How far a covariate may go beyond its sampled range, in standard deviations.
REACH = 2.0
HISTORY_D, WETNESS_D, STORAGE_D = (4, 20, 100, 400), (10, 50, 200), (2, 10, 40)


@dataclass(frozen=True)
class Covariates:
    """A value for each day. Those made from flow have a mean near 0 and a spread near 1."""

    level: Floats  # log flow
    rise: Floats  # its change since yesterday
    ahead: Floats  # its change until tomorrow
    surge: Floats  # its height above the lowest of the last days
    history: Floats  # (memories, days): log of the mean flow before today
    wetness: Floats  # the mean log flow before today, which floods hardly move
    storage: Floats  # like history, but with today: the water in a store that mixes
    season: Floats  # (2, days): a point on the unit circle
    time_d: Floats


def covariates_of(record: Record, span: slice, sampled: Ints) -> Covariates:
    """Return the covariates of the days in `span`, held near their range on its `sampled` days.

    Flow before the span counts as history.
    """
    raw = _of_hydrograph(record.m3s / np.nanmean(record.m3s[span]))
    known = np.isfinite(record.m3s[span])

    def scaled(name: str) -> Floats:
        values = raw[name][..., span]
        usual = values[..., known]
        mean, sd = usual.mean(axis=-1, keepdims=True), usual.std(axis=-1, keepdims=True)
        z = (values - mean) / np.where(sd < 1e-9, np.inf, sd)
        return _saturated(z, z[..., sampled])

    angle = 2 * np.pi * years.decimal_year(record.days[span])
    # Flashy streams have changes of many standard deviations, which would rule the fit.
    rise, ahead = 2 * np.tanh(scaled("change") / 2)
    return Covariates(
        level=scaled("level"),
        rise=rise,
        ahead=ahead,
        surge=scaled("surge"),
        history=scaled("history"),
        wetness=scaled("wetness"),
        storage=scaled("storage"),
        season=np.array([np.cos(angle), np.sin(angle)]),
        time_d=np.arange(len(record.days), dtype=np.float64)[span],
    )


def level_at(record: Record, span: slice, m3s: Floats, sampled_m3s: Floats) -> Floats:
    """Return the covariate `level` of any flows, held near its range at the sampled ones."""
    offset_m3s = FLOW_OFFSET * np.nanmean(record.m3s[span])
    usual = np.log(record.m3s[span] + offset_m3s)
    mean, sd = np.nanmean(usual), np.nanstd(usual)
    level, seen = ((np.log(v + offset_m3s) - mean) / max(sd, 0.01) for v in (m3s, sampled_m3s))
    return _saturated(level, seen)


def _of_hydrograph(flow: Floats) -> dict[str, Floats]:
    """`flow` is a multiple of the mean. In a mean, a day without a value counts as average."""
    day, known = np.arange(len(flow)), np.isfinite(flow)
    level = np.interp(day, day[known], np.log(flow[known] + FLOW_OFFSET))
    flow = np.where(known, flow, 1.0) + FLOW_OFFSET
    step = np.arcsinh(3 * np.diff(level, prepend=level[0], append=level[-1]))
    lowest = scipy.ndimage.minimum_filter1d(level, 11, mode="nearest", origin=5)
    return {
        "level": level,
        "change": np.array([step[:-1], step[1:]]),
        "surge": -np.exp((lowest - level) / 2),
        "history": np.log([_recent_mean(flow, days)[:-1] for days in HISTORY_D]),
        "wetness": np.array([_recent_mean(level, days)[:-1] for days in WETNESS_D]),
        "storage": np.log([_recent_mean(flow, days)[1:] for days in STORAGE_D]),
    }


def _recent_mean(values: Floats, memory_d: int) -> Floats:
    """Return the exponentially weighted mean before the first day, and at the end of each."""
    keep = np.exp(-1 / memory_d)
    # A short memory starts from its first days, since the record's mean would show as an event.
    start = values[:memory_d].mean() if memory_d < 100 else values.mean()
    return np.append(
        start, scipy.signal.lfilter([1 - keep], [1, -keep], values, zi=[keep * start])[0]
    )


def _saturated(values: Floats, seen: Floats) -> Floats:
    """Let values outside the range seen level off, so that no slope runs on for ever."""
    inside = np.clip(values, seen.min(axis=-1, keepdims=True), seen.max(axis=-1, keepdims=True))
    return inside + REACH * np.tanh((values - inside) / REACH)
