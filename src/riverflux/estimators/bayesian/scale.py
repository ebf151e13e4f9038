"""The scale on which concentrations are modelled: a Box-Cox power, free of units."""

from dataclasses import dataclass

import numpy as np

from riverflux.quantities import Floats

# From just above the logarithm to no transform. A negative power has no finite mean.
POWERS = (0.001, 1.0)


def power_of(logit: Floats | float) -> Floats:
    """Return the power that an unbounded parameter stands for."""
    return POWERS[0] + (POWERS[1] - POWERS[0]) / (1 + np.exp(-np.asarray(logit)))


@dataclass(frozen=True)
class Scale:
    """z = ((C / centre)^power − 1) / (power × spread).

    The centre is the geometric mean of the measured values. The Jacobian is then the same for
    every power, so likelihoods at different powers can be compared as they are.
    """

    centre_mg_l: float
    spread_ln: float

    def forward(self, mg_l: Floats, logit: float) -> Floats:
        power = power_of(logit)
        return np.expm1(power * np.log(mg_l / self.centre_mg_l)) / (power * self.spread_ln)

    def back(self, z: Floats, logit: Floats | float) -> Floats:
        """Return mg/L. Whatever lies below the scale's lower end is zero."""
        power = power_of(logit)
        base = np.maximum(1 + z * (power * self.spread_ln), 1e-300)
        return self.centre_mg_l * np.exp(np.clip(np.log(base) / power, -50, 50))
