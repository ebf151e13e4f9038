"""Flow normalisation: each day meets every flow of its calendar date, all equally likely."""

from dataclasses import dataclass

import numpy as np

from riverflux.core import years
from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Days, Floats, Ints, ratio
from riverflux.estimators import screening
from riverflux.estimators.wrtds.model import FLOW_LEVELS, STEPS_PER_YEAR, Model, cells

DATES = 12 * 31
# The grid times that the days of one year can lie between.
ROWS = STEPS_PER_YEAR + 3


@dataclass(frozen=True)
class Normaliser:
    """The linear map from a surface to annual values. A bootstrap applies it again and again."""

    rows: Ints  # (years, ROWS): the grid times of each year
    weights: Floats  # (2, years, ROWS, flows): for the load and for the concentration

    def apply(self, mg_l: Floats) -> Floats:
        """Return each year's flow-normalised load in kg and concentration in mg/L."""
        return np.einsum("kyrf,yrf->ky", self.weights, mg_l[self.rows])


def normaliser(model: Model) -> Normaliser:
    return model.record.memo("wrtds normaliser", lambda: _build(model))


def normalised(model: Model) -> Floats:
    """Return the fit's annual loads and concentrations, with NaN where they are impossible."""
    mg_l, apply = model.period_mg_l, normaliser(model).apply
    values = apply(mg_l)
    mean_mg_l = ratio(values, apply(np.ones_like(mg_l)))
    return np.where(screening.possible(model.record, mean_mg_l), values, np.nan)


def doubts(model: Model) -> dict[int, Flag]:
    """Return why a year has no flow-normalised load, or one that rests on wild concentrations."""
    mg_l, apply = model.period_mg_l, normaliser(model).apply
    far = mg_l > screening.FAR * model.samples.high_mg_l.max()
    shares, found = apply(mg_l * far)[0] / apply(mg_l)[0], {}
    for year, share, load_kg in zip(
        model.years.tolist(), shares, normalised(model)[0], strict=True
    ):
        if np.isnan(share):
            words = f"some calendar dates of {year} have no discharge in any year of the record"
            found[year] = Flag("not_normalised", words)
        elif np.isnan(load_kg):
            words = f"WRTDS gives no possible concentration in {year} at other years' flows"
            found[year] = Flag("not_normalised", words)
        elif share >= screening.NOTABLE_SHARE:
            words = f"{share:.0%} of the flow-normalised load of {year} is {screening.TOO_HIGH}"
            found[year] = Flag("normalised_beyond_samples", words, share)
    return found


def _build(model: Model) -> Normaliser:
    record, period = model.record, model.period
    date, wet = _calendar_date(record.days), record.m3s > 0
    column, higher = cells(model.grid_ln_m3s, np.log(record.m3s[wet]))
    row, later = cells(model.period_time, model.time[period])
    year = record.year[period] - model.years[0]
    first_row = row[np.searchsorted(year, np.arange(len(model.years)))]
    slot = year * ROWS + row - first_row[year]

    def spread(amount: Floats, pooled: Bools) -> tuple[Floats, Floats]:
        """Return each node's part in a year's sum of `amount`, and the days that have a pool."""
        size = np.bincount(date[pooled], minlength=DATES).astype(float)
        pools = _split(date[wet] * FLOW_LEVELS + column, higher, amount, (DATES, FLOW_LEVELS))
        levels = (pools.T / np.maximum(size, 1)).take(date[period], axis=1)
        nodes = [_split(slot, later, level, (len(first_row), ROWS)) for level in levels]
        return np.stack(nodes, axis=-1), np.bincount(year, size[date[period]] > 0).astype(float)

    # A dry day carries no load and has no concentration.
    to_kg, known_d = spread(record.m3s[wet] * KG_PER_DAY_PER_G_PER_S, record.m3s >= 0)
    to_kg[known_d < np.maximum(np.bincount(year), 365)] = np.nan
    to_mg_l, wet_d = spread(np.ones(wet.sum()), wet)
    rows = np.minimum(first_row[:, None] + np.arange(ROWS), len(model.period_time) - 1)
    return Normaliser(rows, np.stack([to_kg, ratio(to_mg_l, wet_d[:, None, None])]))


def _calendar_date(days: Days) -> Ints:
    """Return a number for each month and day. 29 February counts as the 28th."""
    day = (days - days.astype("datetime64[M]")).astype(np.int64)
    month = years.month_of(days) - 1
    return month * 31 + np.where(month == 1, np.minimum(day, 27), day)


def _split(below: Ints, upper: Floats, amount: Floats, shape: tuple[int, int]) -> Floats:
    """Share each amount between two neighbouring nodes, as interpolation would, and sum."""
    size, above = shape[0] * shape[1], amount * upper
    sums = np.bincount(below, amount - above, size) + np.bincount(below + 1, above, size)
    return sums.reshape(shape).astype(float)
