"""The scale on which concentrations are modelled: a Box-Cox power, free of units."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from riverflux.core.quantities import Floats
from riverflux.estimators.gaussian_process.observed import Observed

# From just above the logarithm to no transform. A negative power has no finite mean.
POWERS = (0.001, 1.0)
MIN_TO_TRIM = 8
TYPICAL_SPREAD_LN = 0.7


def power_of(logit: Floats | float) -> Floats:
    """Return the power that an unbounded parameter stands for."""
    return POWERS[0] + (POWERS[1] - POWERS[0]) / (1 + np.exp(-np.asarray(logit)))


@dataclass(frozen=True)
class BoxCox:
    """z = ((C / centre)^power − 1) / (power × spread).

    The centre is the geometric mean of the measured values. The Jacobian is then the same for
    every power, so likelihoods at different powers can be compared as they are.
    """

    centre_mg_l: float
    spread_ln: float

    @classmethod
    def of(cls, observed: Observed) -> Self:
        centre_ln = np.log(observed.mg_l[~observed.censored]).mean()
        ln_mg_l = np.sort(np.log(observed.mg_l * np.where(observed.censored, 0.5, 1)))
        # The extremes are drawn in, or a mistyped value would pass for the river's own scatter.
        ends = -(-len(ln_mg_l) // 50) if len(ln_mg_l) >= MIN_TO_TRIM else 0
        trimmed = np.clip(ln_mg_l, ln_mg_l[ends], ln_mg_l[-1 - ends])
        spread_ln = trimmed.std(ddof=1) if np.ptp(trimmed) > 0 else ln_mg_l.std(ddof=1)
        # A few samples that happen to agree are no proof of a steady river.
        return cls(np.exp(centre_ln), np.hypot(spread_ln, TYPICAL_SPREAD_LN / len(ln_mg_l)))

    def forward(self, mg_l: Floats, logit: float) -> Floats:
        power = power_of(logit)
        return np.expm1(power * np.log(mg_l / self.centre_mg_l)) / (power * self.spread_ln)

    def back(self, z: Floats, logit: float) -> Floats:
        """Return mg/L, as precise as `z` is. What lies below the scale's lower end is near 0."""
        power = float(power_of(logit))
        values = z * (power * float(self.spread_ln))
        np.log1p(np.maximum(values, -1 + 1e-6, out=values), out=values)
        np.exp(np.clip(values / power, -30, 30, out=values), out=values)
        values *= float(self.centre_mg_l)
        return values

    def mean(self, z: Floats, sd: Floats, logit: float) -> Floats:
        """Return the mean mg/L of normal values around `z`, by Gauss-Hermite quadrature."""
        below, at, above = (self.back(z + node * sd, logit) for node in (-(3**0.5), 0, 3**0.5))
        return (below + 4 * at + above) / 6
