"""A synthetic river whose concentration is known on every day."""

import numpy as np

from support import make_record


def wander(rng, days, keep):
    values = rng.standard_normal(days)
    for day in range(1, days):
        values[day] = keep * values[day - 1] + np.sqrt(1 - keep**2) * values[day]
    return values


def river(seed=0, days=1461, slope=0.5, noise=0.3):
    """Return synthetic daily flow and concentration."""
    rng = np.random.default_rng(seed)
    season = np.sin(2 * np.pi * np.arange(days) / 365.25)
    ln_m3s = wander(rng, days, 0.9) + 0.4 * season
    return np.exp(ln_m3s), np.exp(slope * ln_m3s - 0.3 * season + noise * wander(rng, days, 0.8))


def survey(m3s, mg_l, every=30):
    day = np.arange(every // 2, len(m3s), every)
    return make_record(m3s, day, mg_l[day])
