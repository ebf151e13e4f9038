"""Random subsets of many sizes for the price of one: the heads of a shuffled pool."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.quantities import Floats, Ints
from riverflux.estimators import powers
from riverflux.estimators.contract import SampleSets

# Twelve terms of exp's series are exact to rounding while its argument stays within 0.3.
TERMS, REACH = 12, 0.3


def shuffles(pool: int, replicates: int, rng: np.random.Generator) -> Ints:
    """Return a permutation a row. Sorting random keys that end in the index beats `permuted`."""
    index_bits = np.uint64(2 ** pool.bit_length() - 1)
    keys = rng.bit_generator.random_raw((replicates, pool))
    keys &= ~index_bits
    keys |= np.arange(pool, dtype=np.uint64)
    keys.sort(axis=1)
    keys &= index_bits
    return keys.view(np.int64)


class NestedDraws(SampleSets):
    """Row s × replicates + r holds the first `sizes[s]` samples of `order[r]`.

    A size's totals are those of the size before plus the samples in between, so all sizes
    together cost one pass over each permutation.
    """

    order: Ints  # (replicates, pool)
    sizes: Ints  # rising

    def __init__(self, mg_l: Floats, m3s: Floats, order: Ints, sizes: Ints) -> None:
        vars(self).update(mg_l=mg_l, m3s=m3s, order=order, sizes=sizes)

    def sets(self) -> Iterator[Ints]:
        """Yield each row's samples, in order of time."""
        for size in self.sizes:
            yield from np.sort(self.order[:, :size], axis=1)

    @cached_property
    def chosen(self) -> Floats:
        place = self.order.argsort(axis=1)
        return (place < self.sizes[:, None, None]).reshape(-1, len(self.m3s)).astype(float)

    @cached_property
    def count(self) -> Floats:
        return self.sizes.repeat(len(self.order)).astype(float)

    def total(self, values: Floats) -> Floats:
        totals = self._additions @ values
        by_size = totals.reshape(len(self.sizes), -1)
        for size in range(1, len(by_size)):
            by_size[size] += by_size[size - 1]
        return by_size.reshape(totals.shape)

    def ln_power_total(self, power: Floats, weights: Floats) -> Floats:
        """Expand about a typical power, which turns the sum into totals of fixed values.

        Powers far from it come from small sets, and those are cheap to add up term by term.
        """
        weights, ln_m3s = weights * (self.m3s > 0), powers.ln_positive(self.m3s)
        counted, largest = ln_m3s[weights > 0], power[-len(self.order) :]
        if not len(counted):
            return np.full(len(power), -np.inf)
        centre, half_width = (counted.max() + counted.min()) / 2, np.ptp(counted) / 2
        offset = np.where(weights > 0, ln_m3s - centre, 0)
        limit = 100 / max(half_width, 1)
        middle = np.sort(largest)[len(largest) // 2]
        typical = 1.0 if np.isnan(middle) else float(min(max(middle, -limit), limit))

        at_typical = weights * np.exp(typical * offset)
        moments = self.total(powers.series_terms(offset, TERMS) * at_typical[:, None]).T
        rest = power - typical
        far = np.abs(rest) * half_width > REACH
        rest[far] = 0
        total = moments[-1].copy()
        for moment in moments[-2::-1]:
            total *= rest
            total += moment
        with np.errstate(divide="ignore"):
            result = np.log(total) + power * centre

        for index, rows in enumerate(far.reshape(len(self.sizes), -1)):
            if rows.any():
                held = self.order[rows, : self.sizes[index]]
                at = np.flatnonzero(rows) + index * len(rows)
                result[at] = powers.ln_sums(ln_m3s[held], weights[held], power[at])
        return result

    @cached_property
    def _additions(self) -> "scipy.sparse.csr_array":
        """The samples that each row adds to the size before it."""
        starts = np.r_[0, self.sizes[:-1]]
        blocks = [self.order[:, a:b] for a, b in zip(starts, self.sizes, strict=True)]
        columns = np.concatenate(blocks, axis=None, dtype=np.int32, casting="unsafe")
        ends = np.r_[0, (self.sizes - starts).repeat(len(self.order)).cumsum()].astype(np.int32)
        shape = (len(ends) - 1, len(self.m3s))
        return scipy.sparse.csr_array((np.ones(len(columns)), columns, ends), shape=shape)
