"""Find stretches of a hydrograph that are in another unit.

A stretch is judged by the log odds that it is some factor off, against being natural. The evidence
is the jump at each end, beside the changes of the days around it, and the stretch's level, beside
the rest of the record and the neighbouring gauges. benchmarks/flow_doubts.py measures the result.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.inputs.clean.doubts.hydrographs import Found, Hydrograph, Neighbours

MIN_FACTOR = 6
MIN_FLOWING_D = 120
MIN_STRETCH_D, MAX_STRETCHES = 14, 6
# In log odds. Each end costs some, since it was picked from many days. So does a shift that is
# small beside the river's own swings: dry rivers change by large factors, and stay there.
# In a short record, a season can pass for a shift too.
END_COST, ERRATIC_COST, SHORT_COST = 6.0, 18.0, 25.0
MEMORY_D = 120  # days that count as one in the search
USUAL_RUNOFF_MM, USUAL_RUNOFF_SD_LN, NEIGHBOUR_RUNOFF_SD_LN = 200.0, 1.3, 0.8
MIN_SIDE_LOG_ODDS = 2.0  # to say which side of a step is the wrong one

_SEARCHED = np.log([10, 20, 35, 70, 200, 1000, 4000, 1e5])
_SHIFTS = np.append(_SEARCHED, -_SEARCHED)[:, None]


@dataclass(frozen=True)
class _Jumps:
    """Where a stretch may begin or end: large changes in ln Q, and breaks in the flow."""

    before: Ints  # the position of the first day after each
    size: Floats
    usual: Floats  # the size of the changes around it

    def log_odds(self, shift: Floats | float) -> Floats:
        """Return the evidence that the record shifts by so much at each, less its cost."""
        return self._log_density(self.size - shift) - self._log_density(self.size) - END_COST

    def _log_density(self, size: Floats) -> Floats:
        # Rivers rise faster than they fall.
        return _log_student(size / np.where(size > 0, 2 * self.usual, self.usual), 4)


def steps(gauge: Hydrograph, neighbours: Neighbours) -> Iterator[Found]:
    """Yield each stretch whose flow seems to be multiplied by a factor."""
    flowing = np.flatnonzero(gauge.m3s > 0)
    if len(flowing) < MIN_FLOWING_D:
        return
    ln_m3s, day = np.log(gauge.m3s[flowing]), gauge.day[flowing]
    offset = np.zeros(len(day))
    for _ in range(MAX_STRETCHES):
        stretch = _likeliest(ln_m3s - offset, day, lambda: neighbours.expected_m3s[flowing])
        if stretch is None:
            break
        offset[stretch[0]] += stretch[1]
    if not offset.any():
        return
    right, sure = _right_offset(offset, ln_m3s, gauge, neighbours.yearly_mm)
    wrong = np.abs(offset - right) > np.log(MIN_FACTOR)
    edges = [0, *(np.flatnonzero(np.diff(wrong)) + 1), len(day)]
    for begin, end in pairwise(edges):
        if not wrong[begin] or end - begin < MIN_STRETCH_D:
            continue
        first, last = flowing[begin], flowing[end - 1]
        days = np.zeros(len(gauge.day), bool)
        days[first : last + 1] = True
        factor = np.exp(np.median(offset[begin:end]) - right)
        times = f"{float(f'{max(factor, 1 / factor):.2g}'):,.0f} times"
        why = f"reads about {times} {'more' if factor > 1 else 'less'} from {gauge.date(first)} to "
        why += f"{gauge.date(last)} than on its other days. "
        if sure:
            yield days, why + "Are these days in another unit?"
        else:
            yield np.ones_like(days), why + "Is one of the two parts in another unit?"


def _log_student(z: Floats | float, df: int) -> Floats:
    return -(df + 1) / 2 * np.log1p(np.square(z) / df)


def _likeliest(
    ln_m3s: Floats, day: Ints, expected_m3s: Callable[[], Floats]
) -> tuple[slice, float] | None:
    """Return the stretch that is likeliest to be shifted and its shift in ln Q, if it is likely."""
    fortnights = ln_m3s[: len(ln_m3s) // 15 * 15].reshape(-1, 15).mean(axis=1)
    if np.ptp(fortnights) < np.log(MIN_FACTOR):
        return None
    jumps = _jumps(ln_m3s, day)
    bounds = np.concatenate([[0], jumps.before, [len(day)]])
    best, best_log_odds, residual = None, 0.0, None
    for begin, end, shift in _candidates(ln_m3s, jumps, bounds):
        if residual is None:
            expected = expected_m3s()
            residual = ln_m3s - np.log(np.where(expected > 0, expected, np.nan))
        if not MIN_STRETCH_D <= bounds[end] - bounds[begin] <= len(day) - MIN_STRETCH_D:
            continue
        inside = np.zeros(len(day), bool)
        inside[bounds[begin] : bounds[end]] = True
        known = np.isfinite(residual)
        log_odds = _padded(jumps.log_odds(shift))[begin] + _padded(jumps.log_odds(-shift))[end]
        log_odds += _level(ln_m3s, inside, shift) + _level(ln_m3s, inside, shift, of_volume=True)
        log_odds += _level(residual[known], inside[known], shift)
        swing = _means(ln_m3s - shift * inside, 15).std() / abs(shift)
        log_odds -= ERRATIC_COST * swing**2 + SHORT_COST * swing * 365 / len(day)
        if log_odds > best_log_odds:
            best, best_log_odds = (slice(bounds[begin], bounds[end]), shift), log_odds
    return best


def _jumps(ln_m3s: Floats, day: Ints) -> _Jumps:
    change, broken = np.diff(ln_m3s), np.diff(day) > 1
    around = np.convolve(np.abs(change), [0.07, 0.13, 0.3, 0, 0.3, 0.13, 0.07], "same")
    at = np.flatnonzero((np.abs(change) > 1) | broken)
    return _Jumps(at + 1, change[at], 0.05 + around[at] + broken[at])


def _padded(log_odds: Floats) -> Floats:
    """Add the record's two ends, which are evidence of nothing."""
    none = np.zeros((*log_odds.shape[:-1], 1))
    return np.concatenate([none, log_odds, none], axis=-1)


def _candidates(ln_m3s: Floats, jumps: _Jumps, bounds: Ints) -> list[tuple[int, int, float]]:
    """Return stretches worth judging, as two positions in `bounds` and a shift.

    With a normal law for the level, the log odds add up over the days, so that the best stretch
    for each shift is a maximum subarray.
    """
    sd = max(0.5, float(np.median(np.abs(ln_m3s[60::5] - ln_m3s[:-60:5]))))
    total = np.append(0, np.cumsum(ln_m3s - np.median(ln_m3s[::5])))[bounds]
    level = (_SHIFTS * total - _SHIFTS**2 / 2 * bounds) / (sd**2 * MEMORY_D)
    opening = _padded(jumps.log_odds(_SHIFTS)) - level
    closing = _padded(jumps.log_odds(-_SHIFTS)) + level
    log_odds = np.maximum.accumulate(opening, axis=1)[:, :-1] + closing[:, 1:]
    last, found = len(bounds) - 1, set()
    for row in np.flatnonzero(log_odds.max(axis=1) > -END_COST):
        end = int(log_odds[row].argmax()) + 1
        begin = int(opening[row, :end].argmax())
        for a, b in {(begin, end), (0, end), (begin, last)} - {(0, last)}:
            found.add((a, b, float(_SHIFTS[row, 0])))
            if a > 0:
                found.add((a, b, float(jumps.size[a - 1])))
            if b < last:
                found.add((a, b, float(-jumps.size[b - 1])))
    return sorted(stretch for stretch in found if abs(stretch[2]) > np.log(MIN_FACTOR))


def _level(ln_m3s: Floats, inside: Bools, shift: float, of_volume: bool = False) -> float:
    """Return the log odds that the level inside is off by `shift`, and not by chance."""
    n_inside = int(np.count_nonzero(inside))
    window_d = min(n_inside, len(inside) - n_inside, len(inside) // 4, 365)
    if window_d < 2:
        return 0.0
    mended = ln_m3s - shift * inside
    if of_volume:
        m3s = np.exp(mended)
        within, without, levels = (
            np.log(np.maximum(_means(part, window_d), 1e-12))
            for part in (m3s[inside], m3s[~inside], m3s)
        )
        contrast = np.median(within) - np.median(without)
    else:
        levels, contrast = _means(mended, window_d), mended[inside].mean() - mended[~inside].mean()
    sd = np.hypot(levels.std(), 0.25)
    return float(_log_student(contrast / sd, 8) - _log_student((contrast + shift) / sd, 8))


def _means(values: Floats, window_d: int) -> Floats:
    total = np.append(0, np.cumsum(values))
    return (total[window_d::15] - total[:-window_d:15]) / window_d


def _right_offset(
    offset: Floats, ln_m3s: Floats, gauge: Hydrograph, neighbours_mm: float
) -> tuple[float, bool]:
    """Return the offset of the days that are likeliest to be right, and whether that is clear."""
    offsets = np.unique(offset)
    alike = np.abs(offset - offsets[:, None]) <= np.log(MIN_FACTOR)
    # Most of a record is right as a rule, and so is a level that it leaves and comes back to.
    log_odds = np.log(alike.mean(axis=1)) + 3 * (alike[:, 0] & alike[:, -1])
    yearly_mm = 365 * gauge.mm_per_m3s * np.exp(ln_m3s - offset).sum() / len(gauge.day)
    if np.isfinite(yearly_mm):
        usual_mm, sd = USUAL_RUNOFF_MM, USUAL_RUNOFF_SD_LN
        if neighbours_mm > 0:
            usual_mm, sd = neighbours_mm, NEIGHBOUR_RUNOFF_SD_LN
        log_odds -= ((np.log(yearly_mm / usual_mm) + offsets) / sd) ** 2 / 2
    best = log_odds.argmax()
    rivals = log_odds[np.abs(offsets - offsets[best]) > np.log(MIN_FACTOR)]
    return offsets[best], bool((rivals < log_odds[best] - MIN_SIDE_LOG_ODDS).all())
