"""Tables that only the page and the workbook hold."""

from functools import lru_cache

import pandas as pd

from riverflux.core.flags import Flag
from riverflux.loads import quality
from riverflux.report import flags
from riverflux.report.results import Results
from riverflux.yields.notes import year_ranges

SERIES = ["site", "constituent"]
_JUDGED = ["quality", "quality_reason", "flags"]
_BOUNDED = ["load_kg", "lower_kg", "upper_kg"]
COLUMNS = [
    "site", "name", "constituent", "method", "years", "n_years", "area_km2", "runoff_mm", *_BOUNDED,
    "yield_kg_km2", "lower_kg_km2", "upper_kg_km2", "lowest_method_kg", "highest_method_kg",
    "n_samples", "flags", "flow_weighted_mg_l", "quality", "quality_reason",
]  # fmt: skip


@lru_cache(maxsize=1)
def mean_loads(results: Results) -> pd.DataFrame:
    """Return each site's mean annual load and yield, over all of its years that have a load."""
    loaded = results.headline.dropna(subset="load_kg")
    groups = loaded.groupby(SERIES)
    means = groups[[*_BOUNDED, "runoff_mm"]].mean()
    means["n_years"] = groups.size()
    means["years"] = groups["year"].agg(year_ranges).astype("str")
    means["n_samples"] = groups["n_samples"].sum(min_count=1)
    # The mean of yearly bounds is no interval of the mean.
    means.loc[means["n_years"] > 1, ["lower_kg", "upper_kg"]] = float("nan")
    means[_JUDGED] = _judged(loaded)
    means.update(_period_means(results, groups["year"].agg(["min", "max", "size"])))

    every = pd.MultiIndex.from_product([results.sites["site"], results.constituents], names=SERIES)
    table = means.join(_range_of_methods(results.annual, loaded)).reindex(every)
    table["flags"] = _flags(results, every, means["flags"])
    table = table.reset_index().merge(results.sites.reindex(columns=["site", "name", "area_km2"]))
    for load, per_area in zip(_BOUNDED, ("yield", "lower", "upper"), strict=True):
        table[f"{per_area}_kg_km2"] = table[load] / table["area_km2"]
    # 1 kg/km² in 1 mm of runoff is 1 mg/L.
    wet_mm = table["runoff_mm"].where(table["runoff_mm"] > 0)
    table["flow_weighted_mg_l"] = table["yield_kg_km2"] / wet_mm
    table = table.assign(method=results.method, n_years=table["n_years"].fillna(0).astype(int))
    return table[COLUMNS].fillna({"years": ""})


def _period_means(results: Results, spans: pd.DataFrame) -> pd.DataFrame:
    """Return the estimator's own mean and interval, where it has one for just these years."""
    if not results.has("period_means"):
        return pd.DataFrame()
    periods = results.tables["period_means"]
    spans = spans.set_axis(["first_year", "last_year", "n_years"], axis=1).reset_index()
    matching = periods[periods["method"] == results.method].merge(spans)
    return matching.drop_duplicates(SERIES).set_index(SERIES).filter([*_BOUNDED, *_JUDGED])


def _judged(loaded: pd.DataFrame) -> pd.DataFrame:
    """Return the grade and flags of means that have no interval: those of their years."""
    year, load_kg, grades, reasons, flagged = (
        loaded[name].to_numpy() for name in ("year", "load_kg", *_JUDGED)
    )
    found = {}
    for series, rows in loaded.groupby(SERIES).indices.items():
        grade = reason = None
        if pd.notna(grades[rows]).all():  # published yields have none
            middle = rows[quality.middle_year(grades[rows], load_kg[rows])]
            grade, reason = grades[middle], reasons[middle]
            if reason and len(rows) > 1:
                reason = f"in {year[middle]}, {reason}"
        carried = quality.flags_of_mean(year[rows], load_kg[rows], flagged[rows])
        found[series] = (grade, reason, tuple(carried))
    index = pd.MultiIndex.from_tuples(found, names=SERIES)
    return pd.DataFrame(list(found.values()), index, _JUDGED, dtype=object)


def _range_of_methods(annual: pd.DataFrame, loaded: pd.DataFrame) -> pd.DataFrame:
    """Return the lowest and highest mean among the methods that have all the same years."""
    years = loaded[[*SERIES, "year"]].assign(
        needed=loaded.groupby(SERIES)["year"].transform("size")
    )
    rows = annual[[*SERIES, "year", "method", "load_kg"]].dropna().merge(years)
    means = rows.groupby([*SERIES, "method"]).agg(
        kg=("load_kg", "mean"), found=("year", "size"), needed=("needed", "first")
    )
    whole = means.loc[means["found"] == means["needed"], "kg"].groupby(SERIES)
    ends = whole.agg(lowest_method_kg="min", highest_method_kg="max")
    return ends[whole.size() > 1]


def _flags(results: Results, every: pd.MultiIndex, carried: pd.Series) -> pd.Series:
    """Return what each mean carries or, where there is no mean, why the years have no load."""
    headline = results.headline
    lacking = headline[headline.groupby(SERIES)["load_kg"].transform("count") == 0]
    found = flags.by_series(lacking, SERIES).to_dict() | carried.to_dict()
    if not results.has_time_series and results.has("yields"):
        # Published yields come without flags, so the comparison's doubts are the only ones.
        found = results.tables["yields"].set_index(SERIES)["flags"].to_dict()
    recorded = set(results.annual[SERIES].drop_duplicates().itertuples(index=False, name=None))
    absent = (Flag("no_data", "the site has no record of this constituent"),)
    cells = [found.get(series, ()) if series in recorded else absent for series in every]
    return pd.Series(cells, every, dtype=object)


def mean_seasons(results: Results, site: str | None = None) -> pd.DataFrame:
    """Return each site's mean load in each season, and that season's share of the year's."""
    seasonal = results.tables["loads_seasonal"]
    own = seasonal[seasonal["method"] == results.method]
    if site is not None:
        own = own[own["site"] == site]
    table = own.groupby([*SERIES, "season"], observed=True, as_index=False)["load_kg"].mean()
    year_kg = table.groupby(SERIES)["load_kg"].transform("sum")
    return table.assign(share_pct=100 * table["load_kg"] / year_kg.where(year_kg > 0))


def typical_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """Return the median over sites of each design's, size's and method's errors.

    Only the sizes that all of a design's sites reach are kept, or a change of sites along a line
    would pass for an effect of the size.
    """
    design = ["constituent", "design"]
    n_sites = errors.groupby(design)["site"].transform("nunique")
    shared = errors[errors.groupby([*design, "size"])["site"].transform("nunique") == n_sites]
    groups = shared.groupby([*design, "method", "size"], sort=False)
    medians = groups[["rmse_pct", "e10_pct", "e50_pct", "e90_pct"]].median()
    return medians.assign(n_sites=groups["rmse_pct"].count()).reset_index()
