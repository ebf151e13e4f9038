"""A site's annual loads, the methods side by side."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from riverflux.figures import style, ticks
from riverflux.yields.means import SITE_YEAR

MASS_UNITS = ((1e9, "Mt"), (1e6, "kt"), (1e3, "t"), (1.0, "kg"))
MARKED_FILLED_PCT = 5


def draw(
    loads: pd.DataFrame, sites: Sequence[str], truth: pd.DataFrame | None = None
) -> Iterator[style.Drawing]:
    """Yield a figure for each site. `truth` holds the `true_kg` of a generated basin."""
    methods = loads["method"].unique().tolist()
    columns = ["constituent", "year", "method", "load_kg", "lower_kg", "upper_kg", "filled_pct"]
    loads = loads.loc[loads["site"].isin(sites), ["site", "basis", *columns]]
    if truth is not None:
        loads = loads.merge(
            truth.drop_duplicates(SITE_YEAR)[[*SITE_YEAR, "true_kg"]], "left", SITE_YEAR
        )
    for site, own in loads.groupby("site"):
        groups = own.groupby("constituent")
        figure, axes = style.panels(len(groups), row_in=max(1.45, 2.4 / len(groups)), sharex=True)
        first, last = own["year"].min(), own["year"].max()
        # Markers are as large as the room between them allows.
        size = float(np.clip(420 / ((last - first + 1) * len(methods)), 3.2, 5.5))
        for panel, (_, rows) in zip(axes[:, 0], groups, strict=True):
            _panel(panel, rows, methods, size)
        ticks.year_axis(axes[-1, 0].xaxis)
        axes[-1, 0].set(xlabel="Year", xlim=(first - 0.5, last + 0.5))
        bars = " (bars: 90% intervals)" if own["lower_kg"].notna().any() else ""
        figure.suptitle(f"{site}: annual loads{bars}", x=0.01, ha="left")
        style.legend_below(figure, ncols=5 if "true_kg" in own else 6, markerscale=5 / size)
        yield style.Drawing(site, figure, own.drop(columns=["site", "basis"]))


def _panel(panel: Any, rows: pd.DataFrame, methods: list[str], size: float) -> None:
    values = {
        name: rows[name].to_numpy(float) for name in ("year", "load_kg", "lower_kg", "upper_kg")
    }
    drawn_kg = np.r_[values["load_kg"], values["upper_kg"]]
    drawn_kg = drawn_kg[~np.isnan(drawn_kg)]
    positive_kg = drawn_kg[drawn_kg > 0]
    typical_kg = np.median(positive_kg) if len(positive_kg) else 1.0
    per_kg, unit = next(((kg, name) for kg, name in MASS_UNITS if typical_kg >= kg), (1e-3, "g"))
    method_of_row = rows["method"].to_numpy()
    for index, method in enumerate(methods):
        year, load_kg, lower_kg, upper_kg = (v[method_of_row == method] for v in values.values())
        x = year + 0.7 * ((index + 0.5) / len(methods) - 0.5)
        look = style.method_style(method, methods)
        edge = {"mec": style.BLACK, "mew": 0.3}
        panel.plot(x, load_kg / per_kg, ls="", ms=size, label=method, **look, **edge)
        if not np.isnan(lower_kg).all():
            panel.vlines(x, lower_kg / per_kg, upper_kg / per_kg, look["color"], lw=0.7, zorder=1)
    if "true_kg" in rows:
        true = rows.drop_duplicates("year")
        across = true["year"] - 0.42, true["year"] + 0.42
        panel.hlines(true["true_kg"] / per_kg, *across, "0.3", lw=0.8, zorder=1, label="true load")
    _mark_years(panel, rows)
    # A wild estimate must not flatten all the others.
    if not len(drawn_kg):
        panel.set_yticks([])
    elif len(positive_kg) == len(drawn_kg) and positive_kg.max() > 30 * positive_kg.min():
        style.log_axis(panel.yaxis)
    else:
        panel.set_ylim(0, 1.04 * panel.get_ylim()[1] if len(positive_kg) else 1)
    name, basis = rows["constituent"].iloc[0], rows["basis"].iloc[0]
    panel.set_ylabel(f"{name}\n({unit}/yr{'' if basis == 'as reported' else ' ' + basis})")


def _mark_years(panel: Any, rows: pd.DataFrame) -> None:
    """Shade every second year, and mark those without a load or with much filled flow."""
    years = rows["year"].unique()
    place = {"transform": panel.get_xaxis_transform(), "lw": 0}
    shaded = [(year - 0.5, 1) for year in years[years % 2 == 0]]
    panel.broken_barh(shaded, (0, 1), color="#F3F3F3", zorder=0, **place)
    if len(filled := rows["year"][rows["filled_pct"] >= MARKED_FILLED_PCT].unique()):
        label = f"{MARKED_FILLED_PCT}% or more of the water filled"
        spans = [(year - 0.45, 0.9) for year in filled]
        panel.broken_barh(spans, (0, 0.03), color=style.FILLED, label=label, **place)
    if len(empty := np.setdiff1d(years, rows["year"][rows["load_kg"].notna()])):
        cross = {"color": style.GREY, "marker": "x", "label": "no load (see flags)"}
        panel.plot(empty, np.full(len(empty), 0.08), **cross, **place)
