"""What the model learns about itself by predicting each sample from all the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riverflux.core.quantities import Bools, Floats
from riverflux.estimators.gaussian_process.inference import Posterior
from riverflux.estimators.gaussian_process.observed import Observed
from riverflux.estimators.gaussian_process.scale import BoxCox

# A sample that is off by this many standard deviations and by this factor counts as a mistake,
# unless more than a few samples come near its value or go beyond it.
MISTAKE_Z = 6.0
MISTAKE_FACTOR = 5.0
ALIKE_FACTOR, MAX_ALIKE = 2.5, 3
# Errors are scaled by the RMS residual to this power, which discounts its noise.
ERROR_SCALE_POWER = 0.7
# What a sample has beyond this many standard deviations is a spike, counted up to a multiple.
SPIKE_Z, MAX_SPIKE = 2.5, 10.0


@dataclass(frozen=True)
class LeaveOneOut:
    observed: Observed
    scale: BoxCox
    posterior: Posterior

    def quantile_mg_l(self, z: float) -> Floats:
        """Return each sample's prediction, `z` standard deviations above its median."""
        fit = self.posterior
        return self.scale.back(fit.loo_mean + z * fit.loo_sd, fit.mode[-1])

    @cached_property
    def predicted_mg_l(self) -> Floats:
        """Each sample's median, kept off zero."""
        return np.maximum(self.quantile_mg_l(0), self.observed.mg_l.min() / 100)

    @cached_property
    def residual_ln(self) -> Floats:
        """ln(observed / predicted). A censored sample counts as its limit."""
        return np.log(self.observed.mg_l / self.predicted_mg_l)

    @cached_property
    def outliers(self) -> Bools:
        """True for each measured sample that is more likely a mistake than a rare day."""
        mg_l, z = self.observed.mg_l, self.posterior.loo_residual_z
        off = np.abs(self.residual_ln) > np.log(MISTAKE_FACTOR)
        # What happens again and again, such as road salt, is the river's own.
        ranked = np.sort(mg_l)
        higher = len(mg_l) - ranked.searchsorted(mg_l / ALIKE_FACTOR)
        alike = np.where(z > 0, higher, ranked.searchsorted(mg_l * ALIKE_FACTOR))
        return off & (np.abs(z) > MISTAKE_Z) & (alike <= MAX_ALIKE) & ~self.observed.censored

    @cached_property
    def believed(self) -> Bools:
        """True for each sample that was measured and is no mistake."""
        return ~self.observed.censored & ~self.outliers

    @cached_property
    def scatter_ln(self) -> float:
        """The root mean square of the believed samples' residuals."""
        return float(
            np.sqrt(np.sum(self.residual_ln**2 * self.believed) / max(self.believed.sum(), 1))
        )

    @cached_property
    def error_scale(self) -> float:
        """The factor by which the model understates its errors where the water is.

        The likelihood weighs all samples alike, and tails are seldom normal. A load hangs on the
        wet days, so the errors are held to how well the wet samples predict each other.
        """
        m3s = self.observed.m3s
        z = np.where(self.believed, self.posterior.loo_residual_z, 1)
        mean_square = np.average(np.minimum(z**2, 5**2), weights=m3s)
        # Three prior samples with a residual of 1 steady the figure in a short record.
        count = m3s.sum() ** 2 / (m3s @ m3s)
        return float(((count * mean_square + 3) / (count + 3)) ** (ERROR_SCALE_POWER / 2))

    @cached_property
    def spike_share(self) -> float:
        """What spikes that nothing explains add to the concentration, as a share of the rest.

        The fit gives them little weight, but they also happen on days without a sample.
        """
        seen = self.observed
        plain_mg_l = np.minimum(seen.mg_l, np.maximum(self.quantile_mg_l(SPIKE_Z), seen.mg_l.min()))
        spike_mg_l = np.minimum(seen.mg_l - plain_mg_l, MAX_SPIKE * plain_mg_l) * self.believed
        # Weights of flow itself would leave it all to a few samples.
        weights = np.sqrt(seen.m3s)
        return float(weights @ spike_mg_l / (weights @ plain_mg_l))
