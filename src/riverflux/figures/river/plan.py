"""The network coloured by yield: a map where sites have coordinates, or else a schematic."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colors
from matplotlib.axes import Axes

from riverflux.core.quantities import Floats
from riverflux.figures import style
from riverflux.figures.comparison import names, parts
from riverflux.figures.river import layout
from riverflux.yields import network
from riverflux.yields.models import KG

MAX_LANES = 40


def draw(yields: pd.DataFrame, sites: pd.DataFrame, label: str) -> Iterator[style.Drawing]:
    """Yield a map and a schematic of one constituent, as far as the sites' columns allow."""
    constituent = yields["constituent"].iloc[0]
    table = sites.assign(**{KG: sites["site"].map(yields.set_index("site")[KG]).astype(float)})
    if not (table[KG] > 0).any():
        return
    located = table.reindex(columns=["longitude", "latitude"]).notna().all(axis=1)
    if located.sum() > 1:
        yield _map(table[located], len(table), label, f"map_{constituent}")
    placed = table.dropna(subset="distance_km") if "distance_km" in table else table[:0]
    if len(placed) > 1:
        placed = placed.assign(lane=layout.lanes(placed))
        if placed["lane"].max() < MAX_LANES:
            yield _schematic(placed, len(table), label, f"network_{constituent}")


def _schematic(sites: pd.DataFrame, count: int, label: str, name: str) -> style.Drawing:
    lanes = sites["lane"].max() + 1
    figure, ((axes,),) = style.panels(row_in=max(2.0, 0.42 * lanes))
    paths = list(layout.courses(sites))
    parts.segments(axes, list(layout.to_the_mouth(sites)), "to the mouth", ls=":")
    heads = sites.sort_values("distance_km").drop_duplicates("lane", keep="last")
    streams = heads.groupby("tributary")["lane"]
    if (streams.max() - streams.min() + 1 != streams.size()).any():
        streams = heads.groupby("lane")["lane"]
    titles = [heads["tributary"].get(rows.index[0], "") for _, rows in streams]
    axes.set_yticks(streams.mean(), [parts.name(title, 16) for title in titles])
    for index, (low, high) in enumerate(sorted(zip(streams.min(), streams.max(), strict=True))):
        if index % 2:
            axes.axhspan(low - 0.5, high + 0.5, color="0.95", lw=0, zorder=0)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    farthest_km = sites["distance_km"].max()
    axes.set(xlim=(1.06 * farthest_km + 0.01, -0.02 * farthest_km), ylim=(lanes - 0.3, -0.7))
    axes.set_xlabel(f"{parts.label('distance_km')}. The places of the confluences are schematic.")
    _sites(axes, sites, ["distance_km", "lane"], paths, label, count)
    return style.Drawing(name, figure, sites[["site", "tributary", "distance_km", "lane", KG]])


def _map(sites: pd.DataFrame, count: int, label: str, name: str) -> style.Drawing:
    figure, ((axes,),) = style.panels(width_in=1.5 * style.COLUMN_IN, row_in=3.6)
    # East longitudes keep a basin that straddles the date line in one piece.
    if np.ptp(sites["longitude"] % 360) < np.ptp(sites["longitude"]) - 1:
        sites = sites.assign(longitude=sites["longitude"] % 360)
    axes.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    axes.set_aspect(1 / max(np.cos(np.radians(sites["latitude"].mean())), 0.1), "datalim")
    axes.margins(0.12)
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(nbins=5)
    paths = _links(sites)
    _sites(axes, sites, ["longitude", "latitude"], paths, label, count)
    return style.Drawing(name, figure, sites[["site", "longitude", "latitude", KG]])


def _links(sites: pd.DataFrame) -> list[Floats]:
    degrees = sites[["longitude", "latitude"]].to_numpy(float)
    position = dict(zip(sites["site"], degrees, strict=True))
    receivers = network.receivers(sites, list(position))
    return [np.array([position[upper], position[lower]]) for upper, lower in receivers.items()]


def _sites(
    axes: Axes, sites: pd.DataFrame, xy: list[str], paths: list[Floats], label: str, count: int
) -> None:
    parts.segments(axes, paths, "flow")
    known = sites[KG] > 0
    size = 34 if len(sites) <= 100 else 12
    scale = colors.LogNorm(sites[KG][known].min() / 1.05, sites[KG][known].max() * 1.05)
    look: dict[str, Any] = {"s": size, "edgecolors": style.BLACK, "linewidths": 0.4, "zorder": 3}
    x, y = (sites[column] for column in xy)
    dots = axes.scatter(x[known], y[known], c=sites[KG][known], norm=scale, cmap="viridis", **look)
    figure = axes.get_figure(root=True)
    assert figure is not None
    bar = figure.colorbar(dots, ax=axes, label=label, aspect=25, pad=0.02)
    style.log_axis(bar.ax.yaxis)
    if not known.all():
        empty = axes.scatter(x[~known], y[~known], c="white", **look)
        figure.legend([empty], ["no yield above zero"], loc="outside lower center")
    if len(sites) < count:
        axes.set_title(f"{count - len(sites)} of {count} sites have no position")
    short = [parts.name(site, 14) for site in sites["site"]]
    names.place(axes, sites[xy].to_numpy(float), short, names.along(paths))
