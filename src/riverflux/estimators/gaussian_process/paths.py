"""Paths of the sum of all terms, conditioned on the samples."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.quantities import SINGLE, Floats, Ints
from riverflux.estimators.gaussian_process import priors
from riverflux.estimators.gaussian_process.inference import JITTER
from riverflux.estimators.gaussian_process.terms import Autoregression, BasisTerm, Term

# A stretch of days is conditioned on its own samples and on a margin of its neighbours'.
STRETCH_SAMPLES = 400
MARGIN_SAMPLES = 100


class Design:
    """The terms by kind: all basis functions in one matrix, and the autoregressions."""

    def __init__(self, terms: Sequence[Term]) -> None:
        bases = {k: term.basis for k, term in enumerate(terms) if isinstance(term, BasisTerm)}
        self.days = next(iter(bases.values())).shape[1]
        self.basis = np.vstack([np.ones(self.days), *bases.values()])
        self.drifts = {k: term for k, term in enumerate(terms) if isinstance(term, Autoregression)}
        self._owner = np.repeat(list(bases), [len(basis) for basis in bases.values()])

    def within(self, days: slice) -> "Design":
        """Return the design of a run of days."""
        part = copy.copy(self)
        vars(part).pop("_single", None)
        part.days, part.basis = days.stop - days.start, self.basis[:, days]
        part.drifts = {
            k: replace(term, step=term.step[days] - term.step[days.start], gain=term.gain[days])
            for k, term in self.drifts.items()
        }
        return part

    def basis_as(self, kind: np.dtype) -> Floats:
        return self._single if kind == SINGLE else self.basis

    @cached_property
    def _single(self) -> Floats:
        return self.basis.astype(SINGLE)

    def weight_variances(self, variances: Floats) -> Floats:
        """Return the variance of each basis function's weight, from that of each term."""
        return np.insert(variances[..., self._owner], 0, priors.LEVEL_VARIANCE, axis=-1)


@dataclass(frozen=True)
class Stretch:
    """What each row of paths is made of on a run of days."""

    days: slice
    weights: Floats  # (rows, basis functions)
    states: dict[int, Floats]  # of each autoregression: (rows, its steps in these days)


@dataclass(frozen=True)
class Paths:
    design: Design
    stretches: list[Stretch]

    def daily(self) -> Floats:
        """Return (rows, days)."""
        parts = []
        for stretch in self.stretches:
            kind, days = stretch.weights.dtype, stretch.days
            total = stretch.weights @ self.design.basis_as(kind)[:, days]
            for k, term in self.design.drifts.items():
                states, step = stretch.states[k], term.step[days]
                if states.shape[1] < len(step):
                    states = states.take(step - step[0], axis=1)
                total += states * term.gain[days].astype(kind)
            parts.append(total)
        return np.hstack(parts) if len(parts) > 1 else parts[0]


@dataclass(frozen=True)
class Kriging:
    """The best linear prediction of all days from the sampled ones."""

    design: Design
    day: Ints
    variances: Floats  # of each term
    noise_variance: Floats  # of each sample

    def mean(self, values: Floats) -> Paths:
        """Return the path that each row of the samples' values predicts."""
        return Paths(self.design, list(self._predict(np.atleast_2d(values))))

    def errors(self, variances: Floats, rng: np.random.Generator) -> Paths:
        """Return an error of that prediction for each row of the terms' true `variances`.

        It is a path from the prior, less what its own sampled days would predict of it.
        """
        design, day = self.design, self.day
        sd = np.sqrt(design.weight_variances(variances))
        weights = sd * rng.standard_normal(sd.shape)
        sampled = weights @ self._sampled_basis
        sampled += np.sqrt(self.noise_variance) * rng.standard_normal(sampled.shape)
        states = {k: term.draw(np.sqrt(variances[:, k]), rng) for k, term in design.drifts.items()}
        for k, term in design.drifts.items():
            sampled += states[k][:, term.step[day]] * term.gain[day]
        stretches = []
        for known in self._predict(sampled, SINGLE):
            left = {
                k: np.subtract(
                    states[k][:, term.steps_of(known.days)], known.states[k], dtype=SINGLE
                )
                for k, term in design.drifts.items()
            }
            stretches.append(Stretch(known.days, (weights - known.weights).astype(SINGLE), left))
        return Paths(design, stretches)

    def _predict(self, values: Floats, kind: type = float) -> Iterator[Stretch]:
        for days, rows, lower in self._factors:
            day = self.day[rows]
            pull = scipy.linalg.cho_solve((lower, True), values[:, rows].T, check_finite=False).T
            weights = pull @ self._sampled_basis[:, rows].T
            states = {
                k: term.project(pull * self.variances[k], day, days, kind)
                for k, term in self.design.drifts.items()
            }
            yield Stretch(days, weights * self.design.weight_variances(self.variances), states)

    @cached_property
    def _sampled_basis(self) -> Floats:
        return self.design.basis[:, self.day]

    @cached_property
    def _factors(self) -> list[tuple[slice, slice, Floats]]:
        """Runs of days that cover the record, their samples, and those samples' Cholesky factor."""
        day = self.day
        count = max(1, -(-(len(day) - 2 * MARGIN_SAMPLES) // STRETCH_SAMPLES))
        inner = np.linspace(MARGIN_SAMPLES, len(day) - MARGIN_SAMPLES, count + 1).astype(int)
        edges = [0, *day[inner[1:-1]], self.design.days]
        runs = [
            slice(inner[k] - MARGIN_SAMPLES, inner[k + 1] + MARGIN_SAMPLES) for k in range(count)
        ]
        return [
            (slice(edges[k], edges[k + 1]), rows, self._factor(rows)) for k, rows in enumerate(runs)
        ]

    def _factor(self, rows: slice) -> Floats:
        day = self.day[rows]
        basis = self._sampled_basis[:, rows].T * np.sqrt(
            self.design.weight_variances(self.variances)
        )
        total = basis @ basis.T + np.diag(self.noise_variance[rows] + JITTER)
        for k, term in self.design.drifts.items():
            total += self.variances[k] * term.covariance(day)
        return scipy.linalg.cholesky(total, lower=True, overwrite_a=True, check_finite=False)
