"""A Gaussian process fitted to a record, and the daily concentrations that it finds plausible."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.core.record import Record
from riverflux.estimators.gaussian_process import inference, priors
from riverflux.estimators.gaussian_process.covariates import covariates_of
from riverflux.estimators.gaussian_process.inference import Posterior
from riverflux.estimators.gaussian_process.observed import Observed, span_of
from riverflux.estimators.gaussian_process.scale import BoxCox
from riverflux.estimators.gaussian_process.structure import terms_of
from riverflux.estimators.gaussian_process.terms import Autoregression, BasisTerm, Term

PARAMETER_SETS = 20
# A stretch of days is conditioned on its own samples and on a margin of its neighbours'.
STRETCH_SAMPLES = 400
MARGIN_SAMPLES = 100
# A sample that is off by this many standard deviations and by this factor counts as a mistake,
# unless more than a few samples come near its value or go beyond it.
MISTAKE_Z = 6.0
MISTAKE_FACTOR = 5.0
ALIKE_FACTOR, MAX_ALIKE = 2.5, 3
# Errors are scaled by the RMS leave-one-out residual to this power, which discounts its noise.
ERROR_SCALE_POWER = 0.7
# Simulated days stay within these multiples of the lowest and the highest sample.
FLOOR, CEILING = 0.01, 20.0


@dataclass(frozen=True)
class ConcentrationModel:
    terms: dict[str, Term]
    observed: Observed
    scale: BoxCox
    posterior: Posterior
    days: int

    @cached_property
    def loo_mg_l(self) -> Floats:
        """Each sample's median, as the other samples predict it."""
        return self.scale.back(self.posterior.loo_mean, self.posterior.mode[-1])

    @cached_property
    def outliers(self) -> Bools:
        """True for each measured sample that is more likely a mistake than a rare day."""
        mg_l, z = self.observed.mg_l, self.posterior.loo_residual_z
        off = np.abs(np.log(mg_l / self.loo_mg_l)) > np.log(MISTAKE_FACTOR)
        # What happens again and again, such as road salt, is the river's own.
        ranked = np.sort(mg_l)
        higher = len(mg_l) - ranked.searchsorted(mg_l / ALIKE_FACTOR)
        alike = np.where(z > 0, higher, ranked.searchsorted(mg_l * ALIKE_FACTOR))
        return off & (np.abs(z) > MISTAKE_Z) & (alike <= MAX_ALIKE) & ~self.observed.censored

    @cached_property
    def error_scale(self) -> float:
        """The factor by which the model understates its errors where the water is.

        The likelihood weighs all samples alike, and tails are seldom normal. A load hangs on the
        wet days, so the errors are held to how well the wet samples predict each other.
        """
        seen = self.observed
        z = np.where(seen.censored | self.outliers, 1, self.posterior.loo_residual_z)
        mean_square = np.average(np.minimum(z**2, 5**2), weights=seen.m3s)
        # Three prior samples with a residual of 1 steady the figure in a short record.
        count = seen.m3s.sum() ** 2 / (seen.m3s @ seen.m3s)
        return float(((count * mean_square + 3) / (count + 3)) ** (ERROR_SCALE_POWER / 2))

    def simulate(self, mg_l: Floats, rng: np.random.Generator) -> None:
        """Fill each row of `mg_l` with a record of daily concentrations."""
        pairs = (len(mg_l) + 1) // 2
        parameters = self.posterior.draw(min(PARAMETER_SETS, pairs), rng)
        which = np.arange(pairs) % len(parameters)
        mean, error = self.paths(parameters, which, rng)
        error *= self.error_scale
        for row in range(len(mg_l)):
            index = which[row // 2]
            z = mean[index] + (-1) ** row * error[row // 2]
            mg_l[row] = self.scale.back(z, parameters[index, -1])
        seen = self.observed
        credible = np.where(self.outliers, self.loo_mg_l, seen.mg_l)
        np.clip(mg_l, FLOOR * seen.mg_l.min(), CEILING * credible.max(), out=mg_l)
        measured = ~seen.censored & ~self.outliers
        mg_l[:, seen.day[measured]] = seen.mg_l[measured]
        below = seen.day[seen.censored]
        mg_l[:, below] = np.minimum(mg_l[:, below], seen.mg_l[seen.censored])

    def paths(
        self, parameters: Floats, which: Ints, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Return the mean path of each parameter set, and a path of error for each of `which`.

        An error is a path from the prior, less what its own sampled days would predict of it.
        """
        terms, seen, posterior = list(self.terms.values()), self.observed, self.posterior
        variances = np.exp(parameters[:, :-1])
        sets = len(parameters)
        row_set = np.append(np.arange(sets), which)
        bases = [(k, term) for k, term in enumerate(terms) if isinstance(term, BasisTerm)]
        autoregressions = [
            (k, term) for k, term in enumerate(terms) if isinstance(term, Autoregression)
        ]
        basis = np.hstack([np.ones((self.days, 1)), *(term.basis for _, term in bases)])
        owner = np.concatenate([np.full(term.basis.shape[1], k) for k, term in bases])
        basis_variance = np.insert(variances[:, owner], 0, priors.LEVEL_VARIANCE, axis=1)[row_set]

        paths = np.zeros((len(row_set), self.days))
        sd = np.sqrt(basis_variance[sets:])
        paths[sets:] = (sd * rng.standard_normal(sd.shape)) @ basis.T
        for k, term in autoregressions:
            paths[sets:] += term.draw(np.sqrt(variances[which, k]), rng)
        noise = rng.standard_normal((len(which), len(seen.day))) * np.sqrt(
            posterior.pseudo_variance
        )
        values = [self.scale.forward(seen.mg_l, logit) for logit in parameters[:, -1]]
        targets = np.vstack([values + posterior.pseudo_shift, noise - paths[sets:, seen.day]])

        for days, rows in self._stretches():
            day = seen.day[rows]
            stack = inference.covariances(terms, day)
            weights = np.empty((len(row_set), len(day)))
            for index in range(sets):
                lower = inference.factor(stack, variances[index], posterior.pseudo_variance[rows])
                own = row_set == index
                weights[own] = scipy.linalg.cho_solve(
                    (lower, True), targets[own, rows].T, check_finite=False
                ).T
            paths[:, days] += (weights @ basis[day] * basis_variance) @ basis[days].T
            for k, term in autoregressions:
                paths[:, days] += term.project(weights * variances[row_set, k, None], day, days)
        return paths[:sets], paths[sets:]

    def _stretches(self) -> Iterator[tuple[slice, slice]]:
        """Yield runs of days that cover the record, each with the samples that inform it."""
        day = self.observed.day
        count = max(1, -(-(len(day) - 2 * MARGIN_SAMPLES) // STRETCH_SAMPLES))
        inner = np.linspace(MARGIN_SAMPLES, len(day) - MARGIN_SAMPLES, count + 1).astype(int)
        edges = [0, *day[inner[1:-1]], self.days]
        for k in range(count):
            rows = slice(inner[k] - MARGIN_SAMPLES, inner[k + 1] + MARGIN_SAMPLES)
            yield slice(edges[k], edges[k + 1]), rows


def fit(record: Record, observed: Observed) -> ConcentrationModel:
    """Fit the model to a record whose measured values vary."""
    span = span_of(record)
    scale = BoxCox.of(observed)
    terms = terms_of(covariates_of(record, span, observed.day))
    expected = np.array([priors.VARIANCES[name] for name in terms])
    arguments = (list(terms.values()), expected, observed, scale)
    posterior = Posterior(**record.fitted("recommended", lambda: vars(inference.infer(*arguments))))
    return ConcentrationModel(terms, observed, scale, posterior, span.stop - span.start)
