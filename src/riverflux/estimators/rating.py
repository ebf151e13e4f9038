"""Loads from a power law of concentration on flow, with and without a bias correction."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Floats, ratio
from riverflux.estimators.averages import sample_sums
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, Details, Estimate, Period, SampleSets
from riverflux.estimators.powers import ln_positive

# Below this variance of ln Q, the sampled flows differ by rounding alone.
MIN_VARIANCE_LN = 1e-12
NO_CURVE = Flag("no_rating_curve", "a rating curve needs 3 positive samples at two or more flows")
TOO_STEEP = Flag("no_rating_curve", "the curve is so steep that its load overflows")


@dataclass(frozen=True)
class Curves:
    """ln C = intercept + slope ln Q for each set of samples; NaN where it cannot be fitted."""

    usable: Bools  # of the pool: positive in both concentration and flow
    n: Floats
    intercept: Floats
    slope: Floats
    variance_ln: Floats  # of the residuals, on n − 2 degrees of freedom


def rating_curve(sets: SampleSets, period: Period) -> Estimate:
    """L = Σ a Q_j^(b+1), from least squares of ln C on ln Q."""
    return _integrate(sets, period, curves(sets).intercept)


def kao(sets: SampleSets, period: Period) -> Estimate:
    """The rating curve times Σ observed load / Σ fitted load, over the samples."""
    ln_fitted = sets.ln_power_total(curves(sets).slope + 1, np.ones_like(sets.m3s))
    return _integrate(sets, period, ln_positive(sample_sums(sets)[2]) - ln_fitted)


def ferguson(sets: SampleSets, period: Period) -> Estimate:
    """The rating curve times exp(s²/2)."""
    fit = curves(sets)
    return _integrate(sets, period, fit.intercept + fit.variance_ln / 2)


def smearing(sets: SampleSets, period: Period) -> Estimate:
    """The rating curve times the mean of exp(residual), so a = mean(C_i Q_i^−b)."""
    fit = curves(sets)
    ln_total = sets.ln_power_total(-fit.slope, sets.mg_l)
    return _integrate(sets, period, ln_total - ln_positive(fit.n))


def curves(sets: SampleSets) -> Curves:
    """Fit every set, once for all four methods."""
    return sets.memo("curves", lambda: _least_squares(sets))


def _least_squares(sets: SampleSets) -> Curves:
    usable = (sets.mg_l > 0) & (sets.m3s > 0)
    logs = ln_positive(np.stack([sets.m3s, sets.mg_l])) * usable
    # Sums of squares about the pool's means lose fewer digits.
    x_0, y_0 = centre = logs.sum(axis=1) / max(usable.sum(), 1)
    x, y = (logs - centre[:, None]) * usable
    sums = sets.totals(usable.astype(float), x, y, x * x, x * y, y * y)
    n = sums[0]
    enough = np.where(n < MIN_SAMPLE_DAYS, np.nan, n)
    mean_x, mean_y, mean_xx, mean_xy, mean_yy = sums[1:] / enough
    variance, covariance = mean_xx - mean_x**2, mean_xy - mean_x * mean_y
    variance[variance < MIN_VARIANCE_LN] = np.nan
    slope = covariance / variance
    residual = np.maximum(mean_yy - mean_y**2 - slope * covariance, 0) * enough / (enough - 2)
    return Curves(usable, n, mean_y + y_0 - slope * (mean_x + x_0), slope, residual)


def _integrate(sets: SampleSets, period: Period, intercept: Floats) -> Estimate:
    """Sum the curves over the period, with these intercepts in place of the fitted ones."""
    fit = curves(sets)
    with np.errstate(over="ignore", invalid="ignore"):
        load_kg = np.exp(intercept + period.ln_power_sum(fit.slope + 1)) * KG_PER_DAY_PER_G_PER_S
    load_kg[np.isinf(load_kg) | np.isnan(fit.slope)] = np.nan

    @cache
    def daily_kg() -> Floats:
        ln_g_s = intercept[:, None] + (fit.slope + 1)[:, None] * period.ln_m3s
        with np.errstate(over="ignore"):
            return np.where(period.m3s > 0, np.exp(ln_g_s) * KG_PER_DAY_PER_G_PER_S, 0)

    def details() -> Details:
        top_m3s = np.where(sets.chosen > 0, sets.m3s * fit.usable, 0).max(axis=-1, initial=0)
        above_kg = (np.where(period.m3s > top_m3s[:, None], daily_kg(), 0) * period.step_d).sum(-1)
        return _flags(fit, sets.count - fit.n, load_kg, ratio(above_kg, load_kg))

    return Estimate(load_kg, daily_kg, details)


def _flags(fit: Curves, left_out: Floats, load_kg: Floats, share_above: Floats) -> Details:
    flags: dict[int, list[Flag]] = {}
    for row in np.flatnonzero(left_out).tolist():
        text = f"{left_out[row]:.0f} sample days of zero concentration or flow left out of the fit"
        flags[row] = [Flag("zeros_left_out", text)]
    for row in np.flatnonzero(np.isnan(load_kg)).tolist():
        flags.setdefault(row, []).append(NO_CURVE if np.isnan(fit.slope[row]) else TOO_STEEP)
    for row in np.flatnonzero(share_above > 0).tolist():
        text = f"{share_above[row]:.0%} of the load is at flows above the highest one sampled"
        flags.setdefault(row, []).append(Flag("extrapolated", text, share_above[row]))
    return Details(flags)
