"""What an estimator takes and gives.

A `ByYear` estimator sees one period's samples at a time. It works on many rows at once: the years
of a record, or the replicates of a simulation. A `ByRecord` estimator fits a whole record and
gives daily loads. A `Blend` is the mean of other estimators.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from riverflux.quantities import Floats

MIN_SAMPLE_DAYS = 3


@dataclass(frozen=True)
class Draws:
    """Sets of samples out of one pool. Row r of `chosen` counts how often set r holds each."""

    mg_l: Floats  # (pool,)
    m3s: Floats  # (pool,)
    chosen: Floats  # (rows, pool)

    def total(self, values: Floats) -> Floats:
        """Return the sum of the pool's `values` over each set."""
        return self.chosen @ values

    @property
    def count(self) -> Floats:
        return self.total(np.ones_like(self.mg_l))


@dataclass(frozen=True)
class Period:
    """The flows that a load is summed over: the same for all rows, or one period a row."""

    m3s: Floats  # (steps,) or (rows, steps), padded with zeros
    step_d: Floats  # same shape: 1 for a day, less for a sub-daily reading, 0 for padding

    @property
    def volume_m3s_d(self) -> Floats:
        return np.asarray((self.m3s * self.step_d).sum(axis=-1))

    @property
    def length_d(self) -> Floats:
        return np.asarray(self.step_d.sum(axis=-1))


@dataclass(frozen=True)
class Details:
    """What goes beside a load. The keys are rows for an `Estimate` and years for a `Fit`."""

    flags: Mapping[int, Sequence[str]] = field(default_factory=dict)
    # More columns of loads.csv, such as the 90% interval `lower_kg` and `upper_kg`.
    columns: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    # Diagnostics of a `Fit`, each written to models/<name>.csv.
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)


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
    replicates: int | None = None  # the default in simulations, where the method is slow


@dataclass(frozen=True, kw_only=True)
class ByYear(Estimator):
    """`function(draws, period, **settings)`."""

    function: Callable[..., Estimate]


@dataclass(frozen=True, kw_only=True)
class ByRecord(Estimator):
    """`function(record, **settings)`, which may raise `CannotEstimate`."""

    function: Callable[..., Fit]
    min_sample_days: int = 0  # in a year, for that year to get a load


@dataclass(frozen=True, kw_only=True)
class Blend(Estimator):
    """The mean of its parts; it exists only where all of them do."""

    parts: tuple[str, ...]
