"""Loads and runoff, a batch of sites at a time."""

import pandas as pd

from riverflux.core.names import file_name
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.figures.choice import sites_to_draw
from riverflux.loads import annual, daily
from riverflux.yields import means, runoff


def estimate_loads(
    batch: Tables, basin: Basin, unsampled_years: bool = False
) -> dict[str, pd.DataFrame]:
    """Estimate annual, seasonal, monthly and daily loads, and keep the fitted models."""
    return annual.estimate_loads(batch, basin, unsampled_years)


def summarise_runoff(batch: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Add up the runoff by year and season, and fit daily yield to daily runoff."""
    days = runoff.daily(batch["daily_flow"], batch["sampled_sites"])
    sampled = runoff.sampled(means.only(batch["site_samples"], basin["constituents"]), days)
    return {
        "runoff": runoff.by_season(days, basin["seasons"], basin["year_start_month"]),
        "power_laws": runoff.power_laws(sampled),
    }


def daily_tables(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Return the daily flow and loads of each site of `site_figures`."""
    chosen = sites_to_draw(tables["sites"]["site"], basin["site_figures"])
    flow = tables["daily_flow"]
    found = daily.site_tables(flow[flow["site"].isin(chosen)], tables["daily_loads"])
    return {f"daily/{file_name(site)}": table for site, table in found}
