"""How unevenly loads are carried, and what that says of their errors."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.sheet import Panel, Sheet, probability_axis, where
from riverflux.sampling import nomograph, relations
from riverflux.sampling.flows import LAWS
from riverflux.sampling.variance import FACTORS

SERIES = ["site", "constituent"]
DECILE_LOOKS = {"e10": (style.BLUE, "v"), "e50": (style.BLACK, "o"), "e90": (style.VERMILION, "^")}
GOODMAN_TERMS = ("flow", "concentration", "product", "dependence")


def site(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw a near-daily site's duration curves, flow fits, load variance and ANOVA."""
    curves = tables["duration_curves"]
    if curves.empty:
        return
    looks = _looks(curves["constituent"], tables["load_variance"]["constituent"])
    rows = 1 if tables["load_variance"].empty else 2
    sheet = Sheet(f"{name}_duration", f"{name}: flux duration and variance", rows, 2, row_in=1.9)
    panel = sheet.panel(0, 0, "Duration curves", "Share of days (%)", "Share of total (%)")
    for constituent, found in curves.groupby("constituent"):
        found = found[found["load_pct"] < 100]
        look = looks[constituent]
        panel.plot(constituent, found["time_pct"], found["load_pct"], label=constituent, **look)
    longest = where(curves, constituent=curves["constituent"].mode().iloc[0])
    longest = longest[longest["water_pct"] < 100]
    look = {"color": style.GREY, "linestyle": "--", "label": "water"}
    panel.plot("water", longest["time_pct"], longest["water_pct"], **look)
    probability_axis(panel.axes.xaxis, (0.1, 2, 10, 50, 90))
    probability_axis(panel.axes.yaxis, (0.5, 2, 10, 50, 90, 99, 99.99))

    _flow_fits(sheet.panel(0, 1, "Fits to the flow", "Days above (%)", "Flow (m³/s)"), tables)
    if rows == 2:
        title = "Goodman's terms, median of the years"
        panel = sheet.panel(1, 0, title, "Term", "Share of load variance (%)")
        terms = [f"{term}_pct" for term in GOODMAN_TERMS]
        medians = tables["load_variance"].groupby("constituent")[terms].median()
        _categories(panel, medians, ["flow", "conc.", "product", "dependence"], looks)
    if len(anova := tables["anova"]):
        shares = anova.pivot(index="constituent", columns="term", values="eta2_pct")
        shares["interactions"] = shares.filter(like=" x ").sum(axis=1)
        names = [*FACTORS, "interactions", "residual"]
        panel = sheet.panel(1, 1, "ANOVA of equation (v)", "Factor", "Share of error variance (%)")
        _categories(
            panel, shares[names], ["year", "law", *FACTORS[2:], "interact.", "residual"], looks
        )
    yield sheet.finish()


def _looks(*constituents: pd.Series) -> dict[str, dict[str, Any]]:
    return {
        name: {
            "color": style.COLOURS[at % len(style.COLOURS)],
            "marker": style.MARKERS[at % len(style.MARKERS)],
        }
        for at, name in enumerate(sorted(set().union(*constituents)))
    }


def _flow_fits(panel: Panel, tables: Tables) -> None:
    flows = tables["flow_distribution"].drop_duplicates("exceeded_pct")
    floor_m3s = flows["long_term_m3s"].where(flows["long_term_m3s"] > 0).min() / 10
    looks: dict[str, dict[str, Any]] = {
        "long_term": {"linestyle": "", "marker": "o", "markerfacecolor": "none"},
        **{law: {"linestyle": dashes} for law, dashes in zip(LAWS, (":", "-", "-."), strict=True)},
    }
    for name, look in looks.items():
        shown = flows[flows[f"{name}_m3s"] > floor_m3s]
        label = "gauged flow" if name == "long_term" else f"{name} fit"
        x, y = shown["exceeded_pct"], shown[f"{name}_m3s"]
        panel.plot(label, x, y, color=style.BLACK, label=label, **look)
    panel.log("y")
    probability_axis(panel.axes.xaxis, (0.1, 2, 10, 50, 90, 99))


def _categories(
    panel: Panel, values: pd.DataFrame, names: list[str], looks: dict[str, dict[str, Any]]
) -> None:
    for turn, (constituent, row) in enumerate(values.iterrows()):
        x = np.arange(len(names)) + 0.6 * ((turn + 0.5) / len(values) - 0.5)
        panel.axes.vlines(x, 0, row, color=looks[constituent]["color"], linewidth=1)
        panel.axes.plot(x, row, linestyle="", **looks[constituent])
        named = zip(values.columns, x, row, strict=True)
        panel.parts += [(f"{constituent}, {name}", [at], [y]) for name, at, y in named]
    panel.axes.set_xticks(range(len(names)), names, fontsize=6)
    panel.zero()


def basin(tables: Tables) -> Iterator[style.Drawing]:
    """Draw all near-daily records over the nomograph, and their years against one another."""
    years, fits = tables["indicators_by_year"], tables["relations"]
    if years.empty:
        return
    measured = where(tables["indicators"], m2_source="measured")[[*SERIES, "m2_pct"]]
    yield _yearly(years, measured, fits)

    yearly = relations.surveyed(tables["sampling_error_by_year"])
    if yearly.empty:
        return
    yearly = yearly.merge(years, on=[*SERIES, "year"])
    pooled = relations.surveyed(tables["sampling_error"]).merge(measured, on=SERIES)
    columns = (
        ("record", pooled, "m2_pct", "M2 of the record (%)"),
        ("year", yearly, "m2_pct", "m2 of the year (%)"),
        ("year", yearly, "vw2_pct", "vw2 of the year (%)"),
    )
    intervals = sorted(set(yearly["interval_days"]))
    title = "Errors of FW in surveys, over the nomograph of Moatar and Meybeck (2007)"
    sheet = Sheet("nomograph", title, len(intervals), len(columns), row_in=1.7)
    for row, interval_d in enumerate(intervals):
        for column, (scale, points, x, label) in enumerate(columns):
            panel = sheet.panel(row, column, f"Every {interval_d} days", label, "Error (%)")
            refits = where(fits, scale=scale, x=x, interval_days=interval_d)
            _nomograph(panel, where(points, interval_days=interval_d), x, interval_d, refits)
    yield sheet.finish()


def _nomograph(
    panel: Panel, points: pd.DataFrame, x: str, interval_d: int, refits: pd.DataFrame
) -> None:
    if points.empty:
        return
    grid = np.linspace(0, 1.05 * points[x].max(), 30)
    for name, (colour, marker) in DECILE_LOOKS.items():
        dots = {"linestyle": "", "marker": marker, "markersize": 3.5, "alpha": 0.7, "mew": 0}
        panel.plot(name, points[x], points[f"{name}_pct"], color=colour, label=name, **dots)
        if x == "m2_pct":
            published = nomograph.curve_pct(grid, *nomograph.COEFFICIENTS[interval_d][name])
            panel.plot(f"{name}, published", grid, published, color=colour)
        for fit in where(refits, y=f"{name}_pct").itertuples():
            refitted = nomograph.curve_pct(grid, fit.linear, fit.quadratic)
            panel.plot(f"{name}, refit", grid, refitted, color=colour, linestyle="--")
    panel.axes.plot([], [], color=style.GREY, label="published")
    if len(refits):
        panel.axes.plot([], [], "--", color=style.GREY, label="refitted here")
    panel.zero()


def _yearly(years: pd.DataFrame, measured: pd.DataFrame, fits: pd.DataFrame) -> style.Drawing:
    years = years.merge(measured.rename(columns={"m2_pct": "record_m2_pct"}), "left", on=SERIES)
    looks = _looks(years["constituent"])
    sheet = Sheet("yearly_duration", "Load in the top 2% of days, year by year", 1, 2, row_in=1.9)
    labels = {"record_m2_pct": "M2 of the record (%)", "vw2_pct": "vw2 of the year (%)"}
    for column, (x, label) in enumerate(labels.items()):
        panel = sheet.panel(0, column, "", label, "m2 of the year (%)")
        for constituent, found in years.groupby("constituent"):
            look = looks[constituent] | {"linestyle": "", "alpha": 0.7, "label": constituent}
            panel.plot(constituent, found[x], found["m2_pct"], **look)
        for fit in where(fits, y="m2_pct", x=x).itertuples():
            own = fit.constituent in looks
            ends = (where(years, constituent=fit.constituent) if own else years)[x].agg(
                ["min", "max"]
            )
            name = f"fit, {fit.constituent}" if own else f"m2 = {fit.linear:.2f} M2"
            look = {"color": looks[fit.constituent]["color"]} if own else {"color": style.GREY}
            look |= {} if own else {"label": name}
            panel.plot(name, ends, fit.constant + fit.linear * ends, linewidth=0.8, **look)
    return sheet.finish()
