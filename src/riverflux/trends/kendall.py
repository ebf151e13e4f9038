"""The seasonal Kendall test and Sen's slope, with censored values.

After Hirsch, Slack and Smith (1982) and Hirsch and Slack (1984). A value is a range, from `low` to
`high`, and arrays are (seasons, years) with NaN in an empty cell.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from riverflux.core.quantities import Z_90, Floats

TURNBULL_STEPS, TURNBULL_TOLERANCE = 500, 1e-6


@dataclass(frozen=True)
class Test:
    score: float  # S
    pairs: int
    variance: float

    @property
    def tau(self) -> float:
        return self.score / self.pairs

    @property
    def p_value(self) -> float:
        """Two-sided, with the continuity correction."""
        if not self.score:
            return 1.0
        return float(2 * scipy.special.ndtr(-(abs(self.score) - 1) / np.sqrt(self.variance)))

    @property
    def likelihood_up(self) -> float:
        """The confidence that the direction is upward."""
        return 1 - self.p_value / 2 if self.score > 0 else self.p_value / 2


def scores(low: Floats, high: Floats) -> Floats:
    """Return (seasons, i, j): 1 where year j is certainly above year i, −1 below, and else 0."""
    floor, ceiling = low[:, None, :], high[:, :, None]
    ranged = high > low
    # A range excludes its ends: 0.1 is above <0.1.
    above = (floor > ceiling) | ((floor == ceiling) & (ranged[:, None, :] | ranged[:, :, None]))
    return above.astype(float) - above.transpose(0, 2, 1)


def middle(low: Floats, high: Floats) -> Floats:
    """Return the middle of each range, or its lower end if it has no upper one."""
    return np.where(np.isinf(high), low, (low + high) / 2)


def count_pairs(low: Floats) -> int:
    filled = (~np.isnan(low)).sum(axis=1)
    return int((filled * (filled - 1) // 2).sum())


def test(blocks: Floats, pairs: int) -> Test:
    """Return the test of blocks of `scores` that are independent of each other.

    Scores that were added up into one block, of seasons or of sites, may be correlated in any
    way within a year: the variance of their sum holds all their covariances.
    """
    variance = ((blocks**2).sum() / 2 + (blocks.sum(axis=-1) ** 2).sum()) / 3
    return Test(float(np.triu(blocks).sum()), pairs, float(variance))


def sen_slope(low: Floats, high: Floats, variance: float) -> Floats:
    """Return the median change a year within seasons, and its 90% limits.

    With censored values a pair's slope is a range, and the median is that of their
    Turnbull estimate. Limits beyond the slopes that there are, are NaN.
    """
    known = ~np.isnan(low)
    i, j = np.triu_indices(low.shape[1], 1)
    both = known[:, i] & known[:, j]
    with np.errstate(invalid="ignore"):
        least = ((low[:, j] - high[:, i]) / (j - i))[both]
        most = ((high[:, j] - low[:, i]) / (j - i))[both]
    count, reach = len(least), Z_90 * np.sqrt(variance)
    ranks = np.array([count + 1, count - reach, count + reach + 2]) / 2
    if np.array_equal(least, most):
        found = np.interp(ranks, np.arange(1, count + 1), np.sort(least))
    else:
        found = _turnbull_quantiles(least, most, ranks / (count + 1))
    return np.where((ranks >= 1) & (ranks <= count) & np.isfinite(found), found, np.nan)


def _turnbull_quantiles(least: Floats, most: Floats, shares: Floats) -> Floats:
    """Return quantiles of the likeliest distribution of values known to lie in these ranges."""
    ends = np.unique(np.append(least, most))
    first, last = np.searchsorted(ends, least), np.searchsorted(ends, most)
    # All the mass lies where a range's start is followed directly by a range's end.
    starts, stops = np.unique(first), np.unique(last)
    stops = np.unique(stops[np.searchsorted(stops, starts)])
    starts = starts[np.searchsorted(starts, stops, "right") - 1]
    begin, end = np.searchsorted(starts, first), np.searchsorted(stops, last, "right")
    size = len(stops) + 1
    below = np.linspace(0, 1, size)
    for _ in range(TURNBULL_STEPS):
        weight = 1 / (len(least) * (below[end] - below[begin]))
        growth = np.cumsum(np.bincount(begin, weight, size) - np.bincount(end, weight, size))
        before, below = below, np.append(0, np.cumsum(np.diff(below) * growth[:-1]))
        if np.abs(below - before).max() < TURNBULL_TOLERANCE:
            break
    at = np.minimum(np.searchsorted(below[1:], shares), len(stops) - 1)
    with np.errstate(invalid="ignore"):
        return (ends[starts[at]] + ends[stops[at]]) / 2
