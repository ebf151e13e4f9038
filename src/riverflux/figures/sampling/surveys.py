"""The errors of routine surveys, after Figs 2 to 5 of Moatar and Meybeck (2007)."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.panels import (
    ERROR,
    INTERVAL,
    SeriesPage,
    SeriesPanel,
    error_axis,
    pages,
    series_styles,
    where,
)

DECILE_DASHES = {"e10_pct": "--", "e50_pct": "-", "e90_pct": "--"}
BOX_COLUMNS = ["min_pct", *DECILE_DASHES, "max_pct"]
BOXES = "A box runs from e10 to e90, with a line at e50. Its whiskers reach the extreme errors."
MONTH_D = 30
MIN_POINTS_FOR_A_BARE_LINE = 6


def site(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw the deciles against the interval, each year's box, and the effect of more replicates."""
    errors, method, month_d = _surveys(tables["sampling_error"])
    for suffix, constituents in pages(errors["constituent"].unique()):
        page = SeriesPage(f"{name}_survey{suffix}", f"{name}: annual loads from surveys")
        for row, constituent in enumerate(constituents):
            pooled = where(errors, constituent=constituent)
            series = {"constituent": constituent, "design": "survey", "method": method}
            yearly = where(tables["sampling_error_by_year"], **series)
            panel = page.panel((row, 0), f"{constituent}, {method}", INTERVAL, ERROR)
            _deciles(panel, pooled, "all years", style.BLACK)
            panel.key("e50")
            panel.key("e10 and e90", linestyle="--")
            for year, found in yearly.groupby("year"):
                look = {"color": "0.7", "linewidth": 0.4, "zorder": 1, "label": "e50 of each year"}
                panel.plot(f"e50 in {year}", found["size"], found["e50_pct"], **look)
            error_axis(panel)

            title = f"{constituent}, {method} every {month_d} days"
            panel = page.panel((row, 1), title, "Year", ERROR)
            _years(panel, where(yearly, size=month_d), where(pooled, size=month_d))

            panel = page.panel((row, 2), f"{constituent}, FW by replicates", INTERVAL, ERROR)
            by_count = where(tables["stability"], constituent=constituent).groupby("replicates")
            for (count, found), colour in zip(by_count, style.COLOURS, strict=False):
                _deciles(panel, found, f"{count:,.0f} replicates", colour)
                panel.key(f"{count:,.0f} replicates", color=colour)
            error_axis(panel)
        yield page.finish(BOXES)


def by_constituent(tables: Tables, sites: Sequence[str]) -> Iterator[style.Drawing]:
    """Draw a row for each site: its constituents' boxes, and their bias and imprecision."""
    errors, method, month_d = _surveys(tables["sampling_error"])
    errors = errors[errors["site"].isin(sites)]
    looks = series_styles(errors["constituent"])
    for suffix, shown in pages(errors["site"].unique()):
        title = f"Annual loads from surveys by {method}, all years together"
        page = SeriesPage(f"survey_by_constituent{suffix}", title, row_in=1.45)
        for row, name in enumerate(shown):
            own, short = where(errors, site=name), style.short_name(name)
            monthly = where(own, size=month_d)
            monthly = monthly.iloc[np.argsort(monthly["e90_pct"] - monthly["e10_pct"])]
            names = list(monthly["constituent"])
            boxes = page.panel((row, 0), f"{short}, every {month_d} days", "Constituent", ERROR)
            _boxes(boxes, np.arange(len(names)), monthly, [looks[n]["color"] for n in names], names)
            boxes.name_x_ticks([style.short_name(one, 12) for one in names])

            bias = page.panel((row, 1), f"{short}, bias", INTERVAL, "e50 (%)")
            width = page.panel((row, 2), f"{short}, imprecision", INTERVAL, "e90 − e10 (%)")
            for constituent, found in own.groupby("constituent"):
                look = looks[constituent] | {"markersize": 2.2, "linewidth": 0.8}
                bias.plot(constituent, found["size"], found["e50_pct"], label=constituent, **look)
                width.plot(constituent, found["size"], found["e90_pct"] - found["e10_pct"], **look)
            for panel in (boxes, bias, width):
                error_axis(panel)
        yield page.finish(BOXES)


def _surveys(errors: pd.DataFrame) -> tuple[pd.DataFrame, str, int]:
    """Return the surveys by `FW`, or else by the first method, and the interval nearest a month."""
    errors = where(errors, design="survey")
    method = min(errors["method"].unique(), key=lambda name: name != "FW", default="")
    month_d = min(errors["size"].unique(), key=lambda size: abs(size - MONTH_D), default=0)
    return where(errors, method=method), method, int(month_d)


def _deciles(panel: SeriesPanel, errors: pd.DataFrame, name: str, colour: str) -> None:
    marker = "." if len(errors) < MIN_POINTS_FOR_A_BARE_LINE else ""
    for column, dashes in DECILE_DASHES.items():
        look = {"color": colour, "linestyle": dashes, "linewidth": 0.8, "marker": marker}
        panel.plot(f"{column[:3]}, {name}", errors["size"], errors[column], **look)


def _years(panel: SeriesPanel, yearly: pd.DataFrame, pooled: pd.DataFrame) -> None:
    """Draw a box for each year and, to their right, one for all years."""
    if yearly.empty:
        return
    first, last = yearly["year"].min(), yearly["year"].max()
    step = (last - first) // 3 + 1
    all_years = last + max(1.5, 0.8 * step)
    _boxes(panel, yearly["year"].to_numpy(), yearly, [style.GREY] * len(yearly))
    _boxes(panel, np.full(len(pooled), all_years), pooled, [style.PURPLE], ["all years"])
    years = range(first, last + 1, step)
    panel.axes.set_xticks([*years, all_years], [*map(str, years), "all"])
    panel.axes.set_xlim(first - 0.8, all_years + 0.8)
    error_axis(panel)


def _boxes(
    panel: SeriesPanel,
    x: np.ndarray,
    errors: pd.DataFrame,
    colours: list[str],
    names: Sequence[str] = (),
) -> None:
    values = errors.reindex(columns=BOX_COLUMNS).to_numpy(float)
    lowest, e10, e50, e90, highest = values.T
    axes, black = panel.axes, {"color": style.BLACK, "linewidth": 0.5}
    axes.vlines(x, lowest, highest, zorder=1, **black)
    axes.use_sticky_edges = False
    axes.bar(x, e90 - e10, 0.6, e10, color=colours, edgecolor=style.BLACK, linewidth=0.5, zorder=2)
    axes.hlines(e50, x - 0.3, x + 0.3, zorder=3, **black | {"linewidth": 1.2})
    axes.plot(np.r_[x, x], np.r_[lowest, highest], "_", color=style.BLACK, markersize=2.5, mew=0.5)
    for column, errors_pct in zip(BOX_COLUMNS, values.T, strict=True):
        statistic = column.removesuffix("_pct")
        if not names:
            panel.keep(statistic, x, errors_pct)
        for name, at, error_pct in zip(names, x, errors_pct, strict=False):
            panel.keep(f"{statistic}, {name}", [at], [error_pct])
