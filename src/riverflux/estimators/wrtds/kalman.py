"""WRTDS-K: the expected concentration when residuals persist from sample to sample."""

import numpy as np
import scipy

from riverflux.core.quantities import Floats, Ints
from riverflux.estimators.wrtds.model import MAX_LN, Model


def expected_mg_l(model: Model, rho: float) -> Floats:
    """Return E exp(ln C + σ r) on the wet days, r being an AR(1) series pinned at the samples.

    With a days since one sampled day and b until the next, r is k₁r₁ + k₂r₂ plus normal noise
    (Zhang and Hirsch 2019), so the mean that EGRET simulates is a product of three factors.
    """
    day = np.flatnonzero(model.wet)
    ln_mg_l, sigma, _ = model.daily
    residuals = _Residuals(model, day)
    sampled = residuals.days
    before = np.clip(np.searchsorted(sampled, day, "right") - 1, 0, len(sampled) - 1)
    after = np.minimum(before + 1, len(sampled) - 1)
    since, until = day - sampled[before], sampled[after] - day
    # Outside the first and last sample, as in EGRET, a day learns nothing from them.
    between = (since >= 0) & (until > 0)
    decay = rho ** np.arange(len(model.record.days), dtype=float)
    a = np.where(between | (since == 0), decay[np.abs(since)], 0)
    b = np.where(between, decay[np.abs(until)], 0)
    scale = 1 - (a * b) ** 2
    variance = (1 - a * a) * (1 - b * b) / scale
    ln_expected = (
        ln_mg_l
        + sigma**2 * variance / 2
        + residuals.ln_moment(before, sigma * a * (1 - b * b) / scale)
        + residuals.ln_moment(after, sigma * b * (1 - a * a) / scale)
    )
    return np.exp(np.minimum(ln_expected, MAX_LN))


class _Residuals:
    """What the samples say of r: a value if measured, a truncated normal if censored."""

    def __init__(self, model: Model, day: Ints) -> None:
        points = model.points
        self.days, self.first, self.count = np.unique(
            model.samples.day, return_index=True, return_counts=True
        )
        ln_mg_l, sigma, _ = model.daily[:, np.searchsorted(day, model.samples.day)]
        censored = np.flatnonzero(points.censored)
        centre, spread, self.limit = points.ln_mg_l.copy(), *np.zeros((2, len(sigma)))
        centre[censored], spread[censored] = model.leave_out(censored)
        self.limit[censored] = (points.ln_mg_l - centre)[censored] / spread[censored]
        self.mean, self.sd = (centre - ln_mg_l) / sigma, spread / sigma

    def ln_moment(self, sampled_day: Ints, g: Floats) -> Floats:
        """Return ln E exp(g r) on these sampled days, each of whose samples is equally likely."""
        count = self.count[sampled_day]
        total = self._of_sample(self.first[sampled_day], g)
        more = np.arange(len(count))
        for nth in range(1, count.max()):
            more = more[count[more] > nth]
            another = self._of_sample(self.first[sampled_day[more]] + nth, g[more])
            total[more] = np.logaddexp(total[more], another)
        return total - np.log(count)

    def _of_sample(self, sample: Ints, g: Floats) -> Floats:
        moment = g * self.mean[sample]
        censored = np.flatnonzero(self.sd[sample])
        if len(censored):
            shift, limit = g[censored] * self.sd[sample[censored]], self.limit[sample[censored]]
            ln_cdf = scipy.special.log_ndtr
            moment[censored] += shift**2 / 2 + ln_cdf(limit - shift) - ln_cdf(limit)
        return moment
