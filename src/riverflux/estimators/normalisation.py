"""Flow normalisation: each day meets the flows of its calendar date in other years, all alike.

It works on any surface of concentration over time and flow. The moving window and the break are
those of Choquette et al. (2019).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riverflux.core import years
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Days, Floats, Ints, ratio
from riverflux.core.record import Record
from riverflux.estimators import screening

DATES = 12 * 31
FLOW_MARGIN_LN = 0.05


@dataclass(frozen=True)
class Pools:
    """Which years' flows a day meets. By default, those of the whole record."""

    window_years: int = 0  # on either side; the window slides inward at the record's ends
    flow_break: np.datetime64 | None = None  # the last day of the earlier flows
    dates: tuple[np.datetime64, ...] = ()  # the first and the last day whose flow may be used

    def days(self, record: Record) -> Bools:
        """Return the days whose flows stand for the river's regime."""
        first, last = self.dates or record.days[[0, -1]]
        return (record.m3s >= 0) & (record.days >= first) & (record.days <= last)


ALL_FLOWS = Pools()


@dataclass(frozen=True)
class Grid:
    """The nodes of a surface. A wall ends one run of times and starts the next."""

    sides: tuple[Bools, ...]  # the record's days on each side of the wall
    runs: tuple[Floats, ...]  # the evenly spaced decimal years of each side
    ln_m3s: Floats

    @classmethod
    def over(
        cls, record: Record, steps_per_year: int, ln_m3s: Floats, wall: np.datetime64 | None = None
    ) -> "Grid":
        """Return a grid that covers the sampled years."""
        sides = tuple(_sides(record, screening.sampled_years(record), wall))
        runs = (steps_around(years.decimal_year(record.days[s]), steps_per_year) for s in sides)
        return cls(sides, tuple(runs), ln_m3s)

    @cached_property
    def time(self) -> Floats:
        return np.concatenate(self.runs)

    def rows(self, record: Record) -> tuple[Ints, Floats]:
        """Return the time before each day of the record, and the share of the way to the next."""
        row, later, first = np.zeros(len(record.days), np.int64), np.zeros(len(record.days)), 0
        for side, run in zip(self.sides, self.runs, strict=True):
            row[side], later[side] = cells(run, years.decimal_year(record.days[side]))
            row[side] += first
            first += len(run)
        return row, later


@dataclass(frozen=True)
class Normaliser:
    """The linear map from a surface to annual values, which serves any number of draws."""

    years: Ints
    length_d: Ints  # of each year's months
    rows: Ints  # (years, rows): the grid's times that each year needs
    weights: Floats  # (2, years, rows, flows): for the load and for the concentration

    def apply(self, mg_l: Floats) -> Floats:
        """Return each year's load in kg and mean mg/L, (..., 2, years), of (..., times, flows)."""
        return np.einsum("kyrf,...yrf->...ky", self.weights, mg_l[..., self.rows, :])

    @property
    def kg_per_mg_l(self) -> Floats:
        """Each year's normalised water, as the load that it carries at 1 mg/L."""
        return self.weights[0].sum(axis=(1, 2))


def normaliser(
    record: Record, grid: Grid, pools: Pools = ALL_FLOWS, months: tuple[int, ...] = ()
) -> Normaliser:
    """Return the map for these months of each sampled year. A year that lacks a pool is NaN."""
    days, year = season_days(record, months)
    named, year = np.unique(year, return_inverse=True)
    row, later = grid.rows(record)
    row, later = row[days], later[days]
    first_row = row[np.searchsorted(year, np.arange(len(named)))]
    row -= first_row[year]
    shape = len(named), int(row.max(initial=0)) + 2

    def spread(amount: Floats, pooled: Bools) -> tuple[Floats, Floats]:
        """Return each node's part in a year's sum of `amount`, and the days that have a pool."""
        sums = _pool_sums(record, grid.ln_m3s, amount, pooled, pools)[days].T
        levels = sums[:-1] / np.maximum(sums[-1], 1)
        nodes = [split(year * shape[1] + row, later, level, shape) for level in levels]
        return np.stack(nodes, axis=-1), np.bincount(year, sums[-1] > 0).astype(float)

    # A dry day carries no load and has no concentration.
    pooled, length_d = pools.days(record), np.bincount(year)
    to_kg, known_d = spread(record.m3s * KG_PER_DAY_PER_G_PER_S, pooled)
    to_kg[known_d < length_d] = np.nan
    to_mg_l, wet_d = spread(np.ones(len(record.days)), pooled & (record.m3s > 0))
    rows = np.minimum(first_row[:, None] + np.arange(shape[1]), len(grid.time) - 1)
    weights = np.stack([to_kg, ratio(to_mg_l, wet_d[:, None, None])])
    return Normaliser(named, length_d, rows, weights)


def season_days(record: Record, months: tuple[int, ...] = ()) -> tuple[Ints, Ints]:
    """Return the days of these months in the sampled years, and the year that each belongs to.

    A season that runs over the turn of the year stays whole, in the year in which it ends.
    """
    days = np.flatnonzero(screening.sampled_years(record))
    year, month = record.year[days], years.month_of(record.days[days])
    if not 0 < len(months) < 12:
        return days, year
    early = carried_over(months, int(month[0]))
    named = year + np.isin(month, early)
    whole = np.isin(month, months) & (named >= year[0] + bool(early)) & (named <= year[-1])
    return days[whole], named[whole]


def carried_over(months: tuple[int, ...], year_start_month: int) -> list[int]:
    """Return the months of a season that lie before the start of the year in which it ends."""
    early: list[int] = []
    if year_start_month in months and len(months) < 12:
        while (month := (year_start_month - len(early) - 2) % 12 + 1) in months:
            early.append(month)
    return early


def _pool_sums(
    record: Record, ln_m3s: Floats, amount: Floats, pooled: Bools, pools: Pools
) -> Floats:
    """Return the amount in each day's pool at every flow level, then the pool's size."""
    date = _calendar_date(record.days)
    year = record.days.astype("datetime64[Y]").astype(np.int64)
    year -= year[0]
    shape = (year[-1] + 2) * DATES, len(ln_m3s) + 1
    slot = ((year + 1) * DATES + date) * shape[1]
    sums = np.zeros((len(date), shape[1]))
    for side in _sides(record, np.ones(len(date), bool), pools.flow_break):
        own = np.flatnonzero(side & pooled)
        if not len(own):
            continue
        wet = own[record.m3s[own] > 0]
        column, higher = cells(ln_m3s, np.log(record.m3s[wet]))
        table = split(slot[wet] + column, higher, amount[wet], shape)
        table[:, -1] = np.bincount(slot[own] // shape[1], minlength=shape[0])
        before = table.reshape(-1, DATES, shape[1]).cumsum(axis=0)

        on = date[side]
        first = year[own[0]] + (on < date[own[0]])
        stop = np.maximum(year[own[-1]] + (on <= date[own[-1]]), first)
        if half := pools.window_years:
            first = np.maximum(first, np.minimum(year[side] - half, stop - 2 * half - 1))
            stop = np.minimum(stop, first + 2 * half + 1)
        sums[side] = before[stop, on] - before[first, on]
    return sums


def _sides(record: Record, days: Bools, last: np.datetime64 | None) -> Iterator[Bools]:
    """Yield those of the days up to a date and those after it, unless there are none."""
    earlier = record.days <= (record.days[-1] if last is None else last)
    yield from (side for side in (days & earlier, days & ~earlier) if side.any())


def _calendar_date(days: Days) -> Ints:
    """Return a number for each month and day. 29 February counts as the 28th."""
    day = (days - days.astype("datetime64[M]")).astype(np.int64)
    month = years.month_of(days) - 1
    return month * 31 + np.where(month == 1, np.minimum(day, 27), day)


def flow_levels(m3s: Floats, count: int) -> Floats:
    """Return evenly spaced levels of ln Q that reach a little beyond these positive flows."""
    low, high = np.log(m3s.min()), np.log(m3s.max())
    return np.linspace(low - FLOW_MARGIN_LN, high + FLOW_MARGIN_LN, count)


def steps_around(time: Floats, steps_per_year: int) -> Floats:
    """Return the whole steps of a year that span these times."""
    first, last = np.floor(time[[0, -1]] * steps_per_year)
    return np.arange(first, last + 2) / steps_per_year


def cells(nodes: Floats, values: Floats) -> tuple[Ints, Floats]:
    """Return the evenly spaced node below each value, and the share of the way to the next."""
    position = (values - nodes[0]) * ((len(nodes) - 1) / (nodes[-1] - nodes[0]))
    below = np.minimum(position.astype(np.int64), len(nodes) - 2)
    return below, position - below


def split(below: Ints, upper: Floats, amount: Floats, shape: tuple[int, int]) -> Floats:
    """Share each amount between two neighbouring nodes, as interpolation would, and sum."""
    size, above = shape[0] * shape[1], amount * upper
    sums = np.bincount(below, amount - above, size) + np.bincount(below + 1, above, size)
    return sums.reshape(shape).astype(float)
