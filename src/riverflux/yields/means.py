"""Annual yields side by side, and the one yield of each site that the comparisons use."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.flags import Flag
from riverflux.core.quantities import Z_90
from riverflux.core.tables import Schema
from riverflux.estimators import registry
from riverflux.yields import notes, shared_years
from riverflux.yields.notes import Note, year_ranges

FOUR = ["LI", "GM", "FW", "RC"]
SITE_YEAR = ["site", "constituent", "year"]
DOUBTFUL_CV_PCT = 50
NO_RECORD = "has no record of this constituent"
YIELDS = Schema(
    "site constituent method years:text area_km2 runoff_mm yield_kg_km2 yield_mol_km2 load_kg "
    "kg_per_person error_ln error_source:text error_correlation load_flags:text flags"
)
YEARS = Schema("constituent year")


def only(table: pd.DataFrame, constituents: Sequence[str] | None) -> pd.DataFrame:
    """Return the rows of these constituents, or all rows if none is named."""
    return table[table["constituent"].isin(constituents)] if constituents else table


def site_yields(
    annual: pd.DataFrame,
    sites: pd.DataFrame,
    constituents: pd.DataFrame | None = None,
    *,
    method: str | None = None,
    years: Sequence[int] | None = None,
    max_donor_pct: float = 50,
) -> dict[str, pd.DataFrame]:
    """Average each site's yield and runoff over years that the sites share.

    `annual` is a table of loads or of published yields. A site that lacks one of the years
    keeps its row, empty, with the reason in `flags`.
    Returns `yields`, `yields_by_method`, `yield_years` and `yield_notes`.
    """
    wide = by_method(annual)
    method = _choose_method(wide, method)
    chosen = _annual_rows(annual, wide, method, max_donor_pct)
    _refuse_unknown_years(chosen, years)
    found: list[Note] = []
    means, years_used = [], []
    for constituent, rows in chosen.groupby("constituent", sort=False):
        used = sorted(years or shared_years.most_shared(rows[rows["why_not"] == ""]))
        years_used += [(constituent, year) for year in used]
        means.append(_means(rows, used).assign(constituent=constituent, method=method))
        found += _notes(rows, means[-1], used, str(constituent), method)
        found += [
            Note(step="yields", constituent=constituent, site=site, code="left_out", note=NO_RECORD)
            for site in sites["site"][~sites["site"].isin(rows["site"])]
        ]
    if not means:
        found.append(Note(step="yields", code="no_yields", note="no site has an annual yield"))
    table = _scaled(pd.concat(means), sites, constituents) if means else YIELDS.conform()
    return {
        "yields": table,
        "yields_by_method": wide,
        "yield_years": YEARS.conform(pd.DataFrame(years_used, columns=YEARS.columns)),
        "yield_notes": notes.table(found),
    }


def by_method(annual: pd.DataFrame) -> pd.DataFrame:
    """Return a column of yields for each method, with the mean, sd and CV of the classic four."""
    methods = list(annual["method"].unique())
    wide = annual.pivot(index=SITE_YEAR, columns="method", values="yield_kg_km2")[methods]
    wide = wide.astype(float)
    four = _four(wide)
    mean = four.mean(axis=1, skipna=False)
    if "mean4" in wide or mean.notna().any():
        wide["mean4"] = wide["mean4"].fillna(mean) if "mean4" in wide else mean
    wide["sd_kg_km2"] = four.std(axis=1, skipna=False)
    if "cv_pct" in annual:
        # A run that asked for mean4 alone has the spread, but not the four yields.
        spread = annual.groupby(SITE_YEAR)["cv_pct"].max() / 100 * wide.get("mean4", np.nan)
        wide["sd_kg_km2"] = wide["sd_kg_km2"].fillna(spread)
    centre = mean.fillna(wide.get("mean4", np.nan))
    wide["cv_pct"] = 100 * wide["sd_kg_km2"] / centre.where(centre > 0)
    wide.insert(0, "runoff_mm", annual.groupby(SITE_YEAR)["runoff_mm"].mean())
    return wide.rename_axis(columns=None).reset_index()


def _four(wide: pd.DataFrame) -> pd.DataFrame:
    """Return the yields by the classic four methods, by whatever names they were asked for."""
    columns = [registry.as_written(name, wide) or name for name in FOUR]
    return wide.reindex(columns=columns).set_axis(FOUR, axis=1)


def _choose_method(wide: pd.DataFrame, asked: str | None) -> str:
    methods = [
        name for name in wide if name not in (*SITE_YEAR, "runoff_mm", "sd_kg_km2", "cv_pct")
    ]
    if asked is None:
        for name in ("mean4", "recommended"):
            if preferred := registry.as_written(name, methods):
                return preferred
        return max(methods, key=lambda name: wide[name].count(), default="")
    written = registry.as_written(asked, methods)
    if methods and not written:
        raise InputError(
            f"analysis.method is {asked!r}, but the yields are by {', '.join(methods)}. "
            "Choose one of those, or add it to `methods`."
        )
    return written or asked


def _annual_rows(
    annual: pd.DataFrame, wide: pd.DataFrame, method: str, max_donor_pct: float
) -> pd.DataFrame:
    """Return each site-year's yield by the method, its error, and why it cannot be used."""
    extras = ["lower_kg", "upper_kg", "donor_pct", "flags"]
    own = annual[annual["method"] == method].reindex(columns=SITE_YEAR + extras)
    rows = wide[[*SITE_YEAR, "runoff_mm", "cv_pct"]].join(_four(wide))
    rows = rows.assign(yield_kg_km2=wide.get(method, np.nan)).merge(own, "left", SITE_YEAR)
    interval = np.log(rows["upper_kg"] / rows["lower_kg"].where(rows["lower_kg"] > 0)) / (2 * Z_90)
    rows["from_interval"] = interval.notna()
    rows["error_ln"] = interval.fillna(np.sqrt(np.log1p((rows["cv_pct"] / 100) ** 2)))
    rows["why_not"] = ""
    borrowed = rows["donor_pct"] > max_donor_pct
    rows.loc[borrowed, "why_not"] = [
        f"{share:.0f}% of the water is filled from donors" for share in rows["donor_pct"][borrowed]
    ]
    rows["borrowed"] = borrowed & rows["yield_kg_km2"].notna()
    lacking = rows["yield_kg_km2"].isna()
    rows["flags"] = [flags if isinstance(flags, tuple) else () for flags in rows["flags"]]
    rows.loc[lacking, "why_not"] = [
        f"no {method} yield: {flags[0].code}" if flags else f"no {method} yield"
        for flags in rows["flags"][lacking]
    ]
    return rows


def _refuse_unknown_years(rows: pd.DataFrame, years: Sequence[int] | None) -> None:
    unknown = set(years or ()) - set(rows["year"])
    if unknown and len(rows):
        raise InputError(
            f"analysis.years lists {year_ranges(unknown)}, but the record covers "
            f"{year_ranges(rows['year'])}. Choose among those years, or remove the setting."
        )


def _means(rows: pd.DataFrame, years: list[int]) -> pd.DataFrame:
    usable = rows[rows["year"].isin(years) & (rows["why_not"] == "")]
    usable = usable[usable.groupby("site")["year"].transform("size") == len(years)]
    # A method's bias at a site tends to repeat, so errors are not averaged away over years.
    weight = usable["yield_kg_km2"].where(usable["error_ln"].notna())
    weighted = usable.assign(weight=weight, error=weight * usable["error_ln"]).groupby("site")
    means = weighted[["runoff_mm", "yield_kg_km2", "weight", "error", *FOUR]].mean()
    means["error_ln"] = means["error"] / means["weight"].where(means["weight"] > 0)
    source = weighted["from_interval"].any().map({True: "interval", False: "four methods"})
    means["error_source"] = source.where(means["error_ln"].notna(), "")
    means["error_correlation"] = _error_correlation(means[FOUR])
    means["years"] = year_ranges(years)
    cv_pct = 100 * means[FOUR].std(axis=1, skipna=False) / means[FOUR].mean(axis=1)
    doubts = {
        site: Flag("methods_disagree", f"the four methods have a CV of {value:.0f}%")
        for site, value in cv_pct[cv_pct > DOUBTFUL_CV_PCT].items()
    }
    reasons = {
        site: Flag("left_out", _why_left_out(own, years))
        for site, own in rows[~rows["site"].isin(means.index)].groupby("site")
    }
    means["load_flags"] = _flag_codes(usable)
    means = means.reindex(rows["site"].unique()).rename_axis("site").reset_index()
    flags = doubts | reasons
    return means.assign(flags=[[flags[site]] if site in flags else [] for site in means["site"]])


def _flag_codes(rows: pd.DataFrame) -> pd.Series:
    """Return the codes of the flags that each site's loads carry."""
    flags = rows.set_index("site")["flags"].explode().dropna().groupby("site")
    return flags.agg(lambda own: " ".join(sorted({flag.code for flag in own})))


def _error_correlation(four: pd.DataFrame) -> float:
    """Return how alike two sites' errors are: the mean correlation of their methods' departures."""
    logs = np.log(four[(four > 0).all(axis=1)].to_numpy(float))
    logs = logs[np.ptp(logs, axis=1) > 1e-9]
    count = len(logs)
    if count < 2:
        return 0.0
    departures = logs - logs.mean(axis=1, keepdims=True)
    total = (departures / np.linalg.norm(departures, axis=1, keepdims=True)).sum(axis=0)
    return float(np.clip((total @ total - count) / (count * (count - 1)), 0, 1))


def _why_left_out(own: pd.DataFrame, years: list[int]) -> str:
    if not years:
        return "no year has a usable yield"
    reasons = own.set_index("year")["why_not"].reindex(years, fill_value="outside its record")
    lacking = reasons[reasons != ""]
    return "lacks " + ", ".join(
        f"{year_ranges(same.index)} ({reason})"
        for reason, same in lacking.groupby(lacking, sort=False)
    )


def _notes(
    rows: pd.DataFrame, means: pd.DataFrame, years: list[int], constituent: str, method: str
) -> Iterator[Note]:
    def note(code: str, text: str, site: str = "") -> Note:
        return Note(step="yields", constituent=constituent, site=site, code=code, note=text)

    count = means["yield_kg_km2"].count()
    period = year_ranges(years) or "no year"
    yield note("years_used", f"{count} of {len(means)} sites are compared by {method} in {period}")
    unused = set(rows["year"][rows["yield_kg_km2"].notna()]) - set(years)
    if unused:
        yield note("years_not_used", f"the yields of {year_ranges(unused)} are not used")
    for row in rows[rows["borrowed"]].itertuples():
        yield note("filled_from_donors", f"{row.year} is left out: {row.why_not}", row.site)
    for row in means.itertuples():
        yield from (note(flag.code, flag.text, row.site) for flag in row.flags)


def _scaled(
    means: pd.DataFrame, sites: pd.DataFrame, constituents: pd.DataFrame | None
) -> pd.DataFrame:
    """Add the yield in moles, the load and the load per person."""
    attributes = sites.reindex(columns=["site", "area_km2", "population_per_km2"])
    table = attributes.merge(means, on="site").sort_values("constituent", kind="stable")
    kg_km2, people = table["yield_kg_km2"], table["population_per_km2"]
    table["yield_mol_km2"] = 1000 * kg_km2 / table["constituent"].map(molar_masses(constituents))
    table["load_kg"] = kg_km2 * table["area_km2"]
    table["kg_per_person"] = kg_km2 / people.where(people > 0)
    return YIELDS.select(table)


def molar_masses(constituents: pd.DataFrame | None) -> pd.Series:
    """Return grams per mole by constituent, where its basis is known."""
    if constituents is None:
        return pd.Series(dtype=float)
    return constituents.set_index("constituent")["g_per_mol"].astype(float).dropna()
