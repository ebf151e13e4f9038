"""Synthetic daily runoff: shared storms, scaled for each gauge and routed through stores."""

from collections.abc import Mapping, Sequence

import numpy as np

from riverflux.core import years
from riverflux.core.quantities import Days, Floats

RAINY_SHARE = 0.35
# A flood's rain on its day and the next, in means of an ordinary rainy day.
FLOOD_RAIN = (16.0, 7.0)
LOCAL_SD_LN = 0.35
# The share of the rain that takes each store, and the store's time constant in days.
STORES = ((0.45, 0.9), (0.33, 7.0), (0.22, 55.0))


def regional_rain(days: Days, floods: Sequence[str], rng: np.random.Generator) -> Floats:
    """Return the pattern of rain that all gauges share, in arbitrary units."""
    rain = (rng.random(len(days)) < RAINY_SHARE) * rng.gamma(0.6, 1 / 0.6, len(days))
    for flood in np.array(floods, "datetime64[D]"):
        size = rng.lognormal(0, 0.3)
        for lag, amount in enumerate(FLOOD_RAIN):
            rain[days == flood + lag] += size * amount
    return rain


def runoff_mm(
    days: Days, rain: Floats, annual_mm: Mapping[int, float], rng: np.random.Generator
) -> Floats:
    """Return one gauge's daily runoff, which adds up to about `annual_mm` in each year."""
    local = rain * rng.lognormal(0, LOCAL_SD_LN, len(days))
    year = years.year_of(days, 1)
    for name, total_mm in annual_mm.items():
        local[year == name] *= total_mm / local[year == name].sum()
    lag_d = np.arange(365)
    response = np.sum([share * np.exp(-lag_d / d) * -np.expm1(-1 / d) for share, d in STORES], 0)
    # A year of steady rain comes first, so that the stores do not start empty.
    spun_up = np.concatenate([np.full(len(lag_d) - 1, local[:365].mean()), local])
    return np.convolve(spun_up, response, "valid")
