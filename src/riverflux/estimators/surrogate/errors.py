"""Plausible daily loads of a surrogate model, which give any total its interval.

The residuals are taken to drift from day to day, with the memory that the samples show. Each draw
is a path of them, less what a regression on its sampled days would have made of that path.
"""

import numpy as np
import scipy

from riverflux.core.quantities import SINGLE, Floats
from riverflux.estimators.surrogate.calibration import Model
from riverflux.estimators.within_day.steps import Steps, day_of

# Sparse samples cannot tell a short memory from none, so a week is the least.
MEMORIES_D = np.array([7, 14, 30, 60, 120, 240])


def memory_d(model: Model) -> float:
    """Return the time in which the correlation of the residuals falls to 1/e."""
    day, which = np.unique(model.at.samples.day[model.used], return_inverse=True)
    residual = np.bincount(which, model.fit.residual) / np.bincount(which) / model.fit.s
    rho = np.exp(-np.diff(day) / MEMORIES_D[:, None])
    misfit = (residual[1:] - rho * residual[:-1]) ** 2 / (1 - rho**2) + np.log1p(-(rho**2))
    return float(MEMORIES_D[misfit.sum(axis=1).argmin()])


def draws_mg_l(
    model: Model, steps: Steps, x: Floats, part_mg_l: Floats, count: int, rng: np.random.Generator
) -> Floats:
    """Return draws of the model's part in each day's flow-weighted concentration.

    x: the terms at the steps' points, NaN where the model is not used
    part_mg_l: each point's estimate times its share of the day's water, or 0
    """
    fit, total_mg_l = model.fit, part_mg_l.sum(axis=1)
    weight = np.where(np.isnan(x[..., 0]), 0, part_mg_l if fit.ln_base else steps.water)
    share = weight.sum(axis=1)
    mean_x = np.einsum("dp,dpk->dk", weight, np.nan_to_num(x)) / np.maximum(share, 1e-300)[:, None]

    rho = np.exp(-1 / memory_d(model))
    shocks = rng.standard_normal((count, len(share)), SINGLE)
    shocks[:, 1:] *= np.sqrt(1 - rho**2)
    path = scipy.signal.lfilter([1], [1, -rho], shocks)
    sampled = day_of(steps.record, model.at.time_d[model.used]) - steps.days.start
    shift = path[:, np.clip(sampled, 0, len(share) - 1)] @ np.linalg.pinv(fit.x).T
    free = fit.n - fit.p
    s = fit.s * np.sqrt(free / rng.chisquare(free, (count, 1)))
    away = s * (path - shift @ mean_x.T)
    if not fit.ln_base:
        return np.maximum(total_mg_l + share * away, 0)
    return total_mg_l * np.exp(np.minimum(fit.ln_base * away, 30) - (fit.ln_base * s) ** 2 / 2)
