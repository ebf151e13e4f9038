"""The composite method, as loadflex applies it by default."""

import numpy as np

from riverflux.core.quantities import Floats
from riverflux.core.record import Record
from riverflux.estimators import screening
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, Details, Fit
from riverflux.estimators.rating import MIN_VARIANCE_LN


def composite(record: Record) -> Fit:
    """L = Σ Ĉ(Q_j) exp(r_j) Q_j: a rating curve, and its log residuals interpolated in time."""
    taken = screening.usable(record.sample_days)
    screening.require(taken, "the composite method", MIN_SAMPLE_DAYS, 0)
    x, y = np.log(taken.m3s), np.log(taken.mg_l)
    apart = x - x.mean()
    squares = apart @ apart if x.var() > MIN_VARIANCE_LN else np.inf
    slope = apart @ y / squares
    variance = np.sum((y - y.mean() - slope * apart) ** 2) / (len(y) - 2)

    def curve(from_mean: Floats) -> Floats:
        """Return ln Ĉ = fit + s²(1 + leverage)/2, less the constant that the residuals restore."""
        return slope * from_mean + variance * from_mean**2 / squares / 2

    wet = record.m3s > 0
    residual = np.interp(np.flatnonzero(wet), taken.day, y - curve(apart))
    with np.errstate(over="ignore"):
        mg_l = np.exp(curve(np.log(record.m3s[wet]) - x.mean()) + residual)
    daily_kg = screening.to_daily_kg(record, wet, mg_l)
    return Fit(daily_kg, lambda: Details(screening.flags_by_year(record, taken, daily_kg)))
