"""Oxygen beside the nitrification estimate, and ammonium against nitrate + nitrite."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from riverflux.figures import style
from riverflux.figures.comparison import names, parts
from riverflux.yields.published import FROM_SHARE


def draw(
    oxygen: pd.DataFrame, ratios: pd.DataFrame, sites: pd.DataFrame, summary: pd.DataFrame
) -> Iterator[style.Drawing]:
    """Yield the two figures, each if it has anything to show."""
    observed = oxygen.dropna(subset="oxygen_umol_l")
    if len(observed):
        yield oxygen_profile(observed, sites)
    positive = ratios[(ratios["nox_umol_l"] > 0) & (ratios["nh4_umol_l"] > 0)]
    if len(positive):
        yield ammonium(positive, sites, (summary["origin"] == FROM_SHARE).any())


def oxygen_profile(oxygen: pd.DataFrame, sites: pd.DataFrame) -> style.Drawing:
    """Draw the sites from source to mouth: by distance, or else by area."""
    table = oxygen.merge(sites.reindex(columns=["site", "distance_km", "area_km2"]), on="site")
    # Each named site gets a place of its own, since several may lie at one distance.
    named, placed = len(table) <= names.MAX_NAMES, table["distance_km"].notna()
    by_km = bool(placed.mean() > 0.5 if named else placed.all())
    along = "distance_km" if by_km else "area_km2"
    table = table.sort_values(along, ascending=not by_km, kind="stable")
    x = np.arange(len(table)) if named else table[along]
    width_in = style.PAGE_IN if 20 < len(table) <= names.MAX_NAMES else style.COLUMN_IN
    figure, ((axes,),) = style.panels(width_in=width_in, row_in=3.3)
    spread = table["oxygen_sd_umol_l"].astype(float)
    label = "observed mean ± 1 sd" if spread.notna().any() else "observed mean"
    look = {"fmt": "o", "color": style.BLUE, "elinewidth": 0.6, "label": label}
    axes.errorbar(x, table["oxygen_umol_l"], spread if spread.notna().any() else None, **look)
    axes.vlines(x, table["oxygen_umol_l"], table["estimate_umol_l"], color="0.8", lw=0.6, zorder=0)
    hollow = {"color": style.VERMILION, "mfc": "none", "mew": 0.8}
    axes.plot(x, table["estimate_umol_l"], "s", label="left by nitrification", **hollow)
    if table["saturation_umol_l"].notna().any():
        axes.plot(x, table["saturation_umol_l"], "_", color=style.BLACK, ms=6, label="saturation")
    axes.axhline(0, color=style.GREY, lw=0.5, zorder=0)
    axes.set(xlabel=parts.label(along), ylabel="Dissolved oxygen (µmol/L)")
    if named:
        places = zip(table["site"], table[along], strict=True)
        labels = [f"{parts.name(site, 12)}, {style.number(at)}" for site, at in places]
        axes.set_xticks(x, [label.removesuffix(", nan") for label in labels])
        axes.set_xlabel(f"Site, and {parts.label(along)[0].lower()}{parts.label(along)[1:]}")
    elif by_km:
        axes.invert_xaxis()
    else:
        style.log_axis(axes.xaxis)
    rough = any(flag.code == "from_shares" for flags in table["flags"] for flag in flags)
    note = "The estimate rests on mean shares, so it is rough.\nIt is left out where below zero."
    parts.legend(figure, 2, note if rough else None)
    return style.Drawing("oxygen", figure, table)


def ammonium(ratios: pd.DataFrame, sites: pd.DataFrame, from_shares: bool) -> style.Drawing:
    """Draw the sites and the other rivers about the 1:1 line."""
    figure, ((axes,),) = style.panels(width_in=style.COLUMN_IN, row_in=3.1)
    own, rivers = (ratios[ratios["kind"] == kind] for kind in ("site", "river"))
    groups = own["name"].map(sites.assign(group=sites.get("group", "")).set_index("site")["group"])
    parts.scatter(axes, own["nox_umol_l"], own["nh4_umol_l"], groups, parts.symbols(sites))
    xy = ["nox_umol_l", "nh4_umol_l"]
    if len(rivers):
        axes.plot(*rivers[xy].to_numpy().T, "^", color=style.BLACK, label="other rivers")
    low, high = ratios[xy].min(), ratios[xy].max()
    ends = np.geomspace(low.min() / 3, high.max() * 3, 300)
    axes.plot(ends, ends, color=style.GREY, lw=0.7, label="1:1")
    axes.set(xscale="log", yscale="log")
    axes.set(xlim=(low.iloc[0] / 2.5, high.iloc[0] * 3), ylim=(low.iloc[1] / 2, high.iloc[1] * 2))
    axes.set(xlabel="Nitrate + nitrite (µmol/L)", ylabel="Ammonium (µmol/L)")
    style.log_axis(axes.xaxis)
    style.log_axis(axes.yaxis)
    parts.legend(
        figure, 2, "A site's species is its share of the sum's mean" if from_shares else None
    )
    avoid = np.vstack([own[xy].to_numpy(float), np.column_stack([ends, ends])])
    short = [parts.name(name, 16) for name in rivers["name"]]
    names.place(axes, rivers[xy].to_numpy(float), short, avoid)
    return style.Drawing("ammonium", figure, ratios)
