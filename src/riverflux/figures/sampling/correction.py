"""Annual loads before and after the correction for their sampling frequency."""

from collections.abc import Iterator

from matplotlib import ticker

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.sheet import INTERVAL, ROWS_PER_PAGE, Sheet, where
from riverflux.sampling.correction import KEYS, is_misleading


def basin(tables: Tables) -> Iterator[style.Drawing]:
    """Draw the series with a warning, and then those with the largest correction."""
    loads, trends = tables["corrected_loads"], tables["frequency_trends"]
    if loads.empty:
        return
    largest = loads["bias_pct"].abs().groupby([loads[key] for key in KEYS]).max().reset_index()
    ranked = trends.merge(largest, on=KEYS)
    ranked["warned"] = ranked["flags"].map(is_misleading).astype(bool)
    ranked = ranked[ranked["warned"] | (ranked["bias_pct"] >= 1)]
    ranked = ranked.sort_values(["warned", "bias_pct"], ascending=False)
    ranked = ranked.drop_duplicates(["site", "constituent"])[: ROWS_PER_PAGE - 1]
    if ranked.empty:
        return
    sheet = Sheet("corrected_loads", "Where sampling frequency matters most", len(ranked), 2)
    for row, series in enumerate(ranked.itertuples()):
        found = where(loads, **{key: getattr(series, key) for key in KEYS})
        title = f"{series.site}, {series.constituent}"
        left = sheet.panel(row, 0, f"{title}, {series.method}", "Year", "Load (t/yr)")
        for column, label, look in (
            ("load_kg", "as estimated", {"color": style.BLUE, "marker": "o"}),
            ("corrected_kg", "corrected", {"color": style.VERMILION, "marker": "^", "ls": "--"}),
        ):
            if found[column].notna().any():
                left.plot(label, found["year"], found[column] / 1000, label=label, **look)
        right = sheet.panel(row, 1, title, "Year", INTERVAL)
        right.plot("interval", found["year"], found["interval_days"], color=style.BLACK, marker=".")
        if series.warned:
            right.note("could pass for a trend")
        for panel in (left, right):
            panel.axes.set_ylim(0, 1.1 * panel.axes.get_ylim()[1])
            panel.axes.xaxis.set_major_locator(ticker.MaxNLocator(4, integer=True, min_n_ticks=1))
    yield sheet.finish()
