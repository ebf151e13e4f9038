"""The two kinds of random term that add up to a transformed concentration.

Each has a variance near 1, which the model scales. Their cost grows in proportion to the days,
because no matrix of days by days is ever formed.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from riverflux.core.quantities import SINGLE, Floats, Ints

# An autoregression moves in steps of this share of its memory.
STEPS_PER_MEMORY = 20


@dataclass(frozen=True)
class BasisTerm:
    """A function of the covariates: a sum of basis functions with standard normal weights."""

    basis: Floats  # (functions, days)

    def covariance(self, day: Ints) -> Floats:
        sampled = self.basis[:, day]
        return sampled.T @ sampled


@dataclass(frozen=True)
class Autoregression:
    """A state that follows a first-order autoregression in steps, times a gain for each day."""

    step: Ints  # of each day, never falling
    rho: float  # the correlation of neighbouring steps
    gain: Floats
    memory_d: float

    def covariance(self, day: Ints) -> Floats:
        step, gain = self.step[day], self.gain[day]
        return self._correlation(np.abs(step[:, None] - step)) * gain[:, None] * gain

    def steps_of(self, days: slice) -> slice:
        return slice(self.step[days.start], self.step[days.stop - 1] + 1)

    def draw(self, sd: Floats, rng: np.random.Generator) -> Floats:
        """Return a row of states for each standard deviation, in single precision."""
        quantiles = _normal_quantiles()
        shape = len(sd), self.step[-1] + 1
        shocks = quantiles.take(rng.integers(len(quantiles), size=shape, dtype=np.uint16))
        fresh = np.sqrt(1 - self.rho**2)
        shocks[:, 0] /= fresh
        shocks *= (fresh * sd[:, None]).astype(SINGLE)
        if not self.rho:
            return shocks
        return scipy.signal.lfilter(np.ones(1, SINGLE), np.array([1, -self.rho], SINGLE), shocks)

    def project(self, weights: Floats, day: Ints, days: slice) -> Floats:
        """Return `weights` (rows, samples) times the covariance of their `day` with the states.

        Only the states of `days` are given.
        """
        steps, sampled = self.steps_of(days), self.step[day]
        # An autoregression's covariance is the same in any window, so the rest is left out.
        first, last = min(sampled[0], steps.start), max(sampled[-1] + 1, steps.stop)
        states = np.zeros((len(weights), last - first + 1))
        distinct, starts = np.unique(sampled - first, return_index=True)
        states[:, distinct] = np.add.reduceat(weights * self.gain[day], starts, axis=1)
        if self.rho:
            # The states' precision is L D Lᵀ, where L holds −rho below its diagonal.
            pivots = np.append(np.full(last - first, 1 / (1 - self.rho**2)), 1.0)
            below = np.full(last - first, -self.rho)
            states = scipy.linalg.lapack.dpttrs(pivots, below, states.T, overwrite_b=True)[0].T
        return states[:, steps.start - first : steps.stop - first]

    def unknown_share(self, day: Ints) -> Floats:
        """Return the share of each day's variance that the nearest sampled day leaves open."""
        sampled = self.step[day]
        after = sampled.searchsorted(self.step)
        nearest = sampled.take([after - 1, after], mode="clip")
        return 1 - self._correlation(np.abs(self.step - nearest).min(axis=0)) ** 2

    def _correlation(self, steps_apart: Ints) -> Floats:
        # Far steps get exactly 0, because numbers near underflow are very slow to work with.
        powers = np.append(self.rho ** np.arange(25 * STEPS_PER_MEMORY), 0)
        return np.where(powers > 1e-12, powers, 0).take(steps_apart, mode="clip")


Term = BasisTerm | Autoregression


@cache
def _normal_quantiles() -> Floats:
    """Picking from these is several times faster than drawing normal values."""
    return scipy.special.ndtri((np.arange(2**16) + 0.5) / 2**16).astype(SINGLE)


def linear(*columns: Floats, gain: Floats | float = 1.0) -> BasisTerm:
    """Return a sum of straight lines, times a gain for each day."""
    return BasisTerm(np.array(columns) * gain / np.sqrt(len(columns)))


def smooth(*columns: Floats, frequencies: int) -> BasisTerm:
    """Return a smooth surface that changes over a distance of about 1 along each column.

    The basis holds Fourier features of a squared-exponential kernel. Its frequencies follow an
    additive recurrence, which covers the spectrum more evenly than random numbers do.
    """
    primes = np.array([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37][: len(columns)])
    shares = (np.arange(1, frequencies + 1)[:, None] * np.sqrt(primes)) % 1
    # One tangent of the half angle gives both waves, several times faster than cos and sin.
    cos, sin = waves = np.empty((2, frequencies, len(columns[0])))
    np.tan(np.matmul(scipy.special.ndtri(shares) / 2, columns, out=sin), out=sin)
    height = 1 / np.sqrt(frequencies)
    np.divide(2 * height, np.add(np.square(sin, out=cos), 1, out=cos), out=cos)
    sin *= cos
    cos -= height
    return BasisTerm(waves.reshape(2 * frequencies, -1))


def ar1(time_d: Floats, memory_d: float, gain: Floats) -> Autoregression:
    """Return a term whose correlation falls to 1/e in `memory_d`; 0 is noise."""
    step_d = max(1, int(memory_d / STEPS_PER_MEMORY))
    step = (time_d - time_d[0]).astype(np.int64) // step_d
    return Autoregression(step, np.exp(-step_d / memory_d) if memory_d else 0.0, gain, memory_d)
