"""Storm events, with their water, their load and their share of the year."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from riverflux.core.quantities import Floats, Ints, ratio
from riverflux.core.readings import DAY_S, as_time, in_days
from riverflux.core.record import Record
from riverflux.core.tables import Schema
from riverflux.estimators.intervals import interval, totals
from riverflux.loads.methods import Outcome
from riverflux.loads.water import Water

EVENTS = Schema(
    "site constituent year method start:date end:date peak:date peak_m3s water_m3 load_kg lower_kg "
    "upper_kg water_pct load_pct n_samples:int"
)
# A peak is above the mean flow, and this many times the troughs within a month on both sides.
RISE_FACTOR, WINDOW_D = 1.5, 61
# An event holds the days on which the flow is above this share of the way from trough to peak.
EDGE_SHARE = 0.1


@dataclass(frozen=True)
class Events:
    """Days are positions in the site's period."""

    first: Ints
    last: Ints
    peak: Ints

    def sums(self, daily: Any) -> Floats:
        padded = np.concatenate([daily, daily[..., -1:]], axis=-1)
        return totals(padded, np.column_stack([self.first, self.last + 1]).ravel())[..., ::2]


def find(m3s: Floats) -> Events:
    """Return the events in daily flows. Two never share a day."""
    known = np.flatnonzero(np.isfinite(m3s))
    flow = np.interp(np.arange(len(m3s)), known, m3s[known]) if len(known) else np.zeros(len(m3s))
    peak, _ = scipy.signal.find_peaks(flow, height=np.mean(flow[known]) if len(known) else 0)
    # A flat top that is longer than the window is no peak.
    peak = peak[flow[peak] > scipy.ndimage.minimum_filter1d(flow, WINDOW_D // 2)[peak]]
    rise = scipy.signal.peak_prominences(flow, peak, WINDOW_D)[0]
    peak = peak[(flow[peak] >= RISE_FACTOR * (flow[peak] - rise)) & np.isfinite(m3s[peak])]
    troughs = [a + flow[a:b].argmin() for a, b in pairwise(peak)]
    edges, first, last = [-1, *troughs, len(flow) - 1], [], []
    for top, before, after in zip(peak, edges, edges[1:], strict=False):
        rising = flow[max(before, top - WINDOW_D // 2, 0) : top + 1][::-1]
        falling = flow[top : min(after, top + WINDOW_D // 2) + 1]
        first.append(max(top + 1 - _days_above(rising), before + 1))
        last.append(top - 1 + _days_above(falling))
    return Events(np.array(first, np.int64), np.array(last, np.int64), peak)


def _days_above(limb: Floats) -> int:
    """Return how many days of a limb, from its peak on, belong to the event."""
    return max(int(np.argmax(limb <= limb.min() + EDGE_SHARE * np.ptp(limb))), 1)


def of_site(record: Record, water: Water) -> Events:
    return find(record.m3s[water.span])


def columns(events: Events, record: Record, water: Water, outcome: Outcome) -> dict[str, Any]:
    """Return a method's rows. An event counts for the year of its peak."""
    assert outcome.daily_kg is not None
    period = water.span
    days, m3s, year = record.days[period], record.m3s[period], record.year[period][events.peak]
    load_kg, volume_m3s_d = events.sums(outcome.daily_kg[water.in_year]), events.sums(m3s)
    row = year - water.year[0]
    annual_m3s_d = np.where(water.complete, water.period.volume_m3s_d, np.nan)
    sampled = np.bincount(record.sample_days.day, minlength=len(record.days))[period]
    found = {
        "year": year,
        "start": days[events.first],
        "end": days[events.last],
        **_peaks(events, record, days, m3s),
        "water_m3": volume_m3s_d * DAY_S,
        "load_kg": load_kg,
        "water_pct": 100 * ratio(volume_m3s_d, annual_m3s_d[row]),
        "load_pct": 100 * ratio(load_kg, outcome.load_kg[row]),
        "n_samples": events.sums(sampled),
    }
    if outcome.draws_kg is not None:
        draws_kg = events.sums(outcome.draws_kg[:, period])
        found["lower_kg"], found["upper_kg"] = interval(draws_kg, load_kg)
    return {name: values[np.isfinite(load_kg)] for name, values in found.items()}


def _peaks(events: Events, record: Record, days: Any, m3s: Floats) -> dict[str, Any]:
    """Return the highest reading of each event, or else its highest daily mean."""
    time_d, peak_m3s = in_days(days[events.peak]), m3s[events.peak]
    if (flow := record.monitoring.flow) is not None:
        spans = flow.time_d.searchsorted(
            [in_days(days[events.first]), in_days(days[events.last]) + 1]
        )
        for row, (start, stop) in enumerate(spans.T):
            if flow.value[start:stop].max(initial=0) >= peak_m3s[row]:
                top = start + flow.value[start:stop].argmax()
                time_d[row], peak_m3s[row] = flow.time_d[top], flow.value[top]
    return {"peak": as_time(time_d), "peak_m3s": peak_m3s}
