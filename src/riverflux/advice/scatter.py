"""Correct how the model's days scatter around its best guess.

The model's errors are normal on a Box-Cox scale. That suits a load, but a survey's error comes from
the rare days. The records are too tame where concentration is skewed, too lively where it is
bounded, and jump about from day to day more than rivers do.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from riverflux.core.quantities import Floats, ratio
from riverflux.estimators.gaussian_process.model import ConcentrationModel
from riverflux.estimators.gaussian_process.scale import power_of

# From `benchmarks/advice.py fit`, on the development rivers alone.
COEFFICIENTS = (0.65, -1.21)
# Stretching may take a day to this many times the highest value that any record had.
CEILING = 2.0
# As a share of the mean. Lower values carry no load, and their logarithms would swamp the rest.
FLOOR = 0.01
# The standard deviation of the kernel. Unsmoothed, weekly errors come out a sixth too large.
SMOOTHING_D = 1.5


def ln_stretch(model: ConcentrationModel, coefficients: Sequence[float] = COEFFICIENTS) -> float:
    """Return ln of the factor on the scatter, from the model's power: 0 is the logarithm."""
    intercept, slope = coefficients
    return float(intercept + slope * power_of(model.posterior.mode[-1]))


def corrected(mg_l: Floats, ln_factor: float) -> Floats:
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
    result[:, known] = np.exp(np.minimum(middle + np.exp(ln_factor) * smooth, ceiling))
    return result
