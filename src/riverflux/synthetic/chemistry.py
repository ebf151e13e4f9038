"""Synthetic daily concentrations and sampling dates."""

import numpy as np

from riverflux.core.quantities import Floats, Ints

MEMORY_D = 8
# The response to flow levels off at about this distance from the median ln Q. A pure power law
# would make the rating curve true by construction.
SATURATION_LN = 2.5
SEASONAL_AMPLITUDE_LN = 0.1
MIN_NOISE_LN = 0.1


def sample_days(first: int, last: int, count: int, rng: np.random.Generator) -> Ints:
    """Return `count` different days from `first` to `last`, about evenly spread."""
    even = np.linspace(first, last, count)
    reach = max((last - first) / max(count - 1, 1) - 1, 0) / 4
    even[1:-1] += rng.uniform(-reach, reach, len(even[1:-1]))
    return np.rint(even).astype(np.int64)


def concentration(
    m3s: Floats, sampled: Ints, mean: float, cv: float, slope: float, rng: np.random.Generator
) -> Floats:
    """Return a daily series with that mean on the sampled days, and about that variation."""
    ln_m3s = np.log(m3s / np.median(m3s))
    season = np.sin(2 * np.pi * (np.arange(len(m3s)) / 365.25 + rng.random()))
    signal = slope * SATURATION_LN * np.tanh(ln_m3s / SATURATION_LN)
    signal += SEASONAL_AMPLITUDE_LN * season
    noise_ln = np.sqrt(max(np.log1p(cv**2) - signal.var(), MIN_NOISE_LN**2))
    weights = np.exp(-np.arange(10 * MEMORY_D) / MEMORY_D)
    shocks = rng.standard_normal(len(m3s) + len(weights) - 1)
    noise = np.convolve(shocks, weights / np.linalg.norm(weights), "valid")
    series = np.exp(signal + noise_ln * noise)
    return series * mean / series[sampled].mean()
