"""Evaluate the model for many draws of its coefficients, in bounded memory."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools, Floats
from riverflux.sources.fit import START_SD_LN, Fit
from riverflux.sources.model import Model

# From a model and its coefficients to an array with a column for each case.
Quantity = Callable[[Model, Floats], Floats]
Interval = tuple[Floats, Floats, Floats]  # the estimate, and its 5% and 95% bounds

_MAX_CELLS = 20_000_000


def draw_count(reaches: int) -> int:
    return 1000 if reaches <= 2000 else 200 if reaches <= 200_000 else 100


@dataclass(frozen=True)
class Ensemble:
    fit: Fit
    draws: Floats  # terms × draws
    rng: np.random.Generator

    @property
    def model(self) -> Model:
        return self.fit.sites.model

    def best(self, quantity: Quantity) -> Floats:
        return quantity(self.model, self.fit.estimate[:, None])[:, 0]

    def each(self, quantity: Quantity) -> Floats:
        """Return a quantity for every draw, in single precision."""
        count, step = self.draws.shape[1], max(_MAX_CELLS // len(self.model.network), 1)
        result = np.empty(0, np.float32)
        for start in range(0, count, step):
            part = quantity(self._single, self.draws[:, start : start + step].astype(np.float32))
            if not start:
                result = np.empty((len(part), count), np.float32)
            result[:, start : start + step] = part
        return result  # type: ignore[return-value]

    def interval(self, quantity: Quantity) -> Interval:
        return with_interval(self.best(quantity), self.each(quantity))

    @cached_property
    def model_errors(self) -> Floats:
        """Factors by which a reach's true load differs from the simulated one, one for each draw.

        One typical residual joins the fit's own, so that a lucky fit of few sites claims less.
        """
        count, df = self.draws.shape[1], self.fit.residual_df + 1
        squares = self.fit.weights @ self.fit.simulated_residuals**2 + START_SD_LN**2
        errors_ln = np.sqrt(squares / df) * special.stdtrit(df, (np.arange(count) + 0.5) / count)
        return self.rng.permutation(np.exp(errors_ln.clip(-10, 10))).astype(np.float32)

    def own_errors(self, shape: tuple[int, ...]) -> Floats:
        """Return such factors that differ from reach to reach."""
        return self.model_errors[self.rng.integers(len(self.model_errors), size=shape, dtype="i2")]

    @cached_property
    def _single(self) -> Model:
        return self.model.single_precision()


def with_interval(estimate: Floats, draws: Floats) -> Interval:
    """Return the estimate and the 90% interval of each row, widened if need be to hold it."""
    count, bounds = draws.shape[1], np.empty((len(draws), 2))
    position = np.array([0.05, 0.95]) * (count + 1) - 1
    below, weight = position.astype(int), position % 1
    for start in range(0, len(draws), 10_000):
        ordered = np.sort(draws[start : start + 10_000], axis=1)
        between = ordered[:, below] * (1 - weight) + ordered[:, below + 1] * weight
        bounds[start : start + 10_000] = between
    return estimate, np.minimum(bounds[:, 0], estimate), np.maximum(bounds[:, 1], estimate)


def percent(part: Floats, whole: Floats) -> Floats:
    """Return 100 × part / whole, which is unknown where the whole is 0."""
    result = np.divide(part, whole, out=np.full_like(part, np.nan), where=whole > 0)
    result *= 100
    return result


def flags_where(*cases: tuple[Bools, Flag]) -> NDArray[np.object_]:
    """Return a column of flags, each in the rows that its mask tells."""
    pattern = sum(applies.astype(int) << bit for bit, (applies, _) in enumerate(cases))
    cells = np.empty(2 ** len(cases), object)
    for number in range(len(cells)):
        cells[number] = tuple(flag for bit, (_, flag) in enumerate(cases) if number >> bit & 1)
    return cells[pattern]
