"""Fit the coefficients to the monitored loads, by bounded and weighted least squares."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize

from riverflux.core.quantities import Bools, Floats
from riverflux.sources.model import Monitored

MIN_SD_LN = 1e-6
# Of a fit with priors or load errors, so that a lucky fit of few sites does not overrule them.
MIN_MODEL_SD_LN = 0.05
START_SD_LN = 0.3
MAX_REWEIGHTINGS = 20
# In typical sizes: a variable that changes delivery e^10-fold per standard deviation has run away.
LIMITS = {"delivery": 10.0, "stream_decay": 30.0, "reservoir": 1e4}
AT_BOUND = 1e-5


@dataclass(frozen=True)
class Priors:
    """What is known of each coefficient beforehand: an sd of 0 fixes it, and inf says nothing."""

    value: Floats
    sd: Floats

    @property
    def free(self) -> Bools:
        return self.sd > 0

    @property
    def unknown(self) -> Bools:
        return np.isinf(self.sd)


@dataclass(frozen=True)
class Fit:
    sites: Monitored
    priors: Priors
    size: Floats  # typical of each coefficient
    estimate: Floats
    sd_ln: Floats  # of each site's residual
    converged: bool = True

    @cached_property
    def residuals(self) -> Floats:
        return self.sites.residuals(self.estimate[:, None])[:, 0]

    @cached_property
    def simulated_residuals(self) -> Floats:
        sites = self.sites
        return sites.log_ratio(sites.model.simulate(self.estimate[:, None])[sites.reaches])[:, 0]

    @cached_property
    def misfit(self) -> Floats:
        """The sites' and then the priors' departures, in standard deviations."""
        free = self.priors.free
        from_priors = (self.priors.value - self.estimate)[free] / self.priors.sd[free]
        return np.r_[self.residuals / self.sd_ln, from_priors]

    @cached_property
    def gradient(self) -> Floats:
        return self.sites.gradient(self.estimate)

    @property
    def design(self) -> Floats:
        """How `misfit` falls as each free coefficient rises by its typical size."""
        free = self.priors.free
        rows = [self.gradient[:, free] / self.sd_ln[:, None], np.diag(1 / self.priors.sd[free])]
        return np.vstack(rows) * self.size[free]

    @property
    def at_zero(self) -> Bools:
        return self.priors.free & (self.estimate == 0) & ~self.sites.model.having("delivery")

    @property
    def ran_away(self) -> Bools:
        return self.priors.free & (abs(self.estimate / self.size) > 0.999 * bounds(self.sites)[1])

    @cached_property
    def leverage(self) -> Floats:
        design = self.design[:, ~self.at_zero[self.priors.free]]
        return (design * np.linalg.pinv(design, rcond=1e-9).T).sum(axis=1)[: len(self.sites)]

    @property
    def residual_df(self) -> float:
        """Sites less coefficients, of which one with a prior counts only in part."""
        return max(len(self.sites) - self.leverage.sum() - self.at_zero.sum(), 1.0)

    @property
    def weights(self) -> Floats:
        """Inverse variances, with a mean of 1."""
        return self.sd_ln**-2 / np.mean(self.sd_ln**-2)

    @property
    def smearing(self) -> float:
        """The mean load over the median one (Duan 1983)."""
        deflated = self.residuals / np.sqrt(np.maximum(1 - self.leverage, 0.01))
        return float(np.average(np.exp(deflated), weights=self.weights))


def fit(sites: Monitored, priors: Priors) -> Fit:
    """Return the best coefficients. A site's variance is the model's plus that of the loads."""
    model, size = sites.model, typical_sizes(sites)
    start = np.where(model.having("direct", "diffuse"), 1 / len(model.sources), 0.1) * size
    start = np.where(priors.unknown, np.where(model.having("delivery"), 0, start), priors.value)
    found = Fit(sites, priors, size, start, np.hypot(START_SD_LN, sites.error_ln))
    weights_matter = sites.error_ln.any() or (priors.free & ~priors.unknown).any()
    for _ in range(MAX_REWEIGHTINGS):
        found = solve(found)
        sd_ln = _residual_sd(found, MIN_MODEL_SD_LN if weights_matter else MIN_SD_LN)
        if not weights_matter:
            return replace(found, sd_ln=sd_ln)
        if np.allclose(sd_ln, found.sd_ln, rtol=0.005):
            break
        found = replace(found, sd_ln=sd_ln)
    return found


def solve(start: Fit, tolerance: float = 1e-11) -> Fit:
    """Minimise the misfit from this start, with its weights."""
    free, size = start.priors.free, start.size
    if not free.any():
        return start

    def at(scaled: Floats) -> Fit:
        estimate = start.estimate.copy()
        estimate[free] = scaled * size[free]
        return replace(start, estimate=estimate)

    low, high = (bound[free] for bound in bounds(start.sites))
    result = optimize.least_squares(
        lambda scaled: at(scaled).misfit,
        (start.estimate / size)[free].clip(low + 1e-3, high - 1e-3),
        lambda scaled: -at(scaled).design,
        (low, high),
        ftol=tolerance,
        xtol=tolerance,
        gtol=tolerance,
    )
    # The solver only nears a bound. A coefficient is at it if no site's load would notice.
    effect = abs(result.jac[: len(start.sites)] * start.sd_ln[:, None] * result.x).max(axis=0)
    at_zero = (low == 0) & (result.x < AT_BOUND) & (effect < AT_BOUND)
    return replace(at(np.where(at_zero, 0, result.x)), converged=result.success)


def bounds(sites: Monitored) -> tuple[Floats, Floats]:
    """Return the range of each coefficient, in typical sizes."""
    high = np.array([LIMITS.get(role, np.inf) for role in sites.model.roles])
    return np.where(sites.model.having("delivery"), -high, 0), high


def typical_sizes(sites: Monitored) -> Floats:
    """Return for each coefficient a value that would matter, whatever its column's unit.

    With it a source alone gives the loads, a standard deviation of a delivery variable gives a
    factor of e, streams pass 1/e of the load to a site, and a median reservoir passes half.
    """
    model, network = sites.model, sites.model.network
    catchments = network.route(np.ones((len(network), 1)))
    passing = np.where(model.having("stream_decay"), catchments - 0.5, 1) * model.values
    above = network.route(passing)[sites.reaches]
    amounts = []
    for role, own, total in zip(model.roles, model.values.T, above.T, strict=True):
        if role == "delivery":
            amounts.append(own.std())
        elif role == "reservoir":
            amounts.append(np.median(own[own > 0]) if own.any() else 0)
        elif role == "stream_decay":
            amounts.append(np.mean(total / catchments[sites.reaches, 0]))
        else:
            amounts.append(np.mean(total / sites.load_kg))
    return 1 / np.where(np.array(amounts) > 0, amounts, 1)


def _residual_sd(found: Fit, least: float) -> Floats:
    """Add to the loads' variance what makes the misfit equal its degrees of freedom."""
    known = found.sites.error_ln**2
    if known.any():
        known = known + found.sites.inherited(found.estimate).power(2) @ known

    def excess(model_sd: float) -> float:
        return np.sum(found.residuals**2 / (model_sd**2 + known)) - found.residual_df

    model_sd = optimize.brentq(excess, least, 1e4) if excess(least) > 0 else least
    return np.sqrt(model_sd**2 + known)
