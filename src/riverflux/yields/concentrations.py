"""Concentrations by site and season, and each part's share of a sum."""

import pandas as pd

from riverflux.core.record import is_censored
from riverflux.core.settings import Seasons, Sums
from riverflux.core.tables import Schema
from riverflux.inputs.tables import TEMPERATURE
from riverflux.yields.means import molar_masses

WHOLE_YEAR = "annual"
SUMMARY = Schema(
    "site constituent season n_samples n_censored first_sample:date last_sample:date mean_mg_l "
    "sd_mg_l median_mg_l mean_umol_l sd_umol_l part_of:text share_pct origin:text"
)


def season_of(dates: pd.Series, seasons: Seasons) -> pd.Series:
    """Return each date's season, as a category in the order of the config."""
    names = {month: name for name, months in seasons.items() for month in months}
    return dates.dt.month.map(names).astype(pd.CategoricalDtype(list(seasons)))


def sample_days(samples: pd.DataFrame) -> pd.DataFrame:
    """Average the samples of each site, constituent and day, so that a storm counts once."""
    marked = samples.assign(censored=is_censored(samples["low_mg_l"], samples["high_mg_l"]))
    days = marked.groupby(["site", "constituent", "date"], observed=True)
    table = days.agg(mg_l=("mg_l", "mean"), censored=("censored", "max")).reset_index()
    return table.astype({"site": "str", "constituent": "str", "date": "datetime64[s]"})


def summarise(
    samples: pd.DataFrame, constituents: pd.DataFrame | None, seasons: Seasons, sums: Sums
) -> pd.DataFrame:
    """Return the statistics of the sample days, for the whole year and for each season."""
    days = sample_days(samples[samples["constituent"] != TEMPERATURE])
    days["share_pct"] = _shares(days, sums)
    days["season"] = season_of(days["date"], seasons)
    parts = [_statistics(days.assign(season=WHOLE_YEAR))]
    if len(seasons) > 1:
        parts.append(_statistics(days))
    table = pd.concat(parts).sort_values(["site", "constituent"], kind="stable")
    umol_per_mg = 1000 / table["constituent"].map(molar_masses(constituents)).astype(float)
    table = table.assign(
        mean_umol_l=table["mean_mg_l"] * umol_per_mg,
        sd_umol_l=table["sd_mg_l"] * umol_per_mg,
        part_of=[totals(sums).get(name, "") for name in table["constituent"]],
        origin="samples",
    )
    return SUMMARY.conform(table)


def totals(sums: Sums) -> dict[str, str]:
    """Return the sum that each part belongs to: the first, if it is in several."""
    return {part: total for total, parts in reversed(list(sums.items())) for part in parts}


def _shares(days: pd.DataFrame, sums: Sums) -> pd.Series:
    """Return each part's percentage of its sum on the same day."""
    keys = ["site", "constituent", "date"]
    parts = days[days["constituent"].isin(totals(sums))]
    wanted = parts[keys].assign(constituent=parts["constituent"].map(totals(sums)).astype("str"))
    total = wanted.merge(days, "left", keys)["mg_l"].set_axis(parts.index)
    return 100 * parts["mg_l"] / total.where(total > 0)


def _statistics(days: pd.DataFrame) -> pd.DataFrame:
    table = days.groupby(["site", "constituent", "season"], observed=True).agg(
        n_samples=("mg_l", "size"),
        n_censored=("censored", "sum"),
        first_sample=("date", "min"),
        last_sample=("date", "max"),
        mean_mg_l=("mg_l", "mean"),
        sd_mg_l=("mg_l", "std"),
        median_mg_l=("mg_l", "median"),
        share_pct=("share_pct", "mean"),
    )
    return table.reset_index().astype({"season": "str"})


def annual(concentrations: pd.DataFrame, constituent: str) -> pd.DataFrame:
    """Return one constituent's whole-year rows, by site."""
    whole_year = concentrations[concentrations["season"] == WHOLE_YEAR]
    return whole_year[whole_year["constituent"] == constituent].set_index("site")
