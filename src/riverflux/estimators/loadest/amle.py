"""Adjusted maximum likelihood (Cohn 1988, 2005): censored regression less its bias."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.quantities import Bools, Floats
from riverflux.estimators import tobit

# A limit this many σ below the mean censors nothing, and one this far above censors everything.
FAR_SIGMAS = 30.0


@dataclass(frozen=True)
class Regression:
    """A fit of y on x. `covariance` and `bias` are those of (β̂, σ̂), in units of σ."""

    x: Floats  # (samples, terms), the first term being 1
    y: Floats  # at the limit where censored
    censored: Bools
    beta_hat: Floats
    sigma_hat: float
    covariance: Floats
    bias: Floats

    @property
    def variance_ratio(self) -> float:
        """E σ̂² / σ²."""
        return 1 + 2 * self.bias[-1] + self.covariance[-1, -1]

    @property
    def beta(self) -> Floats:
        return self.beta_hat - self.sigma_hat * self.bias[:-1]

    @property
    def variance(self) -> float:
        return self.sigma_hat**2 / self.variance_ratio

    @cached_property
    def ln_likelihood(self) -> float:
        z = (self.y - self.x @ self.beta) / np.sqrt(self.variance)
        measured = -(z[~self.censored] ** 2 + np.log(2 * np.pi * self.variance)) / 2
        return measured.sum() + scipy.special.log_ndtr(z[self.censored]).sum()

    @property
    def aic(self) -> float:
        """Per sample, and without σ among the parameters, as LOADEST prints it."""
        return 2 * (len(self.beta_hat) - self.ln_likelihood) / len(self.y)

    @property
    def sppc(self) -> float:
        return self.ln_likelihood - len(self.beta_hat) / 2 * np.log(len(self.y))


def fit(x: Floats, y: Floats, censored: Bools) -> Regression | None:
    """Return the regression, or None if the uncensored samples cannot carry these terms."""
    if (~censored).sum() <= x.shape[1]:
        return None
    rows = np.column_stack([x, y - y.mean()])
    moments = tobit.products(rows[~censored]).sum(axis=1, keepdims=True)
    betas, sigmas = tobit.fit(moments, rows[censored], np.ones((censored.sum(), 1)))
    beta, sigma = betas[:, 0], float(sigmas[0])
    if not np.isfinite(sigma):
        return None
    beta[0] += y.mean()
    limits = np.clip((_limits(y, censored) - x @ beta) / sigma, -FAR_SIGMAS, FAR_SIGMAS)
    found = Regression(x, y, censored, beta, sigma, *_covariance_and_bias(x, limits))
    return found if found.variance_ratio > 0 else None


def _limits(y: Floats, censored: Bools) -> Floats:
    """Return the limit under which each sample was analysed: that of the latest censored one."""
    if not censored.any():
        return np.full(len(y), -np.inf)
    limits = y[censored][np.maximum(np.cumsum(censored) - 1, 0)]
    return np.where(y < limits, -np.inf, limits)


def _covariance_and_bias(x: Floats, limits: Floats) -> tuple[Floats, Floats]:
    """Return V and b = V Σ V_kl E(ℓ_jk ℓ_l + ℓ_jkl / 2), of Cox and Snell (1968)."""
    second, cross, third = _expectations(limits)
    # A sample's likelihood has two parameters, μ = x·β and σ.
    chain = np.zeros((len(x), 2, x.shape[1] + 1))
    chain[:, 0, :-1], chain[:, 1, -1] = x, 1
    flat = chain.reshape(-1, chain.shape[-1])
    sigmas = np.add.outer([0, 1], [0, 1])  # how many of two derivatives are by σ
    information = -flat.T @ (second[sigmas].T @ chain).reshape(flat.shape)
    covariance = np.linalg.inv(information).astype(np.float64)
    of_sample = chain @ covariance @ chain.transpose(0, 2, 1)
    skew = cross[sigmas] + third[sigmas[..., None] + [0, 1]] / 2
    return covariance, covariance @ (np.einsum("jkln,nkl->nj", skew, of_sample).ravel() @ flat)


def _expectations(z: Floats) -> tuple[Floats, Floats, Floats]:
    """Return E ℓ_jk, E ℓ_jk ℓ_l and E ℓ_jkl of a standard normal that is censored below z.

    An index counts the derivatives that are by σ; the others are by μ.
    """
    below, density = scipy.special.ndtr(z), np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    # Above the limit the derivatives are polynomials, so they need the moments m of that tail.
    m0, m1 = 1 - below, density
    m2, m3 = m0 + z * density, (z * z + 2) * density
    m4 = 3 * m2 + z**3 * density
    second = np.array([-m0, -2 * m1, m0 - 3 * m2])
    third = np.array([0 * m0, 2 * m0, 6 * m1, 12 * m2 - 2 * m0])
    cross = np.array(
        [[-m1, m0 - m2], [-2 * m2, 2 * (m1 - m3)], [m1 - 3 * m3, 4 * m2 - 3 * m4 - m0]]
    )
    # Below it they follow from the derivatives g of ln Φ.
    g1 = tobit.mills_ratio(z)
    g2 = -g1 * (z + g1)
    g3 = -g2 * (z + g1) - g1 * (1 + g2)
    l1 = -np.array([g1, z * g1])
    l2 = np.array([g2, g1 + z * g2, 2 * z * g1 + z * z * g2])
    l3 = -np.array(
        [g3, 2 * g2 + z * g3, 2 * g1 + 4 * z * g2 + z * z * g3, 6 * z * (g1 + z * g2) + z**3 * g3]
    )
    return second + below * l2, cross + below * l2[:, None] * l1, third + below * l3
