"""The two kinds of random term that add up to a transformed concentration.

Each has a variance near 1, which the model scales. Their cost grows in proportion to the days,
because no matrix of days by days is ever formed.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import scipy

from riverflux.core.quantities import SINGLE, Floats, Ints

# An autoregression moves in steps of this share of its memory.
STEPS_PER_MEMORY = 20
FAR = 2**40  # a step that no other is correlated with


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

    def project(self, weights: Floats, day: Ints, days: slice, kind: Any = float) -> Floats:
        """Return `weights` (rows, samples) times the covariance of their `day` with the states.

        Only the states of `days` are given, in the precision `kind`.
        """
        steps = np.arange(self.step[days.start], self.step[days.stop - 1] + 1)
        sampled, starts = np.unique(self.step[day], return_index=True)
        pull = weights * self.gain[day]
        pull = np.add.reduceat(pull, starts, axis=1) if len(sampled) < len(day) else pull
        # The sampled states' precision is L D Lᵀ, with minus their correlations below L's diagonal.
        near = self._correlation(np.diff(sampled))
        if near.any():
            pivots = np.append(1 / (1 - near**2), 1.0)
            pull = scipy.linalg.lapack.dpttrs(pivots, -near, pull.T, overwrite_b=True)[0].T
        # Any other state follows from the sampled ones on either side, with zero beyond the ends.
        ends = np.zeros((len(pull), len(sampled) + 2), kind)
        ends[:, 1:-1] = pull
        counts = np.diff(steps.searchsorted(sampled), prepend=0, append=len(steps))
        before = self._correlation(steps - np.r_[-FAR, sampled].repeat(counts))
        after = self._correlation(np.r_[sampled, FAR].repeat(counts) - steps)
        open_share = 1 - (before * after) ** 2
        states = ends[:, :-1].repeat(counts, axis=1)
        states *= (before * (1 - after**2) / open_share).astype(kind)
        if self.rho:
            later = ends[:, 1:].repeat(counts, axis=1)
            later *= (after * (1 - before**2) / open_share).astype(kind)
            states += later
        return states

    def unknown_share(self, day: Ints) -> Floats:
        """Return the share of each day's variance that the nearest sampled day leaves open."""
        sampled = self.step[day]
        after = sampled.searchsorted(self.step)
        nearest = sampled.take([after - 1, after], mode="clip")
        return 1 - self._correlation(np.abs(self.step - nearest).min(axis=0)) ** 2

    def _correlation(self, steps_apart: Ints) -> Floats:
        return self._powers.take(steps_apart, mode="clip")

    @cached_property
    def _powers(self) -> Floats:
        # Far steps get exactly 0, because numbers near underflow are very slow to work with.
        powers = np.append(self.rho ** np.arange(25 * STEPS_PER_MEMORY), 0)
        return np.where(powers > 1e-12, powers, 0)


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
