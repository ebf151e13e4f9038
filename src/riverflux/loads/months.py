"""Loads by month and by season. A year's months add up to its load, and so do its seasons."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from riverflux.core.quantities import Floats, Ints
from riverflux.core.tables import Schema
from riverflux.estimators.intervals import interval, totals
from riverflux.loads.methods import Outcome
from riverflux.loads.water import Water

MONTHLY = Schema("site constituent year month:int method load_kg lower_kg upper_kg")
SEASONAL = Schema("site constituent year season:category method load_kg lower_kg upper_kg")


def months_and_seasons(
    water: Water, outcome: Outcome, seasons: Mapping[str, Sequence[int]]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the columns of both tables, for the years that have a load."""
    assert outcome.daily_kg is not None
    has_load = ~np.isnan(outcome.load_kg)
    year, calendar = water.year[has_load], water.month[water.in_year]
    starts = np.flatnonzero(np.diff(calendar, prepend=0))
    month = calendar[starts[:12]]

    # As (years, 12), with the draws on an axis before those.
    load_kg = totals(outcome.daily_kg[water.in_year], starts).reshape(-1, 12)[has_load]
    draws_kg = None
    if outcome.draws_kg is not None:
        draws_kg = totals(outcome.draws_kg[:, water.span], starts).reshape(-1, len(has_load), 12)
        # A dry year has a load of 0 also where the model does not reach.
        draws_kg = np.where(water.dry[:, None], 0, draws_kg)[:, has_load]

    in_season = np.array([np.isin(month, months) for months in seasons.values()], float).T
    return (
        _columns(year, "month", month, load_kg, draws_kg, np.eye(12)),
        _columns(year, "season", np.array(list(seasons)), load_kg, draws_kg, in_season),
    )


def _columns(
    year: Ints, kind: str, labels: Any, load_kg: Floats, draws_kg: Floats | None, holds: Floats
) -> dict[str, Any]:
    """`holds` is (12, periods), with 1 where a period holds the month."""
    columns = {
        "year": year.repeat(len(labels)),
        kind: np.tile(labels, len(year)),
        "load_kg": (load_kg @ holds).ravel(),
    }
    if draws_kg is not None:
        summed_kg = (draws_kg @ holds).reshape(len(draws_kg), -1)
        columns["lower_kg"], columns["upper_kg"] = interval(summed_kg, columns["load_kg"])
    return columns
