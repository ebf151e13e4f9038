"""Error against sample size, after Lee et al. (2009)."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.panels import (
    ERROR,
    SeriesPage,
    SeriesPanel,
    error_axis,
    pages,
    probability_axis,
    series_styles,
    where,
)

STATISTICS = {
    "error": ("rmse_pct", "RMSE (%)"),
    "bias": ("mean_pct", "Mean error (%)"),
    "spread": ("sd_pct", "SD of the error (%)"),
}
CQ_DASHES = {
    "enrichment": "-",
    "dilution": "--",
    "stable": "-.",
    "unrelated": ":",
    "unknown": (0, (5, 1, 1, 1, 1, 1)),
}
OTHERS = "0.75"
# More sites than this cannot be told apart.
MAX_NAMED_SITES = 16
MARKERS_ON_A_LINE = 4
SPREAD_CLASSES = 5
Z_95 = 1.96
Z_TICKS = (-100, -10, -2, 2, 10, 100)


def overview(tables: Tables, chosen: Sequence[str]) -> Iterator[style.Drawing]:
    """Draw every site's errors against its share of the pool, by constituent and method."""
    kinds = tables["indicators"][["site", "constituent", "cq_type"]]
    errors = where(tables["sampling_error"], design="random")
    if errors.empty:
        return
    errors = errors.merge(kinds, on=["site", "constituent"])
    errors["cq_type"] = errors["cq_type"].where(errors["cq_type"].isin(CQ_DASHES), "unknown")
    looks = series_styles(_named(errors, chosen))
    rows = [names for _, names in pages(sorted(set(errors["constituent"])))]
    columns = [names for _, names in pages(errors["method"].unique(), 4)]
    for (name, (column, label)), (suffix, [(constituents, methods)]) in product(
        STATISTICS.items(), pages(list(product(rows, columns)), 1)
    ):
        title = "Random samples against the load of all sample days, one line a site"
        page = SeriesPage(f"{name}_against_size{suffix}", title, row_in=1.45)
        for row, constituent in enumerate(constituents):
            titles = [f"{constituent}, {method}" for method in methods]
            panels = page.row(row, titles, "Share of pool (%)", label)
            for panel, method in zip(panels, methods, strict=True):
                own = where(errors, constituent=constituent, method=method)
                _site_lines(panel, own, column, looks)
            error_axis(*panels)
        for site, look in looks.items():
            panel.key(style.short_name(site), linestyle="", **look)
        if errors["site"].nunique() > len(looks):
            panel.key("other sites (see the CSV file)", color=OTHERS)
        for kind in sorted(set(errors["cq_type"])):
            panel.key(f"C–Q: {kind}", linestyle=CQ_DASHES[kind])
        yield page.finish()


def _named(errors: pd.DataFrame, chosen: Sequence[str]) -> list[str]:
    """Return all sites, or if they are too many the chosen ones, or else the worst."""
    worst = list(errors.groupby("site")["rmse_pct"].median().sort_values(ascending=False).index)
    for sites in (worst, [site for site in worst if site in chosen]):
        if 0 < len(sites) <= MAX_NAMED_SITES:
            return sites
    return worst[: MAX_NAMED_SITES // 2]


def _site_lines(
    panel: SeriesPanel, errors: pd.DataFrame, column: str, looks: dict[str, dict[str, Any]]
) -> None:
    points, kinds = errors[["pool_pct", column]].to_numpy(float), errors["cq_type"].to_numpy()
    unnamed: dict[str, list[Any]] = {}
    for turn, (site, rows) in enumerate(errors.groupby("site").indices.items()):
        kind = kinds[rows[0]]
        if site in looks:
            look = {"linestyle": CQ_DASHES[kind], "linewidth": 0.8, "markersize": 3, "mew": 0}
            every = _markers_in_turn(turn, len(rows))
            panel.plot(
                site, points[rows, 0], points[rows, 1], markevery=every, **look, **looks[site]
            )
        else:
            panel.keep(site, *points[rows].T)
            unnamed.setdefault(kind, []).extend([points[rows], [[np.nan, np.nan]]])
    # One artist for each kind, as there may be thousands of sites.
    for kind, curves in unnamed.items():
        broken = np.vstack(curves)
        gaps = np.isnan(broken[:, 1])
        lone = (np.roll(gaps, 1) & np.roll(gaps, -1)).tolist()
        dots = {"marker": ".", "markevery": lone} if any(lone) else {}
        panel.axes.plot(*broken.T, color=OTHERS, ls=CQ_DASHES[kind], lw=0.5, zorder=1, **dots)
    panel.axes.set_xlim(0, 102)


def _markers_in_turn(turn: int, points: int) -> tuple[int, int]:
    """Return a `markevery` that keeps the markers of coinciding lines apart."""
    every = max(points // MARKERS_ON_A_LINE, 1)
    return turn % every, every


def site(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw one site's RMSE, rank sums, errors against the sampled flows, and those flows."""
    errors = where(tables["sampling_error"], design="random")
    methods = list(errors["method"].unique())
    looks = {method: style.method_style(method, methods) for method in methods}
    for suffix, constituents in pages(errors["constituent"].unique()):
        page = SeriesPage(f"{name}_random{suffix}", f"{name}: random samples")
        for row, constituent in enumerate(constituents):
            own = where(errors, constituent=constituent)
            rmse = page.panel((row, 0), constituent, "Samples", "RMSE (%)")
            _against_size(rmse, own, "rmse_pct", looks, own["size"])
            error_axis(rmse)

            titles = [f"{constituent}, absolute", f"{constituent}, signed"]
            ranks = page.row(row, titles, "Samples", "Rank-sum z (asinh)", first_column=1)
            z = where(tables["rank_sums"], constituent=constituent)
            for panel, kind in zip(ranks, ("absolute", "signed"), strict=True):
                _against_size(panel, z, f"z_{kind}", looks, own["size"], f", {kind}")
            _z_axis(ranks, z[["z_absolute", "z_signed"]].stack())

            sets = where(tables["flow_spread_sets"], constituent=constituent)
            title = f"{constituent}, sets of {sets['size'].iloc[0]}"
            _spread(page.panel((row, 3), title, "SD of flows (m³/s)", ERROR), sets, looks)
        flows = page.panel((len(constituents), 0), "Flows", "Days above (%)", "Flow (m³/s)")
        _flows(flows, tables["flow_distribution"], constituents)
        yield page.finish(
            "z compares the absolute or the signed errors of a size with those of the size before. "
            "Against the SD of flows, a dot is one set of samples and a line joins medians."
        )


def _against_size(
    panel: SeriesPanel,
    table: pd.DataFrame,
    column: str,
    looks: dict[str, dict[str, Any]],
    sizes: pd.Series,
    suffix: str = "",
) -> None:
    for turn, (method, look) in enumerate(looks.items()):
        own = where(table, method=method)
        line = {"markevery": _markers_in_turn(turn, len(own)), "markersize": 3, "linewidth": 0.8}
        panel.plot(method + suffix, own["size"], own[column], label=method, **line, **look)
    if sizes.max() > 30 * sizes.min():
        panel.axes.set_xlim(sizes.min() / 1.3, sizes.max() * 1.3)
        style.log_axis(panel.axes.xaxis)
    else:
        panel.axes.set_xlim(0, sizes.max() * 1.06)


def _z_axis(panels: list[SeriesPanel], z: pd.Series) -> None:
    # The last sizes leave almost no error, and their huge z would hide the band.
    axes = panels[0].axes
    axes.set_yscale("asinh", linear_width=Z_95)
    axes.set_yticks(Z_TICKS, [style.number(tick) for tick in Z_TICKS])
    axes.yaxis.set_minor_locator(ticker.NullLocator())
    axes.set_ylim(1.5 * np.fmin(z.min(), -8), 1.5 * np.fmax(z.max(), 2))
    for panel in panels:
        panel.axes.axhspan(-Z_95, Z_95, color="0.88", lw=0, label="z not significant", zorder=0)


def _spread(panel: SeriesPanel, sets: pd.DataFrame, looks: dict[str, dict[str, Any]]) -> None:
    for method, look in looks.items():
        own = where(sets, method=method)
        points = own[["sampled_sd_m3s", "error_pct"]].to_numpy(float)
        dots = {"linestyle": "", "marker": "s", "markersize": 0.9, "mew": 0, "alpha": 0.35}
        panel.plot(method, *points.T, color=look["color"], **dots)
        points = points[np.isfinite(points).all(axis=1)]
        if len(points) >= 5 * SPREAD_CLASSES:
            classes = np.array_split(points[points[:, 0].argsort()], SPREAD_CLASSES)
            medians = np.array([np.median(one, axis=0) for one in classes])
            panel.plot(f"{method}, median", *medians.T, mec="white", mew=0.3, zorder=3, **look)
    error_axis(panel)
    line = {"color": style.BLACK, "linestyle": "--", "linewidth": 0.7, "label": "SD of the pool"}
    panel.axes.axvline(sets["pool_sd_m3s"].iloc[0], **line)


def _flows(panel: SeriesPanel, flows: pd.DataFrame, constituents: list[str]) -> None:
    """Draw the long-term flows, and those of the sample days once for each set of days."""
    gauged = flows[flows["long_term_m3s"] > 0].drop_duplicates("exceeded_pct")
    look = {"color": style.BLACK, "label": "all gauged days"}
    panel.plot("all gauged days", gauged["exceeded_pct"], gauged["long_term_m3s"], **look)
    sharing: dict[tuple[Any, ...], list[str]] = {}
    for constituent in constituents:
        own = where(flows[flows["sampled_m3s"] > 0], constituent=constituent)
        key = tuple(own["exceeded_pct"]), tuple(own["sampled_m3s"])
        sharing.setdefault(key, []).append(constituent)
    for marker, (points, names) in zip(style.MARKERS, sharing.items(), strict=False):
        label = "sample days" if len(sharing) == 1 else f"days with {', '.join(names)}"
        dots = {"linestyle": "", "marker": marker, "mfc": "none", "mew": 0.5}
        panel.plot(label, *points, color=style.BLACK, label=style.short_name(label, 40), **dots)
    panel.log("y")
    probability_axis(panel.axes.xaxis, (0.1, 5, 50, 99))
