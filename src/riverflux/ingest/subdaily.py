"""Time-weighted daily means of one gauge's readings."""

import numpy as np
import pandas as pd

from riverflux.quantities import Floats, Ints

HOUR_S, DAY_S = 3600, 86400
MIN_COVER = 0.75  # of a day
ALWAYS_BRIDGED_S = 6 * HOUR_S
NEVER_BRIDGED_S = 26 * HOUR_S
DAILY_STEP_S = 20 * HOUR_S  # readings this far apart are one a day


def usual_step_s(seconds: Ints) -> Floats:
    """Return the spacing of the readings around each reading. It may change along a record."""
    gaps = np.diff(seconds).astype(np.float64)
    if len(gaps) == 0:
        return np.full(len(seconds), float(DAY_S))
    if gaps.min() < gaps.max():
        gaps = pd.Series(gaps).rolling(7, center=True, min_periods=1).median().to_numpy()
    return np.append(gaps, gaps[-1])


def daily_means(seconds: Ints, m3s: Floats, step_s: Floats) -> tuple[Ints, Floats, Floats]:
    """Return the days that have readings, their mean flow, and the share of each that is covered.

    Flow is linear between two readings, unless they lie over twice the usual step and over six
    hours apart. Beside such a gap, and at the record's ends, a reading holds for half a step.
    """
    gaps = np.diff(seconds)
    bridged = gaps <= np.clip(2 * step_s[:-1], ALWAYS_BRIDGED_S, NEVER_BRIDGED_S)
    hold_s = np.minimum(step_s, DAY_S) / 2
    room_s = np.concatenate([[np.inf], np.where(bridged, 0, gaps / 2), [np.inf]])
    before, after = np.minimum(hold_s, room_s[:-1]), np.minimum(hold_s, room_s[1:])
    knots = np.column_stack([seconds - before, seconds, seconds + after]).ravel()
    covered = np.column_stack([np.ones((len(seconds), 2)), np.append(bridged, False)]).ravel()

    days = np.unique(seconds // DAY_S)
    midnights = np.union1d(days, days + 1) * float(DAY_S)
    edges = np.union1d(knots, midnights)
    middles = (edges[:-1] + edges[1:]) / 2
    piece = np.searchsorted(knots, middles) - 1  # -1 before the first knot, where `covered` is 0
    span_s = np.diff(edges) * covered[piece]
    volume_m3 = span_s * np.interp(middles, knots, np.repeat(m3s, 3))

    day = (middles // DAY_S).astype(np.int64)
    wanted = np.isin(day, days)
    position = np.searchsorted(days, day[wanted])
    cover_s = np.bincount(position, span_s[wanted], len(days))
    return days, np.bincount(position, volume_m3[wanted], len(days)) / cover_s, cover_s / DAY_S
