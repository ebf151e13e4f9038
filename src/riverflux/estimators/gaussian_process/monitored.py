"""The model of a record that has sensors, flow within the day or composite samples.

It is the daily model, with moments in the place of days and with further terms.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.core.record import Record
from riverflux.estimators.gaussian_process import inference, priors, sensors
from riverflux.estimators.gaussian_process.covariates import Covariates, covariates_of, level_at
from riverflux.estimators.gaussian_process.inference import Posterior
from riverflux.estimators.gaussian_process.model import ConcentrationModel
from riverflux.estimators.gaussian_process.moments import Moments, moments_of
from riverflux.estimators.gaussian_process.observed import span_of
from riverflux.estimators.gaussian_process.paths import Design, Paths
from riverflux.estimators.gaussian_process.scale import BoxCox
from riverflux.estimators.gaussian_process.structure import terms_of
from riverflux.estimators.gaussian_process.terms import Autoregression, Term, linear
from riverflux.estimators.within_day.matching import matched
from riverflux.estimators.within_day.steps import Steps, steps_of

# Prior variances of the terms within a day, as shares of what the sensors leave unexplained.
WITHIN_DAY, HOURS, SAMPLE = 0.03, 0.05, 0.02
HOURS_RHO = 0.5


@dataclass(frozen=True)
class MonitoredModel(ConcentrationModel):
    """What the daily model calls days are moments here. `daily_*` give the span's days."""

    steps: Steps
    moments: Moments
    sensors: tuple[str, ...]  # that meet enough samples
    covered: Bools
    explained: float  # of the samples' variance, by the sensors alone

    @cached_property
    def daily_mg_l(self) -> Floats:
        return self.moments.by_day(self.mg_l)

    def daily_draws(self, count: int, rng: np.random.Generator) -> Floats:
        return self.moments.by_day(self.simulate(count, rng))

    def left_out_on(self, day: Ints) -> Floats:
        """Return the mean of `left_out_mg_l` on each of these sampled days of the record."""
        sampled, which = np.unique(self.moments.samples.day, return_inverse=True)
        nearest = np.searchsorted((sampled[1:] + sampled[:-1]) / 2, day)
        totals = np.array([np.bincount(which, row) for row in self.left_out_mg_l()])
        return (totals / np.bincount(which))[:, nearest]

    def _draw(self, count: int, rng: np.random.Generator) -> tuple[Paths, Floats, Floats]:
        """Where a sensor reads, the error that all moments share is that of its own samples."""
        errors, shifts, trust = super()._draw(count, rng)
        variance, paired = self.posterior.loo_sd**2, self.covered[self.observed.day]
        if paired.any():
            share = np.sqrt(variance[paired].mean() / variance.mean() / paired.mean())
            shifts = shifts * np.where(self.covered, min(share, 1), 1).astype(shifts.dtype)
        return errors, shifts, trust

    def _corrections_ln(self, plain_mg_l: Floats) -> Floats:
        """A rise that a good sensor shows is no extrapolation, and is not levelled off."""
        corrections_ln = super()._corrections_ln(plain_mg_l)
        of_samples = len(plain_mg_l) < len(self.covered)
        covered = self.covered[self.observed.day] if of_samples else self.covered
        corrections_ln[0] *= 1 - self.explained * covered
        return corrections_ln

    def _through_samples(self, mg_l: Floats) -> Floats:
        """A sample stands for a quiet day, and a composite for the water of its period."""
        moments, seen, believed = self.moments, self.observed, self.left_out.believed.copy()
        carriers = moments.carriers
        volume = moments.water * np.nan_to_num(self.steps.record.m3s[self.steps.days][moments.day])
        free = 0  # a moment in which one composite ends and the next starts goes to the first
        for first, last, row in moments.composites:
            own, free = carriers[max(first, free) : last + 1], max(free, last + 1)
            if believed[row] and volume[own].any():
                mean_mg_l = mg_l[..., own] @ (volume[own] / volume[own].sum())
                mg_l[..., own] *= seen.mg_l[row] / mean_mg_l[..., None]
            believed[row] = False
        piece, which = np.unique(moments.piece[seen.day[believed]], return_inverse=True)
        sampled_mg_l = np.bincount(which, seen.mg_l[believed]) / np.bincount(which)
        quiet = moments.water[carriers[piece]] > 0.999
        mg_l[..., carriers[piece[quiet]]] = sampled_mg_l[quiet]
        return mg_l


def fit(record: Record) -> MonitoredModel | None:
    """Return the model, or None if it would be the daily one or the samples do not vary."""
    steps = steps_of(record, span_of(record), record.monitoring.surrogates)
    moments = moments_of(matched(record), steps)
    seen, learnt = moments.observed, priors.learnt()
    if not seen.varies:
        return None
    scale, (on, daily_level) = BoxCox.of(seen), _covariates(record, moments)
    z = scale.forward(seen.mg_l * np.where(seen.censored, 0.5, 1), priors.POWER_LOGIT)
    used = sensors.sensors_of(moments, on, z)
    varies = np.abs(on.level - daily_level).max() > 1e-6
    if not used and not varies and not len(moments.composites):
        return None
    slopes, left = sensors.worth(used, seen.day, z)

    terms = [(term, left * learnt.variances[name]) for name, term in terms_of(on, learnt).items()]
    if steps.per_day > 1:
        terms += [(term, left * size) for term, size in _within_day(moments, on, daily_level)]
    for sensor, slope in zip(used, slopes, strict=True):
        terms += sensors.terms_of(sensor, on, slope, left)
    plain, expected = [term for term, _ in terms], np.array([size for _, size in terms])
    saved = record.fitted(
        "recommended, monitored", lambda: vars(inference.infer(plain, expected, seen, scale))
    )
    covered = np.any([np.zeros(len(moments.day), bool), *(one.covered for one in used)], axis=0)
    names = tuple(sensor.name for sensor in used)
    return MonitoredModel(
        Design(plain), seen, scale, Posterior(**saved), steps, moments, names, covered, 1 - left
    )


def _covariates(record: Record, moments: Moments) -> tuple[Covariates, Floats]:
    """Return the days' covariates with each moment's own flow, and the level of its day."""
    span, sampled = span_of(record), moments.observed.day
    daily = covariates_of(record, span, moments.day[sampled])
    on = Covariates(*(getattr(daily, part.name)[..., moments.day] for part in fields(daily)))
    level, daily_level = (
        level_at(record, span, m3s, moments.m3s[sampled])
        for m3s in (moments.m3s, record.m3s[span][moments.day])
    )
    known = np.isfinite(level) & np.isfinite(daily_level)
    daily_level = np.where(known, daily_level, on.level)
    return replace(on, level=np.where(known, level, on.level)), daily_level


def _within_day(moments: Moments, on: Covariates, daily_level: Floats) -> list[tuple[Term, float]]:
    always, rise = np.ones(len(moments.day)), np.tanh(moments.rise_ln)
    return [
        (linear(on.level - daily_level, 2 * rise), 4 * WITHIN_DAY),
        (Autoregression(moments.piece, HOURS_RHO, always, 0.5), HOURS),
        (Autoregression(np.arange(len(always)), 0.0, 1.0 * (moments.water == 0), 0), SAMPLE),
    ]
