"""Signs that a sensor's clock is hours off those of the samples and the gauge."""

import numpy as np
import pandas as pd
import scipy

from riverflux.core.quantities import Floats
from riverflux.core.readings import Readings, in_days

LAGS_H = np.arange(-14, 15)
MIN_PAIRS, MOST_PAIRS = 15, 2000
# Against samples: the best lag leaves less than this share of what is unexplained at no lag.
MIN_LAG_H, MIN_R2, LEFT_SHARE, MAX_P = 2, 0.7, 0.6, 1e-3
# Against flow, only a sensor that moves before the river does is doubted: a lag may be natural.
MIN_LEAD_H, MIN_CORRELATION, MOST_HOURS = 4, 0.4, 20_000


def evidence(sensor: Readings, samples: pd.DataFrame | None, flow: Readings | None) -> str:
    """Return what speaks for a wrong clock, in words, or nothing."""
    if np.median(sensor.step_d) > 1 / 12:
        return ""
    timed = (
        ()
        if samples is None
        else samples.dropna(subset="hour").groupby("constituent", observed=True)
    )
    for name, rows in timed:
        rows = rows.iloc[:: 1 + len(rows) // MOST_PAIRS]
        time_d = in_days(rows["date"]) + rows["hour"].to_numpy() / 24
        if lag_h := _lag_to_samples(sensor, time_d, rows["mg_l"].to_numpy()):
            way = "later" if lag_h > 0 else "earlier"
            return f"the samples of {name} fit its readings {abs(lag_h)} hours {way} far better"
    if flow is not None and (lead_h := _lead_on_flow(sensor, flow)):
        return f"it moves {lead_h} hours before the flow does"
    return ""


def _logged(values: Floats) -> Floats:
    positive = values[values > 0]
    return np.log(np.maximum(values, 0) + (np.median(positive) / 10 if len(positive) else 1))


def _correlations(rows: Floats, other: Floats) -> Floats:
    """Return each row's correlation with `other`, over the columns that all have."""
    whole = np.isfinite(rows).all(axis=0) & np.isfinite(other)
    if whole.sum() < MIN_PAIRS:
        return np.zeros(len(rows))
    x, y = (v - v.mean(axis=-1, keepdims=True) for v in (rows[:, whole], other[whole]))
    return x @ y / (np.sqrt((x**2).sum(axis=1) * (y @ y)) + 1e-9)


def _lag_to_samples(sensor: Readings, time_d: Floats, mg_l: Floats) -> int:
    shifted = _logged(sensor.at(time_d + LAGS_H[:, None] / 24))
    left = 1 - _correlations(shifted, _logged(mg_l)) ** 2
    best, count = left.argmin(), np.isfinite(shifted).all(axis=0).sum()
    share = left[best] / max(left[LAGS_H == 0][0], 1e-12)
    is_clear = share < LEFT_SHARE and scipy.special.fdtr(count - 2, count - 2, share) < MAX_P
    return (
        int(LAGS_H[best])
        if is_clear and 1 - left[best] > MIN_R2 and abs(LAGS_H[best]) >= MIN_LAG_H
        else 0
    )


def _lead_on_flow(sensor: Readings, flow: Readings) -> int:
    first_d = max(sensor.time_d[0], flow.time_d[0])
    hours = min(int(24 * (min(sensor.time_d[-1], flow.time_d[-1]) - first_d)), MOST_HOURS)
    if hours < 30 * 24:
        return 0
    time_d = first_d + np.arange(hours) / 24
    change, rise = (np.diff(_logged(series.at(time_d))) for series in (sensor, flow))
    shifted = np.lib.stride_tricks.sliding_window_view(change, len(change) - len(LAGS_H) + 1)
    strength = np.abs(_correlations(shifted, rise[-LAGS_H[0] : -LAGS_H[-1]]))
    best = strength.argmax()
    is_clear = strength[best] > max(MIN_CORRELATION, 2 * strength[LAGS_H >= 0].max())
    return int(-LAGS_H[best]) if is_clear and LAGS_H[best] <= -MIN_LEAD_H else 0
