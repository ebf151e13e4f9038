"""Concentrations, species and population along the river."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from riverflux.figures import style
from riverflux.figures.comparison import parts
from riverflux.figures.river import layout, plan
from riverflux.yields import concentrations, network
from riverflux.yields.points import POPULATION
from riverflux.yields.published import FROM_SHARE

TREND_DEGREE = 2
MAX_PARTS = 3
DISTANCE = "distance_km"


def draw(
    yields: pd.DataFrame,
    summary: pd.DataFrame,
    sites: pd.DataFrame,
    constituents: pd.DataFrame,
    oxygen: str | None,
) -> Iterator[style.Drawing]:
    """Yield the figures that the sites' columns allow."""
    blank = {name: "" for name in ("group", "tributary") if name not in sites}
    sites = sites.assign(**blank)
    for constituent, own in yields.groupby("constituent"):
        yield from plan.draw(own, sites, parts.yield_label(str(constituent), constituents))
    placed = sites[sites[DISTANCE].notna()] if DISTANCE in sites else sites[:0]
    for constituent in yields["constituent"].unique() if len(placed) > 1 else ():
        if placed["site"].isin(concentrations.annual(summary, constituent).index).any():
            yield profile(summary, placed, constituent)
            names = summary["constituent"][summary["part_of"] == constituent].unique()
            if len(names) > 1:
                yield species(summary, placed, constituent, list(names[:MAX_PARTS]), oxygen)


def _means(summary: pd.DataFrame, sites: pd.DataFrame, name: str) -> tuple[pd.DataFrame, str]:
    """Return the sites with a constituent's `mean`, `sd` and `share_pct`, and the unit."""
    own = concentrations.annual(summary, name)
    suffix, unit = ("umol_l", "µmol/L") if own["mean_umol_l"].notna().any() else ("mg_l", "mg/L")
    columns = {"mean": f"mean_{suffix}", "sd": f"sd_{suffix}", "share_pct": "share_pct"}
    values = {new: sites["site"].map(own[old]).astype(float) for new, old in columns.items()}
    return sites.assign(**values), unit


def profile(summary: pd.DataFrame, sites: pd.DataFrame, constituent: str) -> style.Drawing:
    """Draw mean concentration, and population below it, along each tributary."""
    table, unit = _means(summary, sites, constituent)
    columns = {"mean": f"{parts.formula(constituent)} ({unit})"}
    if POPULATION in table and table[POPULATION].notna().any():
        columns[POPULATION] = parts.label(POPULATION).replace(" (", "\n(")
    streams = sorted(table["tributary"].unique())
    apart = 1 < len(streams) <= 4
    figure, panels = style.panels(
        len(columns), len(streams) if apart else 1, row_in=1.6, sharex=True, sharey="row",
        width_in=style.PAGE_IN if apart else style.COLUMN_IN,
    )  # fmt: skip
    looks, letters = parts.symbols(sites), parts.letters()
    for row, (column, label) in zip(panels, columns.items(), strict=True):
        for axes, stream in zip(row, streams, strict=False):
            own = table[table["tributary"] == stream] if apart else table
            _join(axes, own, column, sites)
            if column == "mean" and own["sd"].notna().any():
                bars = {"fmt": "none", "ecolor": style.GREY, "elinewidth": 0.7, "label": "± 1 sd"}
                axes.errorbar(own[DISTANCE], own["mean"], own["sd"], **bars)
            parts.scatter(axes, own[DISTANCE], own[column], own["group"], looks)
            axes.set_title(f"{next(letters)} {parts.name(stream, 20) if apart else ''}")
        row[0].set_ylabel(label)
        row[0].set_ylim(bottom=-0.03 * row[0].get_ylim()[1])
    for axes in panels[-1]:
        axes.set_xlabel(parts.label(DISTANCE))
    panels[0, 0].invert_xaxis()
    parts.legend(figure, 4 if apart else 2)
    numbers = table[["site", "tributary", "group", DISTANCE, *columns, "sd"]].assign(unit=unit)
    return style.Drawing(f"profile_{constituent}", figure, numbers)


def _join(axes: Axes, own: pd.DataFrame, column: str, sites: pd.DataFrame) -> None:
    """Draw a line from each site to the next one down."""
    known = own.dropna(subset=column).set_index("site")
    links = network.receivers(layout.linked(sites), list(known.index))
    pairs = [known.loc[[upper, lower], [DISTANCE, column]] for upper, lower in links.items()]
    parts.segments(axes, [pair.to_numpy(float) for pair in pairs], "to the next site down")


def species(
    summary: pd.DataFrame, sites: pd.DataFrame, total: str, names: list[str], oxygen: str | None
) -> style.Drawing:
    """Draw oxygen and each part's share above the concentrations of the sum and the parts."""
    largest_first = summary[summary["constituent"].isin(names)].groupby("constituent")["share_pct"]
    names = list(largest_first.mean().sort_values(ascending=False).index)
    top = [(oxygen, "mean"), *((name, "share_pct") for name in names)]
    bottom = [(name, "mean") for name in (total, *names)]
    figure, panels = style.panels(2, len(top), row_in=1.75, sharex=True)
    looks, letters, numbers = parts.symbols(sites), parts.letters(), []
    for axes, (name, column) in zip(panels.flat, top + bottom, strict=True):
        if name is None:
            axes.remove()
            continue
        table, unit = _means(summary, sites, name)
        unit = unit if column == "mean" else f"% of {parts.name(total, 8)}"
        parts.scatter(axes, table[DISTANCE], table[column], table["group"], looks)
        trend = _trend(axes, table[DISTANCE], table[column], 100 if column != "mean" else np.inf)
        axes.set(title=next(letters), ylabel=f"{parts.formula(name, 12)} ({unit})")
        axes.set_ylim(bottom=-0.04 * axes.get_ylim()[1])
        shown = {"constituent": name, "unit": unit, "value": table[column], "trend": trend}
        numbers.append(table[["site", "group", DISTANCE]].assign(**shown))
    for axes in panels[-1]:
        axes.set_xlabel(parts.label(DISTANCE).replace(" the mouth", "\nthe mouth"))
    panels[-1, 0].invert_xaxis()
    derived = (summary["origin"][summary["constituent"].isin(names)] == FROM_SHARE).any()
    parts.legend(
        figure, 4, "A part's concentration is its share of the sum's mean" if derived else None
    )
    return style.Drawing(f"species_{total}", figure, pd.concat(numbers))


def _trend(axes: Axes, km: pd.Series, values: pd.Series, ceiling: float) -> pd.Series | float:
    """Draw a polynomial through the sites, where its values are possible, and return it."""
    known = values.notna()
    if km[known].nunique() < TREND_DEGREE + 2:
        return np.nan
    polynomial = np.polynomial.Polynomial.fit(km[known], values[known], TREND_DEGREE)
    x, y = polynomial.linspace(120)
    y[(y < 0) | (y > ceiling)] = np.nan
    axes.plot(x, y, "--", color=style.BLACK, lw=0.8, label="quadratic trend, where possible")
    at_sites = pd.Series(polynomial(km.to_numpy(float)), km.index)
    return at_sites.where(at_sites.between(0, ceiling))
