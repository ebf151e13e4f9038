"""What the bias of the sampling frequency does to annual loads, after Worrall et al. (2013)."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from riverflux.core.tables import Tables
from riverflux.figures import style, ticks
from riverflux.figures.sampling.panels import SeriesPage, SeriesPanel, where
from riverflux.sampling.correction import KEYS, is_misleading, unbiased_kg
from riverflux.yields import network

SERIES_SHOWN, ACROSS = 6, 3
_LOOKS: dict[str, dict[str, Any]] = {
    "as estimated": {"color": style.BLUE, "marker": "o"},
    "without the bias": {"color": style.VERMILION, "marker": "^", "ls": "--", "mfc": "none"},
}
_ROUGH = "A bias from the nomograph shows what the frequency could do. It corrects no load."


def series(tables: Tables) -> Iterator[style.Drawing]:
    """Draw the series with a warning, and then those with the largest bias."""
    loads, trends = tables["corrected_loads"], tables["frequency_trends"]
    if loads.empty:
        return
    largest = loads["bias_pct"].abs().groupby([loads[key] for key in KEYS]).max().reset_index()
    ranked = trends.merge(largest, on=KEYS)
    ranked["warned"] = ranked["flags"].map(is_misleading).astype(bool)
    ranked = ranked[ranked["warned"] | (ranked["bias_pct"] >= 1)]
    ranked = ranked.sort_values(["warned", "bias_pct"], ascending=False)
    ranked = ranked.drop_duplicates(["site", "constituent"])[:SERIES_SHOWN]
    if ranked.empty:
        return
    page = _page("corrected_loads", "Where sampling frequency matters most", len(ranked))
    for index, one in enumerate(ranked.itertuples()):
        own = where(loads, **{key: getattr(one, key) for key in KEYS})
        title = f"{style.short_name(one.site)}, {one.constituent}, {one.method}\n"
        title += f"{own['n_samples'].min():.0f} to {own['n_samples'].max():.0f} samples a year"
        panel = page.panel(divmod(index, ACROSS), title, "Year", "Load (t/yr)")
        unbiased = unbiased_kg(own["load_kg"], own["bias_pct"])
        _loads(panel, own["year"], own["load_kg"], unbiased)
        if len(unknown := own[unbiased.isna()]):
            ring = {"ls": "", "marker": "o", "ms": 7, "mfc": "none", "color": style.GREY}
            panel.axes.plot(
                unknown["year"], unknown["load_kg"] / 1000, label="bias unknown", **ring
            )
        if one.warned:
            panel.note("could pass for a trend")
    yield page.finish(_ROUGH if (ranked["bias_source"] == "nomograph").any() else "")


def total(tables: Tables) -> Iterator[style.Drawing]:
    """Draw the sum over sites, as in the paper's Fig. 10, for each constituent with a bias."""
    loads = where(tables["corrected_loads"], method="FW").dropna(subset="bias_pct")
    summed = {name: _outlets(own, tables["sites"]) for name, own in loads.groupby("constituent")}
    summed = {
        name: own
        for name, own in summed.items()
        if own["site"].nunique() > 1 and (own["bias_pct"] * own["load_kg"]).abs().max() > 0
    }
    if not summed:
        return
    page = _page(
        "corrected_sum",
        "Annual loads by FW, summed over the sites whose bias is known",
        len(summed),
    )
    for index, (name, own) in enumerate(summed.items()):
        unbiased = unbiased_kg(own["load_kg"], own["bias_pct"])
        sums = own.assign(unbiased=unbiased).groupby("year")[["load_kg", "unbiased"]].sum()
        change = sums["unbiased"].sum() / sums["load_kg"].sum() - 1
        title = f"{name}, {own['site'].nunique()} sites: {change:+.1%}".replace(": -", ": −")
        panel = page.panel(divmod(index, ACROSS), title, "Year", "Load (t/yr)")
        _loads(panel, sums.index.to_series(), sums["load_kg"], sums["unbiased"])
    linked = "downstream" in tables["sites"]
    note = "A site above another is left out." if linked else "The catchments may overlap."
    yield page.finish(f"{note} Taking out the median bias overstates a sum.")


def _outlets(loads: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """Return the same sites in every year, and none whose load passes another of them."""
    has = pd.crosstab(loads["site"], loads["year"]) > 0
    # The years are those of the site that gives the most loads in all.
    patterns = has.drop_duplicates().to_numpy()
    years = max(patterns, key=lambda own: own.sum() * has.to_numpy()[:, own].all(axis=1).sum())
    whole = has.index[has.loc[:, years].all(axis=1)]
    loads = loads[loads["site"].isin(whole) & loads["year"].isin(has.columns[years])]
    return loads[~loads["site"].isin(network.receivers(sites, loads["site"].unique()))]


def _page(name: str, title: str, panels: int) -> SeriesPage:
    width_in = style.PAGE_IN if panels > 1 else style.COLUMN_IN
    return SeriesPage(name, title, row_in=1.4, width_in=width_in)


def _loads(panel: SeriesPanel, year: pd.Series, *loads_kg: pd.Series) -> None:
    # A year without a load breaks the line.
    every_year = range(year.min(), year.max() + 1)
    for (label, look), load_kg in zip(_LOOKS.items(), loads_kg, strict=True):
        load_t = load_kg.set_axis(year).reindex(every_year) / 1000
        panel.plot(label, every_year, load_t, label=label, **look)
    panel.axes.set_ylim(0, 1.15 * panel.axes.get_ylim()[1])
    panel.axes.set_xlim(year.min() - 0.5, year.max() + 0.5)
    ticks.year_axis(panel.axes.xaxis)
