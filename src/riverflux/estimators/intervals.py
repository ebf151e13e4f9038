"""The 90% interval of a total, from simulated days."""

import numpy as np

from riverflux.core.quantities import Floats, Ints

LEVELS = (0.05, 0.95)
# A bound is the mean of the quantiles this near its level, which steadies it.
HALF_WINDOW = 0.02
# Draws are in single precision. A bound nearer to the estimate than this is the estimate.
ROUNDING = 1e-6


def totals(daily: Floats, starts: Ints) -> Floats:
    """Add up the last axis from each start to the next, in double precision."""
    return np.add.reduceat(daily, starts, axis=-1, dtype=np.float64)


def interval(draws: Floats, estimate: Floats | float) -> tuple[Floats, Floats]:
    """Return the lower and upper bound of draws along the first axis. They hold the estimate."""
    ranked = np.array(draws.T, order="C")
    ranked.sort()
    level = (np.arange(len(draws)) + 1) / (len(draws) + 1)
    bounds = []
    for wanted, outermost in zip(LEVELS, (np.minimum, np.maximum), strict=True):
        away = np.abs(level - wanted)
        bound = ranked[..., away <= max(HALF_WINDOW, away.min())].mean(axis=-1, dtype=np.float64)
        same = np.abs(bound - estimate) <= ROUNDING * estimate
        bounds.append(np.where(same, estimate, outermost(bound, estimate)))
    return bounds[0], bounds[1]
