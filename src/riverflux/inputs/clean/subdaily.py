"""Time-weighted daily means of one gauge's readings."""

import numpy as np
import pandas as pd

from riverflux.core.quantities import Floats, Ints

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
    knots, flows, covered = seconds.astype(np.float64), m3s, np.append(bridged, False)
    starts, ends = np.flatnonzero(before), np.flatnonzero(after)
    covered[ends] = True
    at = np.concatenate([ends + 1, starts])
    knots = np.insert(knots, at, np.append((seconds + after)[ends], (seconds - before)[starts]))
    flows = np.insert(flows, at, m3s[np.append(ends, starts)])
    covered = np.insert(covered, at, np.arange(len(at)) >= len(ends))

    # Cut the line at each midnight, and add up its trapezoids day by day.
    day = seconds // DAY_S
    days = day[np.append(True, day[1:] != day[:-1])]
    midnights = np.union1d(days, days + 1) * float(DAY_S)
    at = np.searchsorted(knots, midnights)
    flows = np.insert(flows, at, np.interp(midnights, knots, flows))
    covered = np.insert(covered, at, covered[at - 1])  # before the first knot, as after the last
    span_s = np.append(np.diff(np.insert(knots, at, midnights)), 0) * covered
    volume_m3 = span_s * np.append((flows[:-1] + flows[1:]) / 2, 0)
    cuts, own = at + np.arange(len(at)), np.searchsorted(midnights, days * DAY_S)
    cover_s = np.add.reduceat(span_s, cuts)[own]
    return days, np.add.reduceat(volume_m3, cuts)[own] / cover_s, cover_s / DAY_S
