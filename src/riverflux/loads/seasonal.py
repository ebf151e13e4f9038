"""Loads by season."""

from collections.abc import Mapping, Sequence

import pandas as pd

from riverflux.core.tables import Schema

SEASONAL = Schema("site constituent year season:category method load_kg")


def seasonal_loads(monthly: pd.DataFrame, seasons: Mapping[str, Sequence[int]]) -> pd.DataFrame:
    """Add up each year's months by season, so that a year's seasons add up to its load."""
    season_of = {month: name for name, months in seasons.items() for month in months}
    season = pd.Categorical(monthly["month"].map(season_of), categories=list(seasons))
    keys = ["site", "constituent", "year", "season", "method"]
    groups = monthly.assign(season=season).groupby(keys, observed=True, as_index=False)
    return SEASONAL.conform(groups["load_kg"].sum())
