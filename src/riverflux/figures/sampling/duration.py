"""How unevenly a near-daily site's flow, concentrations and loads are spread over the days."""

from collections.abc import Iterator
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.panels import (
    SeriesPage,
    SeriesPanel,
    probability_axis,
    series_styles,
    where,
)
from riverflux.sampling.flows import LAWS
from riverflux.sampling.variance import FACTORS

GOODMAN_TERMS = ("flow", "concentration", "product", "dependence")
RESCALED = {
    "flow": {"color": style.BLUE, "marker": "o"},
    "concentration": {"color": style.GREEN, "marker": "s"},
    "flux": {"color": style.VERMILION, "marker": "^", "linestyle": "--"},
}
DAYS_ABOVE = "Days above (%)"
# Past this share, the probability scale magnifies rounding errors.
MAX_SHARE_PCT = 99.9999


def distributions(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw flow, concentration and flux, each over its largest value (Worrall et al., Fig. 2)."""
    curves = tables["duration_curves"]
    if curves.empty or "flux_of_max_pct" not in curves:
        return
    groups = curves.groupby("constituent")
    title = f"{name}: daily flow, concentration and flux, each relative to its largest value"
    width_in = style.PAGE_IN if len(groups) > 1 else style.COLUMN_IN
    page = SeriesPage(f"{name}_distributions", title, row_in=1.6, width_in=width_in)
    across = ceil(len(groups) / ceil(len(groups) / 4))  # even rows of up to four
    panels = []
    for row, start in enumerate(range(0, len(groups), across)):
        titles = list(groups.groups)[start : start + across]
        panels += page.row(row, titles, DAYS_ABOVE, "Share of the largest (%)")
    for panel, (_, own) in zip(panels, groups, strict=True):
        for variable, look in RESCALED.items():
            share_pct = own[f"{variable}_of_max_pct"]
            shown = share_pct.where(share_pct > 0)
            panel.plot(variable, own["time_pct"], shown, label=variable, markersize=3, **look)
        probability_axis(panel.axes.xaxis, (0.1, 2, 10, 50, 90))
    for panel in panels:
        panel.log("y")
    yield page.finish()


def site(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw a near-daily site's duration curves, flow fits, load variance and ANOVA."""
    curves, variance, anova = (tables[n] for n in ("duration_curves", "load_variance", "anova"))
    if curves.empty:
        return
    looks = series_styles(curves["constituent"], variance["constituent"])
    page = SeriesPage(f"{name}_duration", f"{name}: flux duration and variance", row_in=1.9)
    panel = page.panel((0, 0), "Duration curves", "Share of days (%)", "Share of total (%)")
    for constituent, found in curves.groupby("constituent"):
        found = found[found["load_pct"] < MAX_SHARE_PCT]
        look = looks[constituent]
        panel.plot(constituent, found["time_pct"], found["load_pct"], label=constituent, **look)
    longest = where(curves, constituent=curves["constituent"].mode().iloc[0])
    longest = longest[longest["water_pct"] < MAX_SHARE_PCT]
    look = {"color": style.GREY, "linestyle": "--", "label": "water"}
    panel.plot("water", longest["time_pct"], longest["water_pct"], **look)
    probability_axis(panel.axes.xaxis, (0.1, 2, 10, 50, 90))
    probability_axis(panel.axes.yaxis, (0.5, 10, 50, 90, 99, 99.99))

    _flow_fits(page.panel((0, 1), "Fits to the flow", DAYS_ABOVE, "Flow (m³/s)"), tables)
    if len(variance):
        title = "Goodman's terms, median of the years"
        panel = page.panel((1, 0), title, "Term", "Share of load variance (%)")
        terms = [f"{term}_pct" for term in GOODMAN_TERMS]
        _categories(panel, variance.groupby("constituent")[terms].median(), looks)
        panel.name_x_ticks(["flow", "conc.", "product", "dependence"])
    if len(anova):
        shares = anova.pivot(index="constituent", columns="term", values="eta2_pct")
        shares["interactions"] = shares.filter(like=" x ").sum(axis=1)
        panel = page.panel((1, 1), "ANOVA of equation (v)", "Factor", "Share of error variance (%)")
        _categories(panel, shares[[*FACTORS, "interactions", "residual"]], looks)
        names = ["year", "law", *FACTORS[2:], "inter-\nactions", "residual"]
        panel.name_x_ticks(names)
    yield page.finish()


def _flow_fits(panel: SeriesPanel, tables: Tables) -> None:
    flows = tables["flow_distribution"].drop_duplicates("exceeded_pct")
    flows = flows[flows["long_term_m3s"] > 0]
    floor_m3s = flows["long_term_m3s"].min() / 10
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


def _categories(panel: SeriesPanel, values: pd.DataFrame, looks: dict[str, dict[str, Any]]) -> None:
    for turn, (constituent, row) in enumerate(values.iterrows()):
        x = np.arange(len(row)) + 0.6 * ((turn + 0.5) / len(values) - 0.5)
        panel.axes.vlines(x, 0, row, color=looks[constituent]["color"], linewidth=1)
        panel.axes.plot(x, row, linestyle="", **looks[constituent])
        for name, at, y in zip(values.columns, x, row, strict=True):
            panel.keep(f"{constituent}, {name}", [at], [y])
    panel.zero()
