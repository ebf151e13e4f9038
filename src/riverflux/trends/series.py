"""What every method of flow normalisation is asked, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats, Ints
from riverflux.core.record import Record
from riverflux.estimators import normalisation
from riverflux.estimators.intervals import LEVELS
from riverflux.estimators.normalisation import Grid, Normaliser, Pools

MONTH_D = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# A pool shorter than this lacks some calendar dates.
MIN_POOL_D = 365


@dataclass(frozen=True)
class Question:
    """The `trends` settings that shape a flow-normalised series."""

    months: tuple[int, ...] = ()
    pools: Pools = normalisation.ALL_FLOWS
    wall: np.datetime64 | None = None  # the last day of the earlier samples
    replicates: int = 100
    block_days: int = 200

    @classmethod
    def of(cls, trends: Mapping[str, Any]) -> Self:
        flow_break, wall = (
            np.datetime64(trends[key], "D") if trends.get(key) else None
            for key in ("flow_break", "wall")
        )
        dates = tuple(np.datetime64(day, "D") for day in sorted(trends.get("flow_dates", ())))
        pools = Pools(trends["flow_window_years"], flow_break, dates)
        months = tuple(trends["months"])
        return cls(months, pools, wall, trends["replicates"], trends["block_days"])

    def check(self, record: Record) -> None:
        """Refuse a wall or a break that does not divide the record."""
        first, last = record.days[record.samples.day[[0, -1]]]
        if self.wall is not None and not first <= self.wall < last:
            words = f"the wall after {self.wall} is outside the samples, {first} to {last}"
            raise CannotEstimate("wall_outside", f"{words}. Move `trends.wall`")
        flowing, day = record.days[self.pools.days(record)], self.pools.flow_break
        if self.pools.dates and len(flowing) < MIN_POOL_D:
            words = f"`trends.flow_dates` holds {len(flowing)} days of flow, and a year is needed"
            raise CannotEstimate("short_flow_pool", words)
        if day is not None and min((flowing <= day).sum(), (flowing > day).sum()) < MIN_POOL_D:
            words = f"the break after {day} needs a year of flow on each side"
            raise CannotEstimate("short_flow_pool", f"{words}. Move `trends.flow_break`")

    def normalisers(self, record: Record, grid: Grid) -> tuple[Normaliser, Normaliser]:
        """Return the normaliser that was asked for, and the one with all years' flows."""
        whole = Pools(dates=self.pools.dates)
        stationary = normalisation.normaliser(record, grid, whole, self.months)
        if not len(stationary.years):
            raise CannotEstimate("short_record", "the sampled years hold no whole season")
        if self.pools == whole:
            return stationary, stationary
        return normalisation.normaliser(record, grid, self.pools, self.months), stationary

    @property
    def usual_length_d(self) -> float:
        """The days in the months, with a quarter of a leap day."""
        return float(MONTH_D[np.subtract(self.months or range(1, 13), 1)].sum())


@dataclass(frozen=True)
class Series:
    """A record's flow-normalised years. Arrays hold the load in kg, then the mean mg/L."""

    normaliser: Normaliser
    estimate: Floats  # (2, years)
    stationary: Floats  # the same, had every day met all years' flows
    draws: Floats  # (draws, 2, years): what the true values may be
    replicates: int  # the independent fits or daily records behind the draws
    flags: list[Flag]
    year_flags: Mapping[int, list[Flag]]
    period: tuple[int, int] | None = None  # to compare by default, if not the first and last year

    @property
    def years(self) -> Ints:
        return self.normaliser.years


def interval(values: Floats) -> Floats:
    """Return the 90% interval along the first axis, or NaN if there are too few values for it."""
    if (len(values) + 1) * LEVELS[0] < 1:
        return np.full((2, *values.shape[1:]), np.nan)
    return np.quantile(values, LEVELS, axis=0, method="weibull")
