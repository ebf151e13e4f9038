"""Error against sample size, after Lee et al. (2009)."""

from collections.abc import Iterator
from itertools import product

import pandas as pd
from matplotlib import ticker

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.sheet import Panel, Sheet, pages, probability_axis, where

STATISTICS = {
    "error": ("rmse_pct", "RMSE (%)"),
    "bias": ("mean_pct", "Mean error (%)"),
    "spread": ("sd_pct", "SD of the error (%)"),
}
CQ_LOOKS = {
    "enrichment": (style.VERMILION, "-"),
    "dilution": (style.BLUE, "--"),
    "stable": (style.GREEN, "-."),
    "unrelated": (style.GREY, "-"),
    "unknown": (style.BLACK, ":"),
}
Z_95 = 1.96
Z_TICKS = (-100, -10, 0, 10)


def overview(tables: Tables) -> Iterator[style.Drawing]:
    """Draw every site's errors against its share of the pool, by constituent and method."""
    kinds = tables["indicators"][["site", "constituent", "cq_type"]]
    errors = where(tables["sampling_error"], design="random")
    if errors.empty:
        return
    errors = errors.merge(kinds, on=["site", "constituent"])
    errors["cq_type"] = errors["cq_type"].where(errors["cq_type"].isin(CQ_LOOKS), "unknown")
    layouts = product(
        pages(sorted(set(errors["constituent"]))), pages(errors["method"].unique(), 4)
    )
    for (name, (column, label)), (suffix, [layout]) in product(
        STATISTICS.items(), pages([(rows, columns) for (_, rows), (_, columns) in layouts], 1)
    ):
        title = "Random samples against the load of all sample days, one line a site"
        sheet = Sheet(f"{name}_against_size{suffix}", title, *map(len, layout))
        for (row, constituent), (place, method) in product(*map(enumerate, layout)):
            panel = sheet.panel(row, place, f"{constituent}, {method}", "Share of pool (%)", label)
            _site_lines(panel, where(errors, constituent=constituent, method=method), column)
        yield sheet.finish()


def _site_lines(panel: Panel, errors: pd.DataFrame, column: str) -> None:
    for kind, rows in errors.groupby("cq_type"):
        colour, dashes = CQ_LOOKS[kind]
        points = rows[["pool_pct", column]].to_numpy(float)
        curves = {site: points[at] for site, at in rows.groupby("site").indices.items()}
        panel.lines(curves, color=colour, linestyle=dashes, linewidth=0.8, label=f"C–Q: {kind}")
        # A site with one size has no line.
        if lone := [curve[0] for curve in curves.values() if len(curve) == 1]:
            panel.axes.plot(*zip(*lone, strict=True), ".", color=colour)
    panel.axes.set_xlim(0, 100)
    panel.zero()
    panel.limit_errors()


def site(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw one site's RMSE, rank sums, errors against the sampled flows, and those flows."""
    errors = where(tables["sampling_error"], design="random")
    methods = list(errors["method"].unique())
    for suffix, constituents in pages(errors["constituent"].unique()):
        sheet = Sheet(f"{name}_random{suffix}", f"{name}: random samples", len(constituents), 4)
        for row, constituent in enumerate(constituents):
            rmse = sheet.panel(row, 0, constituent, "Samples", "RMSE (%)")
            ranks = sheet.panel(row, 1, constituent, "Samples", "Rank-sum z")
            sets = where(tables["flow_spread_sets"], constituent=constituent)
            title = f"{constituent}, sets of {sets['size'].iloc[0]}"
            spread = sheet.panel(row, 2, title, "SD of flows (m³/s)", "Error (%)")
            for method in methods:
                look = style.method_style(method, methods) | {"markersize": 2}
                found = where(errors, constituent=constituent, method=method)
                rmse.plot(method, found["size"], found["rmse_pct"], label=method, **look)
                z = where(tables["rank_sums"], constituent=constituent, method=method)
                ranks.plot(f"{method}, absolute", z["size"], z["z_absolute"], **look)
                dotted = {"color": look["color"], "linestyle": ":"}
                ranks.plot(f"{method}, signed", z["size"], z["z_signed"], **dotted)
                found = where(sets, method=method)
                dots = look | {"linestyle": "", "markersize": 1.5, "markeredgewidth": 0}
                spread.plot(method, found["sampled_sd_m3s"], found["error_pct"], alpha=0.6, **dots)
            _guides(ranks, spread, sets["pool_sd_m3s"].iloc[0])
            rmse.limit_errors()
            for panel in (rmse, ranks):
                _size_axis(panel, errors.loc[errors["constituent"] == constituent, "size"])
            flows = sheet.panel(row, 3, constituent, "Days above (%)", "Flow (m³/s)")
            _flows(flows, where(tables["flow_distribution"], constituent=constituent))
        yield sheet.finish()


def _size_axis(panel: Panel, sizes: pd.Series) -> None:
    if sizes.max() > 30 * sizes.min():
        panel.axes.set_xlim(sizes.min() / 1.3, sizes.max() * 1.3)
        panel.log("x")
        panel.axes.xaxis.set_major_locator(ticker.LogLocator())
    else:
        panel.axes.set_xlim(0, sizes.max() * 1.05)


def _guides(ranks: Panel, spread: Panel, pool_sd_m3s: float) -> None:
    # The last sizes leave almost no error, and their huge z would hide the band.
    ranks.axes.set_yscale("asinh", linear_width=Z_95)
    ranks.axes.set_yticks(Z_TICKS, [style.number(z) for z in Z_TICKS])
    ranks.axes.yaxis.set_minor_locator(ticker.NullLocator())
    ranks.axes.set_ylim(-150, 50)
    ranks.axes.axhspan(-Z_95, Z_95, color=style.GREY, alpha=0.25, lw=0, label="z not significant")
    ranks.axes.plot([], [], color=style.GREY, label="z of absolute errors")
    ranks.axes.plot([], [], ":", color=style.GREY, label="z of signed errors")
    spread.axes.axvline(pool_sd_m3s, color=style.VERMILION, linestyle="--", label="SD of the pool")
    spread.zero()
    spread.limit_errors()


def _flows(panel: Panel, flows: pd.DataFrame) -> None:
    looks = {
        "long_term_m3s": ("all gauged days", {}),
        "sampled_m3s": ("sample days", {"linestyle": "", "marker": "o", "markerfacecolor": "none"}),
    }
    for column, (label, look) in looks.items():
        wet = flows[flows[column] > 0]
        panel.plot(label, wet["exceeded_pct"], wet[column], color=style.BLACK, label=label, **look)
    panel.log("y")
    probability_axis(panel.axes.xaxis, (0.1, 5, 50, 99))
