"""Least squares, or Tobit regression where samples are censored, with the usual diagnostics."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.quantities import Bools, Floats
from riverflux.estimators import formula, tobit
from riverflux.estimators.loadest import amle

# The natural log of each response's base. A linear response has none.
LN_BASE = {"log": np.log(10), "ln": 1.0, "linear": 0.0}
FOLDS = 10


@dataclass(frozen=True)
class Regression:
    x: Floats  # (samples, terms), the first term being 1
    y: Floats  # at the limit where censored
    censored: Bools
    ln_base: float
    beta: Floats
    s: float
    covariance: Floats

    @property
    def n(self) -> int:
        return len(self.y)

    @property
    def p(self) -> int:
        return len(self.beta)

    @cached_property
    def residual(self) -> Floats:
        """That of a censored sample is its mean below the limit."""
        apart = self.y - self.x @ self.beta
        return np.where(self.censored, -self.s * tobit.mills_ratio(apart / self.s), apart)

    @cached_property
    def smearing(self) -> float:
        """Duan's factor. A censored sample counts with its mean below the limit."""
        z, sd_ln = (self.y - self.x @ self.beta) / self.s, self.s * self.ln_base
        below_ln = sd_ln**2 / 2 + scipy.special.log_ndtr(z - sd_ln) - scipy.special.log_ndtr(z)
        return float(np.exp(np.where(self.censored, below_ln, z * sd_ln)).mean())

    def mg_l(self, x: Floats, away: Floats | float = 0.0) -> Floats:
        """Return the smeared estimate, moved by `away` on the response's scale, or 0."""
        fitted = x @ self.beta + away
        if not self.ln_base:
            return np.maximum(fitted, 0)
        return self.smearing * np.exp(np.minimum(self.ln_base * fitted, 50))

    def bounds_mg_l(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the 90% interval of a single new sample."""
        sd = np.sqrt(self.s**2 + ((x @ self.covariance) * x).sum(axis=-1))
        away = scipy.special.stdtrit(self.n - self.p, 0.95) * sd
        return self.mg_l(x, -away) / self.smearing, self.mg_l(x, away) / self.smearing

    @cached_property
    def standard_error(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @cached_property
    def p_value(self) -> Floats:
        return 2 * scipy.special.stdtr(self.n - self.p, -np.abs(self.beta / self.standard_error))

    @cached_property
    def r2(self) -> float:
        explained = self.n * np.var(self.x @ self.beta)
        return float(explained / (explained + (self.n - self.p) * self.s**2))

    @property
    def adjusted_r2(self) -> float:
        return 1 - (1 - self.r2) * (self.n - 1) / (self.n - self.p)

    @property
    def mspe_pct(self) -> tuple[float, float]:
        """The model's standard percentage error, downwards and upwards."""
        if not self.ln_base:
            return (100 * self.s / self.y.mean(),) * 2
        return -100 * np.expm1(-self.ln_base * self.s), 100 * np.expm1(self.ln_base * self.s)

    @cached_property
    def leverage(self) -> Floats:
        return np.minimum((np.linalg.qr(self.x)[0] ** 2).sum(axis=1), 1 - 1e-12)

    @cached_property
    def standardised(self) -> Floats:
        return self.residual / (self.s * np.sqrt(1 - self.leverage))

    @property
    def studentised(self) -> Floats:
        r, free = self.standardised, self.n - self.p
        return r * np.sqrt((free - 1) / np.maximum(free - r**2, 1e-12))

    @property
    def cooks_d(self) -> Floats:
        return self.standardised**2 * self.leverage / (self.p * (1 - self.leverage))

    @property
    def dffits(self) -> Floats:
        return self.studentised * np.sqrt(self.leverage / (1 - self.leverage))

    @property
    def normal_quantile(self) -> Floats:
        rank = self.residual.argsort().argsort() + 1
        return scipy.special.ndtri((rank - 0.375) / (self.n + 0.25))

    @property
    def vif(self) -> Floats:
        """Of each term after the intercept."""
        return np.diag(np.linalg.inv(np.atleast_2d(np.corrcoef(self.x[:, 1:].T))))

    def fold_mse(self, rng: np.random.Generator) -> Floats:
        """Return the mean squared error of each of ten random folds, as the others predict it."""
        y, fold = self.x @ self.beta + self.residual, rng.permutation(self.n) % FOLDS
        errors = []
        for out in (fold == each for each in np.unique(fold)):
            beta = np.linalg.lstsq(self.x[~out], y[~out])[0]
            errors.append(np.mean((y[out] - self.x[out] @ beta) ** 2))
        return np.array(errors)


def regress(x: Floats, mg_l: Floats, censored: Bools, response: str) -> Regression | None:
    """Return the fit, or None if the samples cannot tell its terms apart."""
    (n, p), ln_base = x.shape, LN_BASE[response]
    y = np.log(mg_l) / ln_base if ln_base else mg_l
    if not formula.are_distinct(x):
        return None
    if not censored.any():
        inverse = np.linalg.pinv(x)
        beta = inverse @ y
        s = max(np.sqrt(np.sum((y - x @ beta) ** 2) / (n - p)), 1e-9)
        return Regression(x, y, censored, ln_base, beta, s, s**2 * inverse @ inverse.T)
    if (fit := amle.fit(x, y, censored)) is None:
        return None
    s = fit.sigma_hat * np.sqrt(n / (n - p))
    return Regression(x, y, censored, ln_base, fit.beta_hat, s, s**2 * fit.covariance[:-1, :-1])
