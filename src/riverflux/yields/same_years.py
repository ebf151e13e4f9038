"""Each site's mean concentration in the years of its yield."""

import pandas as pd

from riverflux.core.tables import Schema
from riverflux.core.years import year_of
from riverflux.estimators import registry
from riverflux.yields.concentrations import sample_days
from riverflux.yields.correlations import SAME_YEARS

MEANS = Schema(f"site constituent {SAME_YEARS}")


def concentrations(
    samples: pd.DataFrame, by_method: pd.DataFrame, years: pd.DataFrame, year_start_month: int
) -> pd.DataFrame:
    """Average the annual mean mg/L over the `years` of each constituent.

    Without samples, a year's mean is its `GM` yield over its runoff, which is how `GM` is defined.
    Without that either, there are no rows.
    """
    if len(samples):
        days = sample_days(samples)
        days["year"] = year_of(days["date"].to_numpy(), year_start_month)
        annual = days.groupby(["site", "constituent", "year"], as_index=False)[["mg_l"]].mean()
    elif global_mean := registry.as_written("GM", by_method):
        runoff_mm = by_method["runoff_mm"]
        annual = by_method.assign(mg_l=by_method[global_mean] / runoff_mm.where(runoff_mm > 0))
    else:
        return MEANS.conform()
    used = annual.astype({"site": "str", "constituent": "str"}).merge(years)
    means = used.groupby(["site", "constituent"])["mg_l"].mean().dropna()
    return MEANS.conform(means.rename(SAME_YEARS).reset_index())
