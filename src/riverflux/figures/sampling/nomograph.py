"""All near-daily records against their flux duration, after Moatar and Meybeck's Figs 6 to 9."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.panels import (
    ERROR,
    SeriesPage,
    SeriesPanel,
    error_axis,
    series_styles,
    where,
)
from riverflux.sampling import nomograph, relations
from riverflux.sampling.relations import SERIES

DECILE_COLOURS = {"e90": style.VERMILION, "e50": style.BLACK, "e10": style.BLUE}
Looks = dict[str, dict[str, Any]]


def basin(tables: Tables) -> Iterator[style.Drawing]:
    """Draw all near-daily records over the nomograph, and their years against one another."""
    years, fits = tables["indicators_by_year"], tables["relations"]
    if years.empty:
        return
    measured = where(tables["indicators"], m2_source="measured")[[*SERIES, "m2_pct"]]
    looks = series_styles(years["constituent"])
    yield _yearly(years, measured, fits, looks)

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
    title = "Errors of FW in surveys, over the nomograph of Moatar and Meybeck (2007)"
    page = SeriesPage("nomograph", title, row_in=2.0)
    for row, interval_d in enumerate(sorted(set(yearly["interval_days"]))):
        panels: list[SeriesPanel] = []
        for column, (scale, points, x, label) in enumerate(columns):
            title = f"Every {interval_d} days, by {label.split()[0]}"
            panels.append(page.panel((row, column), title, label, ERROR, *panels[:1]))
            refits = where(fits, scale=scale, x=x, interval_days=interval_d)
            own = where(points, interval_days=interval_d)
            _points(panels[-1], own, x, looks)
            _curves(panels[-1], own[x], interval_d, refits)
        error_axis(*panels)
    low, high = nomograph.TESTED_M2_PCT
    yield page.finish(
        f"The published curves span the M2 that they were tested on, {low} to {high}%. "
        "A refitted curve spans its points."
    )


def _points(panel: SeriesPanel, points: pd.DataFrame, x: str, looks: Looks) -> None:
    """A point's colour gives its decile, and its shape its constituent."""
    for name, colour in DECILE_COLOURS.items():
        panel.key(name, color=colour, linewidth=4, solid_capstyle="butt")
    for constituent, own in points.groupby("constituent"):
        dots = {"linestyle": "", "marker": looks[constituent]["marker"], "mfc": "none", "mew": 0.5}
        panel.key(constituent, **dots)
        for name, colour in DECILE_COLOURS.items():
            panel.plot(f"{name}, {constituent}", own[x], own[f"{name}_pct"], color=colour, **dots)


def _curves(panel: SeriesPanel, x_pct: pd.Series, interval_d: int, refits: pd.DataFrame) -> None:
    tested = np.linspace(*nomograph.TESTED_M2_PCT, 30)
    fitted = np.linspace(x_pct.min(), x_pct.max(), 30)
    for name, colour in DECILE_COLOURS.items():
        if x_pct.name == "m2_pct":
            published = nomograph.curve_pct(tested, *nomograph.COEFFICIENTS[interval_d][name])
            panel.plot(f"{name}, published", tested, published, color=colour)
            panel.key("published", color=style.GREY)
        for fit in where(refits, y=f"{name}_pct").itertuples():
            refitted = nomograph.curve_pct(fitted, fit.linear, fit.quadratic)
            panel.plot(f"{name}, refit", fitted, refitted, color=colour, linestyle="--")
            panel.key("refitted here", color=style.GREY, linestyle="--")


def _yearly(
    years: pd.DataFrame, measured: pd.DataFrame, fits: pd.DataFrame, looks: Looks
) -> style.Drawing:
    years = years.merge(measured.rename(columns={"m2_pct": "record_m2_pct"}), "left", on=SERIES)
    page = SeriesPage("yearly_duration", "Load in the top 2% of days, year by year", row_in=2.0)
    columns = {
        "record_m2_pct": ("Against the whole record's load", "M2 of the record (%)"),
        "vw2_pct": ("Against the year's water, with a fit for each", "vw2 of the year (%)"),
    }
    for column, (x, (title, label)) in enumerate(columns.items()):
        panel = page.panel((0, column), title, label, "m2 of the year (%)")
        for constituent, found in years.groupby("constituent"):
            look = looks[constituent] | {"linestyle": "", "alpha": 0.7, "label": constituent}
            panel.plot(constituent, found[x], found["m2_pct"], **look)
        for fit in where(fits, y="m2_pct", x=x).itertuples():
            if fit.constituent in looks:
                name, own = f"fit, {fit.constituent}", where(years, constituent=fit.constituent)
                look = {"color": looks[fit.constituent]["color"]}
            else:
                name, own = f"m2 = {fit.linear:.2f} M2", years
                look = {"color": style.GREY, "label": name}
            ends = own[x].agg(["min", "max"])
            panel.plot(name, ends, fit.constant + fit.linear * ends, linewidth=0.8, **look)
    return page.finish()
