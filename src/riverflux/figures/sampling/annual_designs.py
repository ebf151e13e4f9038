"""A near-daily site's errors against the sampling interval."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.sheet import INTERVAL, Panel, Sheet, pages, where

DECILES = {"e10_pct": "--", "e50_pct": "-", "e90_pct": "--"}
COMPARED = ("survey", "storm", "stratified")
MONTH_D = 30
# Methods that coincide stay visible, because their markers take turns.
MARKER_EVERY = 6


def interval(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw bias and range after Worrall et al. (2013), with equation (v) apart from the rest."""
    errors = where(tables["sampling_error"], design="interval")
    if errors.empty:
        return
    # Precision is the range within a year: pooled, it would hold the years' differing biases too.
    yearly = where(tables["sampling_error_by_year"], design="interval")
    keys = ["constituent", "method", "size"]
    ranges = yearly.assign(range_pct=yearly["e95_pct"] - yearly["e05_pct"])
    errors = errors.join(ranges.groupby(keys)["range_pct"].median(), on=keys)
    methods = list(errors["method"].unique())
    families = {
        "": [method for method in methods if not method.startswith("EC_")],
        ", equation (v)": [method for method in methods if method.startswith("EC_")],
    }
    measures = {"e50_pct": "Median error (%)", "range_pct": "5–95% range (%)"}
    columns = [(*f, *m) for f in families.items() if f[1] for m in measures.items()]
    every = MARKER_EVERY if errors["size"].nunique() > 2 * MARKER_EVERY else 1
    for suffix, constituents in pages(errors["constituent"].unique()):
        title = (
            f"{name}: annual loads from a sample every so many days (range within the median year)"
        )
        sheet = Sheet(f"{name}_interval{suffix}", title, len(constituents), len(columns))
        for row, constituent in enumerate(constituents):
            for column, (family, members, measure, label) in enumerate(columns):
                panel = sheet.panel(row, column, constituent + family, INTERVAL, label)
                for turn, method in enumerate(members):
                    found = where(errors, constituent=constituent, method=method)
                    look = {
                        "color": style.COLOURS[turn % len(style.COLOURS)],
                        "marker": style.MARKERS[turn % len(style.MARKERS)],
                        "markevery": (turn % every, every),
                        "linewidth": 0.7,
                    }
                    look |= {"linestyle": "--", "markerfacecolor": "white"} if family else {}
                    panel.plot(method, found["size"], found[measure], label=method, **look)
                panel.zero()
                panel.limit_errors()
        yield sheet.finish()


def survey(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw the deciles after Moatar and Meybeck (2007): pooled, by year and by replicates."""
    errors = where(tables["sampling_error"], design="survey")
    if errors.empty:
        return
    method = "FW" if (errors["method"] == "FW").any() else errors["method"].iloc[0]
    month_d = _nearest_month(errors["size"])
    for suffix, constituents in pages(errors["constituent"].unique()):
        title = f"{name}: annual loads from surveys, by {method}"
        sheet = Sheet(f"{name}_survey{suffix}", title, len(constituents), 3)
        for row, constituent in enumerate(constituents):
            series = {"constituent": constituent, "design": "survey", "method": method}
            yearly = where(tables["sampling_error_by_year"], **series)
            panel = sheet.panel(row, 0, constituent, INTERVAL, "Error (%)")
            for year, found in yearly.groupby("year"):
                look = {"color": style.GREY, "linewidth": 0.4, "label": "e50 of each year"}
                panel.plot(f"e50 in {year}", found["size"], found["e50_pct"], **look)
            _deciles(panel, where(errors, **series), "e10, e50 and e90, all years", style.BLACK)

            panel = sheet.panel(row, 1, f"{constituent}, every {month_d} days", "Year", "Error (%)")
            _years(panel, where(yearly, size=month_d))

            panel = sheet.panel(row, 2, f"{constituent}, FW", INTERVAL, "Error (%)")
            by_count = where(tables["stability"], constituent=constituent).groupby("replicates")
            for (count, found), colour in zip(by_count, style.COLOURS, strict=False):
                _deciles(panel, found, f"{count:,.0f} replicates", colour)
        yield sheet.finish()


def _deciles(panel: Panel, errors: pd.DataFrame, label: str, colour: str) -> None:
    for column, dashes in DECILES.items():
        look = {"color": colour, "linestyle": dashes, "linewidth": 0.8}
        look |= {"label": label} if dashes == "-" else {}
        look |= {"marker": "."} if len(errors) < MARKER_EVERY else {}
        panel.plot(f"{column[:3]}, {label}", errors["size"], errors[column], **look)
    panel.zero()


def _years(panel: Panel, errors: pd.DataFrame) -> None:
    panel.axes.vlines(errors["year"], errors["e10_pct"], errors["e90_pct"], color=style.BLACK, lw=1)
    for column, marker in zip(DECILES, "_o_", strict=True):
        look = {"color": style.BLACK, "linestyle": "", "marker": marker}
        panel.plot(column[:3], errors["year"], errors[column], **look)
    first, last = errors["year"].min(), errors["year"].max()
    panel.axes.set_xticks(np.arange(first, last + 1, (last - first) // 4 + 1))
    panel.axes.set_xlim(first - 0.7, last + 0.7)
    panel.zero()


def comparison(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw routine, storm and stratified sampling side by side, at an equal number of samples."""
    errors = tables["sampling_error"]
    errors = errors[errors["design"].isin(COMPARED)]
    others = errors[errors["design"] != "survey"]
    if others.empty:
        return
    methods = list(others["method"].unique())
    sizes = sorted(set(others["size"]))
    sizes = [sizes[at] for at in np.unique(np.linspace(0, len(sizes) - 1, 3).round().astype(int))]
    for suffix, constituents in pages(others["constituent"].unique()):
        title = f"{name}: designs at an equal number of samples (e10, e50 and e90)"
        sheet = Sheet(f"{name}_designs{suffix}", title, len(constituents), len(sizes))
        for row, constituent in enumerate(constituents):
            for column, size in enumerate(sizes):
                title = f"{constituent}, {round(365 / size)} a year"
                panel = sheet.panel(row, column, title, "Design", "Error (%)")
                _side_by_side(panel, where(errors, constituent=constituent, size=size), methods)
        yield sheet.finish()


def _side_by_side(panel: Panel, errors: pd.DataFrame, methods: list[str]) -> None:
    for turn, method in enumerate(methods):
        found, look = where(errors, method=method), style.method_style(method, methods)
        shift = 0.6 * ((turn + 0.5) / len(methods) - 0.5)
        x = found["design"].map(COMPARED.index).to_numpy(float) + shift
        panel.axes.vlines(x, found["e10_pct"], found["e90_pct"], color=look["color"], linewidth=1)
        panel.axes.plot(x, found["e50_pct"], linestyle="", label=method, **look)
        for design, at, deciles in zip(found["design"], x, found[[*DECILES]].values, strict=True):
            named = zip(DECILES, deciles, strict=True)
            panel.parts += [(f"{design}, {method}, {e[:3]}", [at], [y]) for e, y in named]
    panel.axes.set_xticks(range(len(COMPARED)), COMPARED)
    panel.zero()
    panel.limit_errors()


def _nearest_month(sizes: pd.Series) -> int:
    return int(min(sizes, key=lambda size: abs(size - MONTH_D)))
