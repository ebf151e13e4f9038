"""Runoff by year and season, and the power law between a day's yield and its runoff."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from riverflux.core import years
from riverflux.core.errors import CannotEstimate, InputError
from riverflux.core.flags import Flag
from riverflux.core.quantities import MM_KM2_PER_M3S_DAY
from riverflux.core.settings import Seasons
from riverflux.core.tables import Schema
from riverflux.yields import least_squares
from riverflux.yields.concentrations import WHOLE_YEAR, sample_days, season_of
from riverflux.yields.models import choices

RUNOFF = Schema("site year season runoff_mm n_days:int n_missing:int")
POWER_LAWS = Schema("site constituent coefficient exponent r2 n:int n_left_out:int flags")
# A cumulative yield is cut into windows while it departs by this share of its total.
MAX_WINDOWS, MIN_DEPARTURE = 5, 0.04


def chosen_sites(columns: Sequence[Sequence[str]], sites: pd.DataFrame) -> list[str]:
    """Return the sites of the setting `analysis.runoff_sites`, each once."""
    known = list(sites["site"])
    if unknown := [site for site in chain(*columns) if site not in known]:
        site = unknown[0]
        lacking = f"analysis.runoff_sites names {site!r}, which the sites table lacks."
        raise InputError(f"{lacking} {choices(site, known)}")
    return list(dict.fromkeys(chain(*columns)))


def daily(flow: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """Return `site, date, runoff_mm`. A negative flow counts as missing."""
    site = flow["site"].astype("str")
    area_km2 = site.map(sites.set_index("site")["area_km2"])
    runoff_mm = flow["discharge_m3s"] * MM_KM2_PER_M3S_DAY / area_km2
    date = flow["date"].astype("datetime64[s]")
    return pd.DataFrame({"site": site, "date": date, "runoff_mm": runoff_mm.where(runoff_mm >= 0)})


def by_season(days: pd.DataFrame, seasons: Seasons, year_start_month: int) -> pd.DataFrame:
    """Add up the days of whole years. A period that lacks a day has no runoff."""
    spans = days.groupby("site")["date"].agg(["min", "max"])
    calendar = pd.concat(
        pd.DataFrame({"site": site, "date": years.days_of(first, last, year_start_month)})
        for site, (first, last) in zip(
            spans.index, years.year_of(spans.to_numpy(), year_start_month), strict=True
        )
    )
    days = calendar.merge(days, "left", ["site", "date"])
    days = days.assign(
        year=years.year_of(days["date"].to_numpy(), year_start_month),
        season=season_of(days["date"], seasons),
        missing=days["runoff_mm"].isna(),
    )
    totals = {"n_days": ("missing", "size"), "n_missing": ("missing", "sum")}
    periods = days.groupby(["site", "year", "season"], observed=True)
    seasonal = periods.agg(runoff_mm=("runoff_mm", "sum"), **totals)
    annual = seasonal.groupby(["site", "year"]).sum().assign(season=WHOLE_YEAR).reset_index()
    parts = [annual]
    if len(seasons) > 1:
        parts.append(seasonal.reset_index().astype({"season": "str"}))
    table = pd.concat(parts).sort_values(["site", "year"], kind="stable")
    table["runoff_mm"] = table["runoff_mm"].where(table["n_missing"] == 0)
    return RUNOFF.conform(table)


def sampled(samples: pd.DataFrame, days: pd.DataFrame) -> pd.DataFrame:
    """Return the sample days with their runoff and yield. 1 mg/L × 1 mm is 1 kg/km²."""
    table = sample_days(samples).merge(days, "left", ["site", "date"])
    return table.assign(yield_kg_km2=table["mg_l"] * table["runoff_mm"])


def power_laws(sampled_days: pd.DataFrame) -> pd.DataFrame:
    """Fit yield (kg/km²/day) = coefficient × runoff (mm/day) ^ exponent, on logarithms."""
    return POWER_LAWS.conform(_laws(sampled_days))


def cumulative(days: pd.DataFrame, law: pd.Series) -> pd.DataFrame:
    """Add up the daily yields that a power law gives for one site. Days without flow stay empty."""
    runoff_mm = days["runoff_mm"]
    flowing = law["coefficient"] * runoff_mm.where(runoff_mm > 0) ** law["exponent"]
    daily_kg_km2 = flowing.mask(runoff_mm == 0, 0)
    return days.assign(yield_kg_km2=daily_kg_km2, cumulative_kg_km2=daily_kg_km2.cumsum())


def window_means(daily_kg_km2: pd.Series) -> pd.Series:
    """Give each day the mean of its window: a stretch in which the sum grows at a steady rate.

    Lee et al. (2014) chose theirs by eye. Here the sum is cut where it lies farthest from the
    straight lines between the cuts so far.
    """
    known = daily_kg_km2.dropna()
    total = np.r_[0, known.cumsum()]
    day, cuts = np.arange(len(total)), [0, len(known)]
    while len(cuts) <= MAX_WINDOWS:
        departure = np.abs(total - np.interp(day, cuts, total[cuts]))
        if departure.max() <= MIN_DEPARTURE * total[-1]:
            break
        cuts = sorted([*cuts, int(departure.argmax())])
    means = np.repeat(np.diff(total[cuts]) / np.diff(cuts), np.diff(cuts))
    return pd.Series(means, known.index).reindex(daily_kg_km2.index)


def _laws(sampled_days: pd.DataFrame) -> Iterator[dict[str, object]]:
    for (site, constituent), own in sampled_days.groupby(["site", "constituent"]):
        used = own[own["yield_kg_km2"] > 0]
        row = {"site": site, "constituent": constituent, "n": len(used)}
        row |= {"n_left_out": len(own) - len(used)}
        x = np.column_stack([np.ones(len(used)), np.log10(used["runoff_mm"])])
        try:
            fit = least_squares.fit(x, np.log10(used["yield_kg_km2"].to_numpy()))
        except CannotEstimate:
            yield row | {"flags": [Flag("not_fitted", "too few sample days, or all at one flow")]}
            continue
        intercept, exponent = fit.coefficients
        yield row | {"coefficient": 10**intercept, "exponent": exponent, "r2": fit.r2}
