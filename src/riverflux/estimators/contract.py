"""What an estimator takes and gives.

A `ByYear` estimator sees one period's samples at a time. It works on many rows at once: the years
of a record, or the replicates of a simulation. A `ByRecord` estimator fits a whole record and
gives daily loads. A `Blend` is the mean of other estimators.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats
from riverflux.estimators import powers

MIN_SAMPLE_DAYS = 3

T = TypeVar("T")


@dataclass(frozen=True)
class SampleSets:
    """Sets of samples out of one pool. Row r of `chosen` counts how often set r holds each.

    Prefer the methods to `chosen`: a simulation has faster ways to work them out.
    """

    mg_l: Floats  # (pool,)
    m3s: Floats  # (pool,)
    chosen: Floats  # (rows, pool)

    def total(self, values: Floats) -> Floats:
        """Return the sum of the pool's `values` over each set."""
        return self.chosen @ values

    def totals(self, *values: Floats) -> Floats:
        """Return the `total` of each argument, all in one pass: (arguments, rows)."""
        return np.ascontiguousarray(self.total(np.stack(values, axis=1, dtype=float)).T)

    def ln_power_total(self, power: Floats, weights: Floats) -> Floats:
        """Return ln Σ w Q^p over each set's samples with flow, each set with its own p."""
        wet = weights * (self.m3s > 0)
        return powers.ln_sums(powers.ln_positive(self.m3s), self.chosen * wet, power)

    @cached_property
    def count(self) -> Floats:
        return self.total(np.ones_like(self.mg_l))

    def memo(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute once what several methods need, such as a shared fit."""
        if key not in self._memos:
            self._memos[key] = compute()
        return self._memos[key]

    @cached_property
    def _memos(self) -> dict[Hashable, Any]:
        return {}


@dataclass(frozen=True)
class Period:
    """The flows that a load is summed over: the same for all rows, or one period a row."""

    m3s: Floats  # (steps,) or (rows, steps), padded with zeros
    step_d: Floats  # same shape: 1 for a day, less for a sub-daily reading, 0 for padding

    @cached_property
    def volume_m3s_d(self) -> Floats:
        return np.asarray((self.m3s * self.step_d).sum(axis=-1))

    @cached_property
    def length_d(self) -> Floats:
        return np.asarray(self.step_d.sum(axis=-1))

    @cached_property
    def ln_m3s(self) -> Floats:
        """0 on a step without flow."""
        return powers.ln_positive(self.m3s)

    @cached_property
    def wet_step_d(self) -> Floats:
        return self.step_d * (self.m3s > 0)

    def ln_power_sum(self, power: Floats) -> Floats:
        """Return ln Σ Q^p Δt over the steps with flow, each row with its own p."""
        add_up = powers.ln_shared_sums if self.m3s.ndim == 1 else powers.ln_sums
        return add_up(self.ln_m3s, self.wet_step_d, power)


@dataclass(frozen=True)
class Details:
    """What goes beside a load. The keys are rows for an `Estimate` and years for a `Fit`."""

    flags: Mapping[int, Sequence[Flag]] = field(default_factory=dict)
    # More columns of loads.csv, such as the 90% interval `lower_kg` and `upper_kg`.
    columns: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    # Diagnostics of a `Fit`, each written to models/<name>.csv.
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    # Plausible daily loads of a `Fit`, as (draws, days). They give any period its interval.
    draws_kg: Floats | None = None
    # (3, days): the concentration of a `Fit`, and the lower and upper bound of its 90% band.
    daily_mg_l: Floats | None = None


@dataclass(frozen=True)
class Estimate:
    """A load for each row. The callables cost nothing in a simulation, which never calls them."""

    load_kg: Floats  # NaN where the method fails; `details` then says why
    daily_kg: Callable[[], Floats] | None = None  # (rows, steps)
    details: Callable[[], Details] = Details


@dataclass(frozen=True)
class Fit:
    """A load for each day of a record: 0 on a dry day, NaN on a day without a flow value."""

    daily_kg: Floats
    details: Callable[[], Details] = Details


@dataclass(frozen=True, kw_only=True)
class Estimator:
    """A registry entry."""

    name: str
    description: str
    citation: str = ""
    aliases: tuple[str, ...] = ()
    settings: str | None = None  # the config key whose entries become keyword arguments
    models_censoring: bool = False
    columns: tuple[str, ...] = ()  # that it adds to loads.csv
    min_sample_days: int = MIN_SAMPLE_DAYS  # in a year, for that year to get a load
    replicates: int | None = None  # the default in simulations, where the method is slow


@dataclass(frozen=True, kw_only=True)
class ByYear(Estimator):
    """`function(sets, period, **settings)`."""

    function: Callable[..., Estimate]


@dataclass(frozen=True, kw_only=True)
class ByRecord(Estimator):
    """`function(record, **settings)`, which may raise `CannotEstimate`."""

    function: Callable[..., Fit]
    min_sample_days: int = 0


@dataclass(frozen=True, kw_only=True)
class Blend(Estimator):
    """The mean of its parts; it exists only where all of them do."""

    parts: tuple[str, ...]
