"""Correct how far the model's days scatter around its best guess.

The model's errors are normal on a Box-Cox scale, and it gives outliers little weight. That suits a
load, but a survey's error comes from the rare days. Its records are too tame where concentration
is skewed or where it misses the high-flow samples, and too lively where concentration is bounded.
"""

from dataclasses import dataclass

import numpy as np

from riverflux.estimators.bayesian.model import Model
from riverflux.estimators.bayesian.scale import power_of
from riverflux.quantities import Floats

# Of 1, the power and ln misfit. From `benchmarks/advice.py fit`, on the development rivers alone.
COEFFICIENTS = (0.41, -1.05, 0.66)
MAX_LN_STRETCH = 0.8
# Stretching may take a day to this many times the highest value that any record had.
CEILING = 2.0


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


def stretched(mg_l: Floats, ln_stretch: float) -> Floats:
    """Scale each record's log distance from the records' median. The samples stay as they are."""
    middle = np.median(mg_l, axis=0)
    factor = np.divide(mg_l, middle, out=np.ones_like(mg_l), where=middle > 0)
    return np.minimum(middle * factor ** np.exp(ln_stretch), CEILING * np.nanmax(mg_l))
