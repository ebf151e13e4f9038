"""The two kinds of random term that add up to a transformed concentration.

Each has a variance near 1, which the model scales. Each can state its covariance between sampled
days, draw paths over all days, and project weights from the sampled days onto all days. The last
two cost time in proportion to the days, because no matrix of days by days is ever formed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.quantities import Floats, Ints

# An autoregression moves in steps of this share of its memory.
STEPS_PER_MEMORY = 30


@dataclass(frozen=True)
class BasisTerm:
    """A function of the covariates: a sum of basis functions with standard normal weights."""

    basis: Floats  # (days, functions)

    def covariance(self, day: Ints) -> Floats:
        rows = self.basis[day]
        return rows @ rows.T


@dataclass(frozen=True)
class Autoregression:
    """A first-order autoregression along the steps of a clock, times a gain for each day."""

    step: Ints  # of each day, never falling
    rho: float  # the correlation of neighbouring steps
    gain: Floats

    def covariance(self, day: Ints) -> Floats:
        step, gain = self.step[day], self.gain[day]
        powers = self.rho ** np.arange(step[-1] - step[0] + 1)
        return powers[np.abs(step[:, None] - step)] * gain[:, None] * gain

    def draw(self, sd: Floats, rng: np.random.Generator) -> Floats:
        """Return a path (row) for each standard deviation."""
        # Innovations whose covariance is the steps' precision come out with the steps' covariance.
        innovations = rng.standard_normal((len(sd), len(self._pivots)))
        innovations *= sd[:, None]
        if self.rho:
            innovations *= np.sqrt(self._pivots)
            innovations[:, 1:] -= self.rho * innovations[:, :-1]
        return self._on_days(self._correlate(innovations), slice(None))

    def project(self, weights: Floats, day: Ints, days: slice) -> Floats:
        """Return `weights` (rows, samples) times the covariance of their `day` with `days`."""
        # An autoregression's covariance is the same in any window, so the rest is left out.
        first, last = min(day[0], days.start), max(day[-1] + 1, days.stop)
        window = Autoregression(
            self.step[first:last] - self.step[first], self.rho, self.gain[first:last]
        )
        innovations = np.zeros((len(weights), len(window._pivots)))
        steps, starts = np.unique(window.step[day - first], return_index=True)
        innovations[:, steps] = np.add.reduceat(weights * self.gain[day], starts, axis=1)
        return window._on_days(
            window._correlate(innovations), slice(days.start - first, days.stop - first)
        )

    @cached_property
    def _pivots(self) -> Floats:
        """D of the steps' tridiagonal precision L D Lᵀ, where L holds −rho below its diagonal."""
        return np.append(np.full(self.step[-1] + 1, 1 / (1 - self.rho**2)), 1.0)

    def _correlate(self, innovations: Floats) -> Floats:
        """Multiply each row by the steps' covariance, in place."""
        if not self.rho:
            return innovations
        below = np.full(len(self._pivots) - 1, -self.rho)
        return scipy.linalg.lapack.dpttrs(self._pivots, below, innovations.T, overwrite_b=True)[0].T

    def _on_days(self, values: Floats, days: slice) -> Floats:
        on_days = values.take(self.step[days], axis=1)
        on_days *= self.gain[days]
        return on_days


Term = BasisTerm | Autoregression


def linear(*columns: Floats, gain: Floats | float = 1.0) -> BasisTerm:
    """Return a sum of straight lines, times a gain for each day."""
    return BasisTerm(np.column_stack([column * gain for column in columns]) / np.sqrt(len(columns)))


def smooth(*columns: Floats, frequencies: int) -> BasisTerm:
    """Return a smooth surface that changes over a distance of about 1 along each column.

    The basis holds Fourier features of a squared-exponential kernel. Its frequencies follow an
    additive recurrence, which covers the spectrum more evenly than random numbers do.
    """
    primes = np.array([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37][: len(columns)])
    shares = (np.arange(1, frequencies + 1) * np.sqrt(primes)[:, None]) % 1
    phase = np.column_stack(columns) @ scipy.special.ndtri(shares)
    return BasisTerm(np.hstack([np.cos(phase), np.sin(phase)]) / np.sqrt(frequencies))


def ar1(clock_d: Floats, memory_d: float, gain: Floats) -> Autoregression:
    """Return a term whose correlation falls to 1/e over `memory_d` on the clock; 0 is noise."""
    step_d = max(1.0, memory_d / STEPS_PER_MEMORY)
    # The small shift keeps whole numbers clear of the edge of a step, whatever their rounding.
    step = np.floor((clock_d - clock_d[0]) / step_d + 1e-6).astype(np.int64)
    return Autoregression(step, np.exp(-step_d / memory_d) if memory_d else 0.0, gain)
