"""Interpolate short holes in a gauge's flow."""

import numpy as np

from riverflux.core.quantities import Floats, Ints
from riverflux.flow.donors import log_error

MAX_HOLE_D = 3


def interpolate_holes(m3s: Floats, longest_d: int = MAX_HOLE_D) -> tuple[Ints, Floats]:
    """Return the days of short holes and their flow: in ln Q, or linear beside a zero."""
    known, hole = np.flatnonzero(~np.isnan(m3s)), np.flatnonzero(np.isnan(m3s))
    following = np.searchsorted(known, hole)
    inside = (following > 0) & (following < len(known))
    hole, before, after = hole[inside], known[following[inside] - 1], known[following[inside]]
    short = (after - before <= longest_d + 1) & (m3s[before] >= 0) & (m3s[after] >= 0)
    hole, before, after = hole[short], before[short], after[short]
    share = (hole - before) / (after - before)
    left, right = m3s[before], m3s[after]
    geometric, linear = left ** (1 - share) * right**share, left + share * (right - left)
    return hole, np.where((left > 0) & (right > 0), geometric, linear)


def error_ln(m3s: Floats, length_d: int) -> float:
    """Return the error of interpolating the gauge's own measured days, in holes of this length."""
    flowing = np.where(m3s > 0, m3s, np.nan)
    if length_d <= MAX_HOLE_D:  # single days stand for all short holes
        return log_error(flowing[1:-1], np.sqrt(flowing[:-2] * flowing[2:]))
    stretches = np.lib.stride_tricks.sliding_window_view(flowing, length_d + 2)[:: length_d // 3]
    share = np.arange(1, length_d + 1) / (length_d + 1)
    estimated = stretches[:, :1] ** (1 - share) * stretches[:, -1:] ** share
    return log_error(stretches[:, 1:-1].sum(axis=1), estimated.sum(axis=1))
