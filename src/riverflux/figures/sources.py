"""The source model: shares along the river, the ranked catchments, and the fit."""

import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.sources import views

RIVERS = 4
TOP_CATCHMENTS = 25
_SHARE = "Share of the load (%)"


def draw(tables: Tables) -> Iterator[style.Drawing]:
    """Yield three figures for each constituent."""
    for constituent, flags in tables["fit"][["constituent", "flags"]].to_numpy():
        note = " ".join(views.caveats(flags))
        shares, catchments, residuals = (
            tables[name][tables[name]["constituent"] == constituent]
            for name in ("shares", "catchments", "residuals")
        )
        along = views.along_rivers(shares, catchments, RIVERS)
        top = catchments.dropna(subset="rank").nsmallest(TOP_CATCHMENTS, "rank")
        small = len(catchments) <= views.MAX_NAMED_REACHES
        parts = (
            ("shares", _by_reach if small else _by_river, along, "shares by source"),
            ("catchments", _ranked, top, "the catchments that deliver the most from each km²"),
            ("fit", _fit, residuals, "the source model against the monitored yields"),
        )
        for name, make, numbers, title in parts:
            if len(numbers):
                figure = make(numbers)
                bounds = "" if name == "fit" else ", with 90% intervals"
                lines = textwrap.wrap(note, int(14 * figure.get_figwidth()))
                figure.suptitle("\n".join([f"{constituent}: {title}{bounds}", *lines]))
                yield style.Drawing(f"{constituent}_{name}", figure, numbers)


def _by_reach(along: pd.DataFrame) -> Figure:
    """A panel for each source, and a row for each reach. Lines join the reaches of one river."""
    names = views.labels(along["source"].unique().tolist())
    places = along.drop_duplicates("reach")
    gaps = (places["river"] != places["river"].shift()).cumsum()
    row = pd.Series((np.arange(len(places)) + 0.5 * gaps).to_numpy(), places["reach"])
    figure, axes = style.panels(1, len(names), row_in=0.8 + 0.15 * row.max(), sharey=True)
    for number, (panel, source) in enumerate(zip(axes[0], names, strict=True)):
        colour = style.series_style(number)["color"]
        for _, river in along[along["source"] == source].groupby("river"):
            y = row[river["reach"]]
            panel.hlines(y, river["lower_pct"], river["upper_pct"], colour, lw=4, alpha=0.35)
            panel.plot(river["share_pct"], y, color=colour, marker="o", lw=0.6, clip_on=False)
        panel.set(title=names[source].capitalize(), xlim=(0, 100), ylim=(row.max() + 0.7, -0.2))
        panel.grid(axis="x", lw=0.3)
    axes[0, 0].set_yticks(row, row.index)
    axes[0, 0].set_ylabel("Each river from its head down")
    figure.supxlabel(_SHARE)
    return figure


def _by_river(along: pd.DataFrame) -> Figure:
    names = views.labels(along["source"].unique().tolist())
    rivers = along.groupby("river", sort=False)
    figure, axes = style.wrapped_panels(len(rivers), across=2, sharey=True)
    for panel, (title, river) in zip(axes, rivers, strict=True):
        for number, source in enumerate(names):
            rows, colour = river[river["source"] == source], style.series_style(number)["color"]
            x = rows["total_area_km2"]
            panel.fill_between(
                x, rows["lower_pct"], rows["upper_pct"], color=colour, alpha=0.2, lw=0
            )
            panel.plot(x, rows["share_pct"], color=colour, label=names[source], marker=".", ms=1.5)
        panel.set(
            title=f"Down to {title}", xlabel="Area drained (km²)", ylabel=_SHARE, ylim=(0, 100)
        )
        if river["total_area_km2"].min() > 0:
            style.log_axis(panel.xaxis)
    style.legend_below(figure)
    return figure


def _ranked(top: pd.DataFrame) -> Figure:
    figure, axes = style.panels(width_in=5.5, row_in=0.8 + 0.15 * len(top))
    panel, y = axes[0, 0], np.arange(len(top))
    panel.hlines(y, top["delivered_lower_kg_km2"], top["delivered_upper_kg_km2"], lw=4, alpha=0.35)
    panel.plot(top["delivered_kg_km2"], y, ls="", marker="o")
    panel.set_yticks(y, [textwrap.shorten(text, 36, placeholder="…") for text in views.titled(top)])
    panel.set(xlabel="Yield delivered to the outlet (kg/km²/yr)", ylim=(len(top) - 0.3, -0.7))
    if top["delivered_lower_kg_km2"].min() > 0:
        style.log_axis(panel.xaxis)
    panel.grid(axis="x", lw=0.3)
    return figure


def _fit(residuals: pd.DataFrame) -> Figure:
    figure, axes = style.panels(1, 2, row_in=3, sharex=True, sharey=True)
    kinds = {
        "residual_ln": "Given the monitored loads upstream",
        "left_out_simulated_residual_ln": "From the sources alone, with the site left out",
    }
    monitored = residuals["load_kg"] / residuals["total_area_km2"].where(lambda area: area > 0)
    for panel, (column, title) in zip(axes[0], kinds.items(), strict=True):
        _against(panel, monitored, monitored / np.exp(residuals[column]))
        panel.set(title=title, xlabel="Monitored yield (kg/km²/yr)")
    axes[0, 0].set_ylabel("Modelled yield (kg/km²/yr)")
    style.log_axis(axes[0, 0].xaxis)
    style.log_axis(axes[0, 0].yaxis)
    return figure


def _against(panel: Axes, x: pd.Series, y: pd.Series) -> None:
    ends = [x.min() / 1.3, x.max() * 1.3]
    panel.plot(ends, ends, color=style.GREY, lw=0.6)
    panel.plot(x, y, ls="", marker="o", color=style.BLUE, ms=3.5 if len(x) < 100 else 1.5)
    panel.set(xscale="log", yscale="log")
