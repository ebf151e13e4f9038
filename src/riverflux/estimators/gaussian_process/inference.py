"""The posterior of the terms' variances and of the transform, by Laplace's approximation.

The parameters are the log of each term's variance, then the logit of the power. Censored and
outlying samples enter as normal stand-ins, with a shifted value and a variance of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from riverflux.core.quantities import Floats, Ints
from riverflux.estimators.gaussian_process.observed import Observed
from riverflux.estimators.gaussian_process.scale import Scale, power_of
from riverflux.estimators.gaussian_process.terms import Drift, Response

# Runs of samples count as independent while the parameters are sought, so the cost is linear.
RUN_SAMPLES = 220
MAX_RUNS = 6
MIN_STEPS, MAX_STEPS = 5, 30
TOLERANCE = 0.02

LEVEL_VARIANCE = 4.0  # of the overall mean
JITTER = 1e-6
NUDGE = 1e-3  # for derivatives by the power

# Standard deviations of the prior: of each log variance, of all together, of the power's logit.
TERM_SD = 1.3
COMMON_SD = 0.7
POWER_LOGIT = -1.5
POWER_SD = 1.5

# A sample further than this from what the others predict, in standard deviations, loses weight.
OUTLIER_Z = 3.5


@dataclass(frozen=True)
class Posterior:
    mode: Floats
    precision: Floats
    shift: Floats  # of each sample's stand-in
    extra_variance: Floats
    predicted: Floats  # of each sample by the others, on the model's scale
    surprise_z: Floats  # how far the sample lies from that, in standard deviations

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Return sets of parameters, in pairs that mirror each other about the mode."""
        normal = rng.standard_normal((len(self.mode), (count + 1) // 2))
        away = np.linalg.solve(np.linalg.cholesky(self.precision).T, normal).T
        return self.mode + np.stack([away, -away], axis=1).reshape(-1, len(self.mode))[:count]


def covariances(terms: Sequence[Response | Drift], day: Ints) -> Floats:
    """Return each term's covariance between the days, as (terms, days, days)."""
    stack = np.empty((len(terms), len(day), len(day)))
    for matrix, term in zip(stack, terms, strict=True):
        matrix[:] = term.covariance(day)
    return stack


def factor(stack: Floats, variances: Floats, extra_variance: Floats) -> Floats:
    """Return the lower Cholesky factor of the samples' covariance."""
    total = (variances @ stack.reshape(len(stack), -1)).reshape(stack.shape[1:])
    total += LEVEL_VARIANCE
    total.flat[:: len(total) + 1] += extra_variance + JITTER
    return scipy.linalg.cholesky(total.T, lower=True, overwrite_a=True, check_finite=False)


class Run:
    """Consecutive samples, with the stand-ins as they are refined."""

    def __init__(self, observed: Observed, rows: Ints, scale: Scale) -> None:
        self.day, self.mg_l = observed.day[rows], observed.mg_l[rows]
        self.censored, self.scale = observed.censored[rows], scale
        self.shift = np.where(self.censored, -0.5, 0.0)
        self.extra_variance = np.where(self.censored, 0.5, 0.0)
        self.predicted, self.surprise_z, self.doubt = np.zeros((3, len(rows)))

    def step(self, stack: Floats, parameters: Floats) -> tuple[Floats, Floats]:
        """Refine the stand-ins. Return the likelihood's gradient and average information."""
        variances, logit = np.exp(parameters[:-1]), parameters[-1]
        lower, _ = scipy.linalg.lapack.dpotri(factor(stack, variances, self.extra_variance), 1)
        inverse = lower + np.tril(lower, -1).T
        z = self.scale.forward(self.mg_l, logit)
        z_slope = (self.scale.forward(self.mg_l, logit + NUDGE) - z) / NUDGE
        weights = inverse @ (z + self.shift)

        pulls = variances[:, None] * (stack @ weights)
        traces = variances * (stack.reshape(len(stack), -1) @ inverse.ravel())
        # The Jacobian sums to zero over all measured samples, but outliers count for less.
        lost = np.where(self.censored, 0, self.doubt / (1 + self.doubt))
        jacobian = -lost @ np.log(self.mg_l / self.scale.centre_mg_l)
        power_slope = (power_of(logit + NUDGE) - power_of(logit)) / NUDGE
        gradient = np.append(
            (pulls @ weights - traces) / 2, jacobian * power_slope - z_slope @ weights
        )
        directions = np.vstack([pulls, -2 * z_slope])
        self._refine(z, weights, np.diag(inverse))
        return gradient, directions @ inverse @ directions.T / 2

    def _refine(self, values: Floats, weights: Floats, precision: Floats) -> None:
        """Compare each sample with its prediction from the others (expectation propagation)."""
        variance = np.maximum(1 / precision - self.extra_variance, JITTER)
        sd = np.sqrt(variance)
        self.predicted = values + self.shift - weights / precision
        z = (values - self.predicted) / sd
        # The mean and variance of a normal law cut off above z are -mills and 1 - narrowing.
        cut = np.clip(z, -OUTLIER_Z, 4)
        mills = np.sqrt(2 / np.pi) / scipy.special.erfcx(-cut / np.sqrt(2))
        narrowing = mills * (mills + cut)
        self.surprise_z = np.where(self.censored, np.minimum(z, 0), z)
        self.doubt = np.maximum((self.surprise_z / OUTLIER_Z) ** 4 - 1, 0)
        extra = variance * (self.doubt + np.where(self.censored, 1 / narrowing - 1, 0))
        shift = np.where(self.censored, -sd * (np.maximum(z, cut) + mills / narrowing), 0)
        # Half steps, taken on the samples' weights, keep neighbours from overshooting together.
        old, new = 1 / (variance + self.extra_variance), 1 / (variance + extra)
        self.shift = (old * self.shift + new * shift) / (old + new)
        self.extra_variance = np.maximum(np.sqrt(1 / (old * new)) - variance, 0)


def infer(
    terms: Sequence[Response | Drift], expected: Floats, observed: Observed, scale: Scale
) -> Posterior:
    """Return the posterior, given the prior median of each term's variance."""
    rows = np.arange(len(observed.day))
    runs = [
        Run(observed, part, scale) for part in np.array_split(rows, -(-len(rows) // RUN_SAMPLES))
    ]
    chosen = np.unique(np.linspace(0, len(runs) - 1, MAX_RUNS).round().astype(int))
    stacks = {index: covariances(terms, runs[index].day) for index in chosen}

    prior_mean = np.append(np.log(expected), POWER_LOGIT)
    prior_precision = np.linalg.inv(
        scipy.linalg.block_diag(TERM_SD**2 * np.eye(len(terms)) + COMMON_SD**2, POWER_SD**2)
    )
    # Newton's method with the average information, slowed whenever it overshoots.
    mode, last, pace = prior_mean, np.zeros_like(prior_mean), 1.0
    for count in range(MAX_STEPS):
        gradient, precision = prior_precision @ (prior_mean - mode), prior_precision
        for index, stack in stacks.items():
            slope, information = runs[index].step(stack, mode)
            gradient, precision = gradient + slope, precision + information
        move = np.linalg.solve(precision, gradient)
        pace = pace * 0.6 if gradient @ last < 0 else min(1.0, pace * 1.2)
        last = move * pace / max(1.0, np.abs(move).max())
        mode = mode + last
        if gradient @ move < TOLERANCE and count >= MIN_STEPS:
            break

    # The other runs of a long record need only their stand-ins.
    for index, run in enumerate(runs):
        if index not in stacks:
            stack = covariances(terms, run.day)
            for _ in range(MIN_STEPS + 1):
                run.step(stack, mode)
    return Posterior(
        mode,
        precision,
        np.concatenate([run.shift for run in runs]),
        np.concatenate([run.extra_variance for run in runs]),
        np.concatenate([run.predicted for run in runs]),
        np.concatenate([run.surprise_z for run in runs]),
    )
