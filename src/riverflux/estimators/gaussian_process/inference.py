"""The posterior of the terms' variances and of the transform, by Laplace's approximation.

The parameters are the log of each term's variance, then the logit of the power. Censored and
outlying samples enter as normal pseudo-observations, with a shift and a variance of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from riverflux.core.quantities import Floats, Ints
from riverflux.estimators.gaussian_process import priors
from riverflux.estimators.gaussian_process.observed import Observed
from riverflux.estimators.gaussian_process.scale import BoxCox, power_of
from riverflux.estimators.gaussian_process.terms import Term
from riverflux.estimators.tobit import mills_ratio

# Blocks of samples count as independent while the parameters are sought, so the cost is linear.
BLOCK_SAMPLES = 220
MAX_BLOCKS = 6
MIN_STEPS, MAX_STEPS = 5, 30
TOLERANCE = 0.02

JITTER = 1e-6
STEP = 1e-3  # of the finite difference by the power

# A sample further than this from what the others predict, in standard deviations, loses weight.
OUTLIER_Z = 3.5


@dataclass(frozen=True)
class Posterior:
    mode: Floats
    precision: Floats
    pseudo_shift: Floats  # of each sample's pseudo-observation
    pseudo_variance: Floats
    loo_mean: Floats  # the leave-one-out prediction of each sample, on the model's scale
    loo_sd: Floats
    loo_residual_z: Floats  # how far the sample lies from that, in standard deviations

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Return sets of parameters, in pairs that mirror each other about the mode."""
        normal = rng.standard_normal((len(self.mode), (count + 1) // 2))
        away = np.linalg.solve(np.linalg.cholesky(self.precision).T, normal).T
        return self.mode + np.stack([away, -away], axis=1).reshape(-1, len(self.mode))[:count]


def covariances(terms: Sequence[Term], day: Ints) -> Floats:
    """Return each term's covariance between the days, as (terms, days, days)."""
    stack = np.empty((len(terms), len(day), len(day)))
    for matrix, term in zip(stack, terms, strict=True):
        matrix[:] = term.covariance(day)
    return stack


def factor(stack: Floats, variances: Floats, pseudo_variance: Floats) -> Floats:
    """Return the lower Cholesky factor of the samples' covariance."""
    total = (variances @ stack.reshape(len(stack), -1)).reshape(stack.shape[1:])
    total += priors.LEVEL_VARIANCE
    total.flat[:: len(total) + 1] += pseudo_variance + JITTER
    return scipy.linalg.cholesky(total.T, lower=True, overwrite_a=True, check_finite=False)


class Block:
    """Consecutive samples, with the pseudo-observations as they are refined."""

    def __init__(self, observed: Observed, rows: Ints, scale: BoxCox) -> None:
        self.day, self.mg_l = observed.day[rows], observed.mg_l[rows]
        self.censored, self.scale = observed.censored[rows], scale
        self.pseudo_shift = np.where(self.censored, -0.5, 0.0)
        self.pseudo_variance = np.where(self.censored, 0.5, 0.0)
        self.loo_mean, self.loo_sd, self.loo_residual_z, self.inflation = np.zeros((4, len(rows)))

    def step(self, stack: Floats, parameters: Floats) -> tuple[Floats, Floats]:
        """Update the pseudo-observations; return the gradient and average information."""
        variances, logit = np.exp(parameters[:-1]), parameters[-1]
        lower, _ = scipy.linalg.lapack.dpotri(factor(stack, variances, self.pseudo_variance), 1)
        inverse = lower + np.tril(lower, -1).T
        z = self.scale.forward(self.mg_l, logit)
        z_slope = (self.scale.forward(self.mg_l, logit + STEP) - z) / STEP
        weights = inverse @ (z + self.pseudo_shift)

        derivatives = variances[:, None] * (stack @ weights)
        traces = variances * (stack.reshape(len(stack), -1) @ inverse.ravel())
        # The Jacobian sums to zero over all measured samples, but outliers count for less.
        lost = np.where(self.censored, 0, self.inflation / (1 + self.inflation))
        jacobian = -lost @ np.log(self.mg_l / self.scale.centre_mg_l)
        power_slope = (power_of(logit + STEP) - power_of(logit)) / STEP
        gradient = np.append(
            (derivatives @ weights - traces) / 2, jacobian * power_slope - z_slope @ weights
        )
        directions = np.vstack([derivatives, -2 * z_slope])
        self._refine(z, weights, np.diag(inverse))
        return gradient, directions @ inverse @ directions.T / 2

    def _refine(self, values: Floats, weights: Floats, precision: Floats) -> None:
        """Compare each sample with its prediction from the others (expectation propagation)."""
        variance = np.maximum(1 / precision - self.pseudo_variance, JITTER)
        self.loo_sd = sd = np.sqrt(variance)
        self.loo_mean = values + self.pseudo_shift - weights / precision
        z = (values - self.loo_mean) / sd
        # The mean and variance of a normal law cut off above z are -mills and 1 - reduction.
        cut = np.clip(z, -OUTLIER_Z, 4)
        mills = mills_ratio(cut)
        reduction = mills * (mills + cut)
        self.loo_residual_z = np.where(self.censored, np.minimum(z, 0), z)
        self.inflation = np.maximum((self.loo_residual_z / OUTLIER_Z) ** 4 - 1, 0)
        extra = variance * (self.inflation + np.where(self.censored, 1 / reduction - 1, 0))
        shift = np.where(self.censored, -sd * (np.maximum(z, cut) + mills / reduction), 0)
        # Half steps, taken on the samples' weights, keep neighbours from overshooting together.
        old, new = 1 / (variance + self.pseudo_variance), 1 / (variance + extra)
        self.pseudo_shift = (old * self.pseudo_shift + new * shift) / (old + new)
        self.pseudo_variance = np.maximum(np.sqrt(1 / (old * new)) - variance, 0)


def infer(terms: Sequence[Term], expected: Floats, observed: Observed, scale: BoxCox) -> Posterior:
    """Return the posterior, given the prior median of each term's variance."""
    rows = np.arange(len(observed.day))
    blocks = [
        Block(observed, part, scale)
        for part in np.array_split(rows, -(-len(rows) // BLOCK_SAMPLES))
    ]
    chosen = np.unique(np.linspace(0, len(blocks) - 1, MAX_BLOCKS).round().astype(int))
    stacks = {index: covariances(terms, blocks[index].day) for index in chosen}

    prior_mean = np.append(np.log(expected), priors.POWER_LOGIT)
    covariance = priors.TERM_SD**2 * np.eye(len(terms)) + priors.COMMON_SD**2
    prior_precision = np.linalg.inv(scipy.linalg.block_diag(covariance, priors.POWER_SD**2))
    # Newton's method with the average information, slowed whenever it overshoots.
    mode, last, pace = prior_mean, np.zeros_like(prior_mean), 1.0
    for count in range(MAX_STEPS):
        gradient, precision = prior_precision @ (prior_mean - mode), prior_precision
        for index, stack in stacks.items():
            slope, information = blocks[index].step(stack, mode)
            gradient, precision = gradient + slope, precision + information
        move = np.linalg.solve(precision, gradient)
        pace = pace * 0.6 if gradient @ last < 0 else min(1.0, pace * 1.2)
        last = move * pace / max(1.0, np.abs(move).max())
        mode = mode + last
        if gradient @ move < TOLERANCE and count >= MIN_STEPS:
            break

    # The other blocks of a long record need only their pseudo-observations.
    for index, block in enumerate(blocks):
        if index not in stacks:
            stack = covariances(terms, block.day)
            for _ in range(MIN_STEPS + 1):
                block.step(stack, mode)
    return Posterior(
        mode,
        precision,
        np.concatenate([block.pseudo_shift for block in blocks]),
        np.concatenate([block.pseudo_variance for block in blocks]),
        np.concatenate([block.loo_mean for block in blocks]),
        np.concatenate([block.loo_sd for block in blocks]),
        np.concatenate([block.loo_residual_z for block in blocks]),
    )
