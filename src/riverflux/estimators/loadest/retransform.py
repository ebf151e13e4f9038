"""From an AMLE regression on logarithms to nearly unbiased loads, and their errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.quantities import Bools, Floats
from riverflux.estimators.loadest.amle import Regression

MAX_TERMS = 160
NEGLIGIBLE = 1e-13
# Pairs of days that are held at once.
BLOCK_PAIRS = 2**17


@dataclass(frozen=True)
class Loads:
    """The loads of some days. σ̂²/σ² is taken to be a gamma variable, independent of β̂ − γσ̂."""

    fit: Regression
    x: Floats  # (days, terms)
    ln_kg_per_mg_l: Floats  # turns a day's concentration into its load

    @cached_property
    def _parts(self) -> tuple[Floats, Floats, Floats, float]:
        """Return γ; B and W, the bias and covariance of β̂ − γσ̂ over σ; and the gamma's shape."""
        covariance, bias = self.fit.covariance, self.fit.bias
        of_sigma = covariance[-1, -1]
        gamma = covariance[:-1, -1] / of_sigma
        w = covariance[:-1, :-1] - of_sigma * np.outer(gamma, gamma)
        shape = self.fit.variance_ratio**2 / (4 * of_sigma)
        return gamma, bias[:-1] - gamma * (1 + bias[-1]), w, shape

    @cached_property
    def _exponents(self) -> tuple[Floats, Floats]:
        """Return Aσ and Dσ² of each day: exp(Aσ + Dσ²) would remove the bias if σ were known."""
        _, b, w, _ = self._parts
        leverage = np.einsum("dp,dp->d", self.x @ w, self.x)
        return -(self.x @ b) * np.sqrt(self.fit.variance), (1 - leverage) / 2 * self.fit.variance

    @cached_property
    def _series(self) -> Floats:
        """Return the terms of the power series of that factor in σ, as (terms, days)."""
        linear, square = self._exponents
        terms = [np.ones_like(linear), linear]
        # The variance weighs late terms by up to 2^k.
        with np.errstate(all="ignore"):
            while len(terms) < MAX_TERMS:
                if not np.abs(terms[-2:]).max() > NEGLIGIBLE / 2 ** len(terms):  # or NaN
                    break
                terms.append((linear * terms[-1] + 2 * square * terms[-2]) / len(terms))
        return np.array(terms)

    @cached_property
    def _unbiased(self) -> tuple[Floats, Bools]:
        """Return the series with each σ^k estimated without bias, and where that is no number."""
        shape = self._parts[-1]
        half = np.arange(len(self._series)) / 2
        ln_gamma = scipy.special.gammaln
        weights = np.exp(half * np.log(shape) + ln_gamma(shape) - ln_gamma(shape + half))
        with np.errstate(all="ignore"):
            total, sizes = weights @ self._series, np.abs(self._series)
            doubt = 1e-16 * (weights @ sizes) + weights[-2:] @ sizes[-2:]
        return total, ~(total > 1e6 * doubt)

    @property
    def broken(self) -> Bools:
        """True on days so far from the samples that the unbiased factor is not positive."""
        return self._unbiased[1]

    @cached_property
    def kg(self) -> Floats:
        omega = self.fit.beta_hat - self._parts[0] * self.fit.sigma_hat
        ln_factor = np.add(*self._exponents)
        np.log(self._unbiased[0], out=ln_factor, where=~self.broken)
        with np.errstate(over="ignore"):
            return np.exp(self.x @ omega + self.ln_kg_per_mg_l + ln_factor)

    def errors_kg(self) -> tuple[float, float]:
        """Return the standard error of the days' total, and its standard error of prediction.

        Prediction adds each day's own scatter, with the days independent.
        """
        with np.errstate(all="ignore"):
            variance = np.nan if self.broken.any() else self._variance_kg2()
            scatter = np.expm1(self.fit.variance) * (self.kg @ self.kg)
            errors = np.sqrt([variance, variance + scatter])
        return tuple(np.where(np.isfinite(errors), errors, np.nan))

    def _variance_kg2(self) -> float:
        """Return the sum of the covariances of all pairs of days (LOADEST's SEOPT 3)."""
        _, _, w, shape = self._parts
        variance, (linear, square) = self.fit.variance, self._exponents
        ln_mean = self.x @ self.fit.beta_hat + self.ln_kg_per_mg_l + variance / 2
        half = np.arange(len(self._series)) / 2
        ln_gamma = scipy.special.gammaln
        rise = ln_gamma(shape + half) - ln_gamma(shape)
        both = ln_gamma(shape + np.add.outer(half, half)) - ln_gamma(shape)
        left = (self._series * np.exp(ln_mean - linear - square)).T
        right, spread = left @ np.exp(both - np.add.outer(rise, rise)), variance * self.x @ w
        products, size = 0.0, max(16, BLOCK_PAIRS // len(left))
        for start in range(0, len(left), size):
            block, rest = slice(start, start + size), slice(start, None)
            pairs = np.exp(self.x[rest] @ spread[block].T)
            pairs[size:] *= 2  # these stand for their mirror images too
            products += np.vdot(pairs.T @ left[rest], right[block])
        mean_squared = np.exp(ln_mean).sum() ** 2
        # With no scatter the two agree, and their difference is rounding.
        return 0.0 if abs(products / mean_squared - 1) < 1e-12 else products - mean_squared
