"""Fill a gap from a weak donor or by recession, if the year's water stays well known.

How far such a fill may miss is measured on the gauge's own record, on stretches of the same length.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from riverflux.core.quantities import Z_90, Floats, Ints
from riverflux.core.years import MEAN_DAYS_PER_YEAR
from riverflux.flow import calibration

MAX_MISS_SHARE = 0.1  # of the year's water, for all its gaps together
MISS_QUANTILE = 0.95  # which lies Z_90 standard deviations out
MAX_ERROR_LN = 1.5  # a lognormal error beyond this has absurd tails
MAX_RECESSION_D = 90
MIN_STRETCHES = 5  # that could be laid end to end among those compared
SEASON_D = 45  # to each side
LIKE_SHARE = 0.2  # of the stretches: those whose estimate is nearest to the gap's
QUICK_FLOW_D = 3  # in which a storm's flow falls to 1/e


class Fill(NamedTuple):
    days: Ints
    m3s: Floats
    miss_m3s_d: float  # the error of its volume that 19 in 20 like fills stay within
    donor: int  # -1 for a recession

    @property
    def error_ln(self) -> float:
        """Return the lognormal error whose 95th percentile adds the miss."""
        return min(np.log1p(self.miss_m3s_d / max(self.m3s.sum(), 1e-30)) / Z_90, MAX_ERROR_LN)


def fills(
    m3s: Floats, own_m3s: Floats, year: slice, estimates: Sequence[tuple[int, Floats]]
) -> list[Fill]:
    """Return a fill for each gap of a year, or none unless all can be filled well enough.

    `m3s` is the flow as filled so far, and `own_m3s` its sound measured days. `estimates` has each
    weak donor with its transferred flow.
    """
    missing = year.start + np.flatnonzero(np.isnan(m3s[year]))
    best = []
    for days in np.split(missing, np.flatnonzero(np.diff(missing) > 1) + 1):
        found = [*_by_recession(m3s, own_m3s, days)]
        for donor, estimate_m3s in estimates:
            found += _from_donor(own_m3s, estimate_m3s, days, donor)
        if not found:
            return []
        # However calm the season is as a rule, a storm at the neighbours must not be filled over.
        seen = [np.nansum(flow[days]) for _, flow in estimates if np.isfinite(flow[days]).any()]
        seen_m3s_d = float(np.median(seen)) if seen else 0.0
        found = [
            fill._replace(miss_m3s_d=max(fill.miss_m3s_d, seen_m3s_d - fill.m3s.sum()))
            for fill in found
        ]
        best.append(min(found, key=lambda fill: fill.miss_m3s_d))
    volume_m3s_d = np.nansum(m3s[year]) + sum(fill.m3s.sum() for fill in best)
    miss_m3s_d = np.linalg.norm([fill.miss_m3s_d for fill in best])
    return best if miss_m3s_d <= MAX_MISS_SHARE * volume_m3s_d else []


def recession(before_m3s: Floats, after_m3s: Floats, length_d: int) -> Floats:
    """Return a row of flows for each pair of ends: a storm's flow falls off, or builds up, fast."""
    day = np.arange(1, length_d + 1)
    share, left, right = day / (length_d + 1), before_m3s[:, None], after_m3s[:, None]
    low = np.minimum(left, right)
    falling = (left - low) * (1 - share) * np.exp(-day / QUICK_FLOW_D)
    rising = (right - low) * share * np.exp(-day[::-1])
    return np.asarray((low + falling + rising + left ** (1 - share) * right**share) / 2)


def _by_recession(m3s: Floats, own_m3s: Floats, days: Ints) -> Iterator[Fill]:
    known = np.flatnonzero(~np.isnan(m3s))
    following = np.searchsorted(known, days[0])
    if following in (0, len(known)):
        return
    ends = known[following - 1 : following + 1]  # the gap may reach into another year
    length_d = ends[1] - ends[0] - 1
    if length_d > MAX_RECESSION_D or (m3s[ends] < 0).any():
        return
    gap = np.arange(ends[0] + 1, ends[1])
    whole = Fill(gap, recession(m3s[ends[:1]], m3s[ends[1:]], length_d)[0], np.nan, -1)
    first = np.flatnonzero(np.isfinite(_volumes(own_m3s, length_d + 2))) + 1
    first = first[(first - gap[0] + SEASON_D) % MEAN_DAYS_PER_YEAR <= 2 * SEASON_D]
    estimated = recession(own_m3s[first - 1], own_m3s[first + length_d], length_d).sum(axis=1)
    true = _volumes(own_m3s, length_d)[first]
    for fill in _tested(whole, true, estimated, like_share=0.5):
        yield fill._replace(days=days, m3s=fill.m3s[days - gap[0]])


def _from_donor(own_m3s: Floats, estimate_m3s: Floats, days: Ints, donor: int) -> Iterator[Fill]:
    if np.isfinite(estimate_m3s[days]).all():
        true, estimated = _volumes(own_m3s, len(days)), _volumes(estimate_m3s, len(days))
        both = np.isfinite(true + estimated)
        fill = Fill(days, calibration.anchored(own_m3s, estimate_m3s, days), np.nan, donor)
        yield from _tested(fill, true[both], estimated[both], LIKE_SHARE)


def _tested(fill: Fill, true: Floats, estimated: Floats, like_share: float) -> Iterator[Fill]:
    """Yield the fill with its miss, if the record has enough stretches to measure that on."""
    count = max(MIN_STRETCHES * len(fill.days), 60, int(like_share * len(true)))
    if len(true) < count:
        return
    volume = fill.m3s.sum()
    distance = np.abs(np.cbrt(estimated) - np.cbrt(volume))
    like = distance <= np.partition(distance, count - 1)[count - 1]
    # A fill that is larger than those it is compared with misses by more.
    scale = np.sqrt(max(1, volume / max(np.quantile(estimated[like], 0.9), 1e-30)))
    miss_m3s_d = scale * np.quantile(np.abs(true - estimated)[like], MISS_QUANTILE)
    yield fill._replace(miss_m3s_d=float(miss_m3s_d))


def _volumes(m3s: Floats, length_d: int) -> Floats:
    """Return the sum of the stretch that starts on each day, NaN if it lacks a day."""
    total, holes = (np.append(0, np.cumsum(part)) for part in (np.nan_to_num(m3s), np.isnan(m3s)))
    whole = holes[length_d:] == holes[:-length_d]
    return np.where(whole, total[length_d:] - total[:-length_d], np.nan)
