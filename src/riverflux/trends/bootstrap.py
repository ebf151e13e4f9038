"""The block bootstrap of WRTDS, by the procedure of EGRETci."""

from dataclasses import replace

import numpy as np

from riverflux.core.quantities import Floats, Ints
from riverflux.estimators.wrtds.model import Model, mean_mg_l
from riverflux.estimators.wrtds.normalise import normaliser

# A draw with fewer uncensored samples than this cannot carry five terms and a variance.
MIN_UNCENSORED = 8
LEVELS = (0.05, 0.95)


def resample(day: Ints, block_days: int, rng: np.random.Generator) -> Ints:
    """Return as many samples as there are, drawn with replacement in blocks of days.

    A block may overhang either end of the record, so that every sample has the same chance.
    """
    drawn: list[Ints] = []
    missing = len(day)
    while missing > 0:
        start = rng.integers(day[0] - block_days + 1, day[-1] + 1)
        first, stop = np.searchsorted(day, [start, start + block_days])
        drawn.append(np.arange(first, stop)[:missing])
        missing -= stop - first
    return np.sort(np.concatenate(drawn))


def replicate(model: Model, replicates: int, block_days: int) -> Floats:
    """Return each draw's flow-normalised loads and concentrations, as (draws, 2, years).

    A draw with too few uncensored samples is left out.
    """
    rng = model.record.rng("trend bootstrap")
    found = [np.empty((0, 2, len(model.years)))]
    for _ in range(replicates):
        points = model.points[resample(model.samples.day, block_days, rng)]
        uncensored = int((~points.censored).sum())
        if uncensored >= MIN_UNCENSORED:
            needed = min(model.windows.min_uncensored, uncensored)
            windows = replace(model.windows, min_uncensored=needed)
            mg_l = mean_mg_l(model.fit_grid(points, model.period_time, windows))
            found.append(normaliser(model).apply(mg_l)[None])
    return np.concatenate(found)


def reflected(estimate: Floats, draws: Floats) -> Floats:
    """Return the draws mirrored about the estimate, which takes out the bootstrap's bias."""
    return 2 * estimate - draws


def interval(values: Floats) -> Floats:
    """Return the 90% interval along the first axis, or NaN if there are too few values for it."""
    if (len(values) + 1) * LEVELS[0] < 1:
        return np.full((2, *values.shape[1:]), np.nan)
    return np.quantile(values, LEVELS, axis=0, method="weibull")
