"""Correct how far the model's days scatter around its best guess.

The model's errors are normal on a Box-Cox scale, and it gives outliers little weight. That suits a
load, but a survey's error comes from the rare days. Its records are too tame where concentration
is skewed or where it misses the high-flow samples, and too lively where concentration is bounded.
All of them jump about from day to day more than rivers do.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from riverflux.estimators.bayesian.model import Model
from riverflux.estimators.bayesian.scale import power_of
from riverflux.quantities import Floats, ratio

# Of 1, the power and ln misfit. From `benchmarks/advice.py fit`, on the development rivers alone.
COEFFICIENTS = (0.41, -1.05, 0.66)
MAX_LN_STRETCH = 0.8
# Stretching may take a day to this many times the highest value that any record had.
CEILING = 2.0
# As a share of the mean. Lower values carry no load, and their logarithms would swamp the rest.
FLOOR = 0.01
# The standard deviation of the kernel. Unsmoothed, weekly errors come out a sixth too large.
SMOOTHING_D = 1.5


@dataclass(frozen=True)
class Symptoms:
    power: float  # of the model's transform: 0 is the logarithm
    misfit: float  # flow-weighted root mean square of the samples' leave-one-out z

    def ln_stretch(self, coefficients: tuple[float, ...] = COEFFICIENTS) -> float:
        wanted = np.dot(coefficients, [1, self.power, np.log(self.misfit)])
        return float(np.clip(wanted, -MAX_LN_STRETCH, MAX_LN_STRETCH))


def symptoms(model: Model, sampled_m3s: Floats) -> Symptoms:
    """Judge a fit. A censored sample has no z to speak of, and counts as an ordinary one."""
    squares = model.posterior.surprise_z**2
    squares = np.where(model.observed.censored, np.maximum(squares, 1), squares)
    misfit = np.sqrt(np.average(squares, weights=sampled_m3s))
    return Symptoms(float(power_of(model.posterior.mode[-1])), float(misfit))


def corrected(mg_l: Floats, ln_stretch: float) -> Floats:
    """Smooth and scale each record's log distance from the median of all records.

    Smoothing keeps each day's variance, so the records still pass through the samples.
    """
    known = ~np.isnan(mg_l[0])
    ln_mg_l = np.log(np.maximum(mg_l[:, known], FLOOR * np.nanmean(mg_l)))
    middle = np.median(ln_mg_l, axis=0)
    away = ln_mg_l - middle
    smooth = scipy.ndimage.gaussian_filter1d(away, SMOOTHING_D, axis=1)
    smooth *= np.nan_to_num(ratio(away.std(axis=0), smooth.std(axis=0)))
    ceiling = ln_mg_l.max() + np.log(CEILING)
    result = mg_l.copy()
    result[:, known] = np.exp(np.minimum(middle + np.exp(ln_stretch) * smooth, ceiling))
    return result
