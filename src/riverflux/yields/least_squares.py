"""Ordinary least squares and its diagnostics."""

from dataclasses import dataclass

import numpy as np
import scipy

from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import Floats, ratio
from riverflux.yields.correlations import is_constant

CONFIDENCE = 0.95
# With one degree of freedom, t is 12.7 and each leave-one-out fit is exact.
MIN_RESIDUAL_DF = 2
# Land-use shares that add up to 100% but for rounding inflate a variance by far more than this.
COLLINEAR_VIF = 1e4


@dataclass(frozen=True)
class LinearFit:
    """A fit of y on the columns of x, the first of which is ones."""

    x: Floats
    y: Floats
    solver: Floats  # (x'x)⁻¹x', which turns any y into coefficients

    @property
    def coefficients(self) -> Floats:
        return self.solver @ self.y

    @property
    def residuals(self) -> Floats:
        return self.y - self.x @ self.coefficients

    @property
    def residual_df(self) -> int:
        return self.x.shape[0] - self.x.shape[1]

    @property
    def residual_sd(self) -> float:
        return float(np.sqrt(self.residuals @ self.residuals / self.residual_df))

    @property
    def r2(self) -> float:
        return float(1 - ratio(float(np.var(self.residuals)), float(np.var(self.y))))

    @property
    def adjusted_r2(self) -> float:
        return 1 - (1 - self.r2) * (len(self.y) - 1) / self.residual_df

    @property
    def t_quantile(self) -> float:
        return float(scipy.special.stdtrit(self.residual_df, (1 + CONFIDENCE) / 2))

    @property
    def standard_errors(self) -> Floats:
        return self.residual_sd * np.linalg.norm(self.solver, axis=1)

    @property
    def p_values(self) -> Floats:
        t = ratio(np.abs(self.coefficients), self.standard_errors)
        return 2 * scipy.special.stdtr(self.residual_df, -t)

    def leverage(self, x: Floats) -> Floats:
        """Return x (X'X)⁻¹ x' for each row of x."""
        return ((x @ (self.solver @ self.solver.T)) * x).sum(axis=-1)

    @property
    def _one_minus_leverage(self) -> Floats:
        """1 − leverage, or NaN at a point that alone settles a coefficient."""
        rest = 1 - self.leverage(self.x)
        return np.where(rest > 1e-8, rest, np.nan)

    @property
    def loo_residuals(self) -> Floats:
        """Each point's residual from the fit to all the others."""
        return self.residuals / self._one_minus_leverage

    @property
    def loo_rmse(self) -> float:
        return float(np.sqrt(np.mean(self.loo_residuals**2)))

    @property
    def cooks_distance(self) -> Floats:
        scale = self.x.shape[1] * self.residual_sd**2
        return ratio(self.loo_residuals**2 * self.leverage(self.x), scale)

    @property
    def variance_inflation(self) -> Floats:
        """1 / (1 − R²) of each term on the others; NaN for the intercept."""
        inflation = (self.solver**2).sum(axis=1) * len(self.y) * self.x.var(axis=0)
        return np.r_[np.nan, inflation[1:]]

    @property
    def aicc(self) -> float:
        """Akaike's criterion for small samples. The residual variance counts as a parameter."""
        n, k = len(self.y), self.x.shape[1] + 1
        if n - k - 1 <= 0:
            return np.nan
        variance = max(float(np.mean(self.residuals**2)), np.finfo(float).tiny)
        return float(n * (np.log(2 * np.pi * variance) + 1) + 2 * k * n / (n - k - 1))

    def half_widths(self, x: Floats) -> tuple[Floats, Floats]:
        """Return half the 95% intervals of the line and of a new point, at each row of x."""
        scale, leverage = self.t_quantile * self.residual_sd, self.leverage(x)
        return scale * np.sqrt(leverage), scale * np.sqrt(1 + leverage)

    def se_ratio(self, correlation: Floats) -> Floats:
        """Return the factor on each standard error if the residuals had this correlation matrix."""
        spread = self.solver @ correlation
        residual_df = len(self.y) - np.trace(spread @ self.x)
        variance = (spread * self.solver).sum(axis=1) * ratio(self.residual_df, max(residual_df, 0))
        return np.sqrt(variance / (self.solver**2).sum(axis=1))


def fit(x: Floats, y: Floats) -> LinearFit:
    """Fit y, or raise CannotEstimate if the points cannot settle the coefficients."""
    count, width = x.shape
    if count < width + MIN_RESIDUAL_DF:
        needed = f"{width} coefficients need {width + MIN_RESIDUAL_DF} sites, and there are {count}"
        raise CannotEstimate("too_few_sites", needed)
    if any(is_constant(column) or np.ptp(column) < 1e-9 for column in x.T[1:]):
        raise CannotEstimate("constant", "a term is the same at every site")
    # Columns of like size keep the inverse accurate whatever the terms' units.
    size = np.linalg.norm(x, axis=0)
    fitted = LinearFit(x, y, np.linalg.pinv(x / size) / size[:, None])
    if np.linalg.matrix_rank(x / size) < width or (fitted.variance_inflation > COLLINEAR_VIF).any():
        raise CannotEstimate("collinear", "one term follows from the others, so drop one")
    return fitted
