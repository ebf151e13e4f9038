"""A Gaussian process fitted to a record, and the daily concentrations that it finds plausible."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riverflux.core.quantities import SINGLE, Z_90, Floats, Ints
from riverflux.core.record import Record
from riverflux.estimators.gaussian_process import inference, priors
from riverflux.estimators.gaussian_process.covariates import covariates_of
from riverflux.estimators.gaussian_process.inference import Posterior
from riverflux.estimators.gaussian_process.observed import Observed, span_of
from riverflux.estimators.gaussian_process.paths import Design, Kriging, Paths
from riverflux.estimators.gaussian_process.residuals import LeaveOneOut
from riverflux.estimators.gaussian_process.scale import BoxCox
from riverflux.estimators.gaussian_process.structure import terms_of
from riverflux.estimators.gaussian_process.terms import Term

# Terms with a shorter memory are scatter, which averages out within a year's load.
SCATTER_D = 30
# Their variances are uncertain, so their mean lies above the likeliest value: this in sd.
SCATTER_FACTOR = 1.15
# Storm water has a concentration of its own, so a rise with flow levels off. Above the knee, a
# high sample, the estimate loses this share of its further rise in logs.
LEVELLING = 0.4
KNEE_SHARE, MAX_KNEE_RANK = 0.02, 2.4
# Where the samples predict each other better than this, in logs or as a share of their variance,
# the fitted rise is trusted more.
LOOSE_FIT_LN, LOOSE_FIT_SHARE = 0.3, 0.3
# Days stay within these multiples of the lowest and the highest sample.
FLOOR, CEILING = 0.01, 20.0
# For what the model leaves out: an error that all days share, as a multiple of the standard error
# of the samples' mean. Without it, the intervals of many years are too narrow.
SHARED_ERROR = 1.4
# Draws are made a few at a time, so that their arrays stay in the processor's cache.
VALUES_AT_ONCE, MIN_PAIRS_AT_ONCE = 125_000, 20


@dataclass(frozen=True)
class ConcentrationModel:
    """Days are counted from the start of the span."""

    design: Design
    observed: Observed
    scale: BoxCox
    posterior: Posterior

    @cached_property
    def left_out(self) -> LeaveOneOut:
        return LeaveOneOut(self.observed, self.scale, self.posterior)

    @cached_property
    def mg_l(self) -> Floats:
        """The estimate of each day: the mean over its scatter, with all else at its best guess."""
        mg_l = self._plain_mg_l * np.exp(self._corrections_ln(self._plain_mg_l).sum(axis=0))
        return self._through_samples(self._bounded(mg_l))

    def simulate(self, count: int, rng: np.random.Generator) -> Floats:
        """Return records of daily mg/L in single precision, in pairs that mirror each other."""
        mg_l = np.empty((count, self.design.days), SINGLE)
        corrections_ln = self._corrections_ln(self._plain_mg_l).astype(SINGLE)
        rows = 2 * max(MIN_PAIRS_AT_ONCE, VALUES_AT_ONCE // self.design.days)
        for part in np.split(mg_l, range(rows, count, rows)):
            errors, shifts, trust = self._draw(len(part), rng)
            z = _mirrored(self._daily_z, self.left_out.error_scale * errors.daily() + shifts)
            drawn = self.scale.back(z, self._logit)
            drawn *= np.exp(trust @ corrections_ln)
            part[:] = self._bounded(drawn)[: len(part)]
        return self._through_samples(mg_l)

    def estimate_from(self, days: slice, day: Ints, mg_l: Floats) -> Floats:
        """Return the mg/L of `days`, had the only samples been a row of `mg_l`.

        `day` counts from the first of `days`. The terms keep their variances.
        """
        design = self.design.within(days)
        values = self.scale.forward(self._bounded(mg_l.copy()), self._logit)
        z = Kriging(design, day, self._variances, np.zeros(len(day))).mean(values).daily()
        scatter = self._scatter(design, day).astype(SINGLE)
        estimate = self._bounded(self.scale.mean(z.astype(SINGLE), scatter, self._logit))
        estimate[:, day] = mg_l
        return estimate

    def follow(self, daily: Floats) -> Floats:
        """Return what the model makes of a daily signal that it sees only on the sampled days."""
        level = daily[self.observed.day].mean()
        return level + self._kriging.mean(daily[self.observed.day] - level).daily()[0]

    def left_out_mg_l(self) -> Floats:
        """Return each sample's mean, median and 90% bounds, as the other samples predict it."""
        fit, left_out = self.posterior, self.left_out
        mean = self.scale.mean(fit.loo_mean, fit.loo_sd, self._logit)
        levelling, spikes = np.exp(self._corrections_ln(mean))
        bounds = [left_out.quantile_mg_l(z * left_out.error_scale) for z in (-Z_90, Z_90)]
        return self._bounded(
            levelling * np.array([mean * spikes, left_out.predicted_mg_l, *bounds])
        )

    def _draw(self, count: int, rng: np.random.Generator) -> tuple[Paths, Floats, Floats]:
        """Return each pair's path of error and shift, and each draw's trust in the corrections."""
        pairs = (count + 1) // 2
        variances = np.exp(self.posterior.draw(pairs, rng)[:, :-1])
        errors = self._kriging.errors(variances, rng)
        standard_error = np.sqrt(np.mean(self.posterior.loo_sd**2) / len(self.observed.day))
        shifts = SHARED_ERROR * standard_error * rng.standard_normal((pairs, 1))
        trust = _mirrored(np.ones(2), rng.uniform(-1, 1, (pairs, 2)))
        return errors, shifts.astype(SINGLE), trust

    @property
    def _logit(self) -> float:
        return float(self.posterior.mode[-1])

    @property
    def _variances(self) -> Floats:
        return np.exp(self.posterior.mode[:-1])

    @cached_property
    def _kriging(self) -> Kriging:
        return Kriging(
            self.design, self.observed.day, self._variances, self.posterior.pseudo_variance
        )

    @cached_property
    def _mean(self) -> Paths:
        values = self.scale.forward(self.observed.mg_l, self._logit)
        return self._kriging.mean(values + self.posterior.pseudo_shift)

    @cached_property
    def _daily_z(self) -> Floats:
        return self._mean.daily()[0]

    @cached_property
    def _plain_mg_l(self) -> Floats:
        scatter = self._scatter(self.design, self.observed.day)
        return self.scale.mean(self._daily_z, scatter, self._logit)

    def _scatter(self, design: Design, sampled: Ints) -> Floats:
        """Return the standard deviation that the brief terms keep on each day."""
        variances = [
            self._variances[k] * term.gain**2 * term.unknown_share(sampled)
            for k, term in design.drifts.items()
            if term.memory_d < SCATTER_D
        ]
        return SCATTER_FACTOR * np.sqrt(np.sum(variances, axis=0))

    @cached_property
    def _ranked_mg_l(self) -> Floats:
        """The samples from the highest down, with predictions for mistakes and high limits."""
        seen, predicted_mg_l = self.observed, self.left_out.predicted_mg_l
        mg_l = np.where(seen.censored, np.minimum(seen.mg_l, predicted_mg_l), seen.mg_l)
        return -np.sort(-np.where(self.left_out.outliers, predicted_mg_l, mg_l))

    def _corrections_ln(self, plain_mg_l: Floats) -> Floats:
        """Return ln of two factors for each value: one levels off, and one puts spikes back."""
        ranks = np.arange(len(self._ranked_mg_l))
        knee_mg_l = np.interp(min(KNEE_SHARE * ranks[-1], MAX_KNEE_RANK), ranks, self._ranked_mg_l)
        share = LEVELLING * min(1, self.left_out.scatter_ln / LOOSE_FIT_LN)
        share *= min(1, (self.left_out.scatter_ln / self.scale.spread_ln) ** 2 / LOOSE_FIT_SHARE)
        levelling = -share * np.log(np.maximum(plain_mg_l / knee_mg_l, 1))
        return np.array([levelling, np.full_like(levelling, np.log1p(self.left_out.spike_share))])

    def _bounded(self, mg_l: Floats) -> Floats:
        low, high = FLOOR * self.observed.mg_l.min(), CEILING * self._ranked_mg_l[0]
        return np.clip(mg_l, float(low), float(high), out=mg_l)

    def _through_samples(self, mg_l: Floats) -> Floats:
        seen, believed = self.observed, self.left_out.believed
        mg_l[..., seen.day[believed]] = seen.mg_l[believed]
        below = seen.day[seen.censored]
        mg_l[..., below] = np.minimum(mg_l[..., below], seen.mg_l[seen.censored])
        return mg_l


def _mirrored(centre: Floats, away: Floats) -> Floats:
    """Return centre + away in the even rows and centre − away in the odd ones."""
    rows = np.empty((2 * len(away), len(centre)), SINGLE)
    np.add(centre, away, out=rows[::2], dtype=SINGLE)
    np.subtract(centre, away, out=rows[1::2], dtype=SINGLE)
    return rows


def fit(record: Record, observed: Observed) -> ConcentrationModel:
    """Fit the model to a record whose measured values vary."""
    scale, learnt, span = BoxCox.of(observed), priors.learnt(), span_of(record)

    def designed() -> tuple[dict[str, Term], Design]:
        terms = terms_of(covariates_of(record, span, observed.day), learnt)
        return terms, Design(list(terms.values()))

    # A site's constituents are mostly sampled on the same days, and then have the same terms.
    key = (record.days[0], record.m3s.tobytes(), span.start, span.stop, observed.day.tobytes())
    terms, design = record.reused((*key, learnt.responses.tobytes()), designed)
    expected = np.array([learnt.variances[name] for name in terms])
    arguments = (list(terms.values()), expected, observed, scale)
    posterior = Posterior(**record.fitted("recommended", lambda: vars(inference.infer(*arguments))))
    return ConcentrationModel(design, observed, scale, posterior)
