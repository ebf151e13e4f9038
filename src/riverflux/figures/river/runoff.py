"""Concentration and daily yield against runoff at chosen sites, and their cumulative yields."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, patheffects
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from riverflux.figures import style
from riverflux.figures.comparison import parts
from riverflux.yields import runoff
from riverflux.yields.means import molar_masses

_LOOKS = ((style.BLUE, "+"), (style.VERMILION, "o"), (style.GREEN, "^"))
# Past this many sample days, smaller markers let the other sites show through.
DENSE = 500
_FILLED_SAMPLE: dict[str, Any] = {
    "ls": "",
    "marker": "s",
    "ms": 4,
    "mew": 0,
    "color": style.FILLED,
    "zorder": 1,
}
_FILLED_DAYS: dict[str, Any] = {
    "color": style.FILLED,
    "lw": 4,
    "solid_capstyle": "round",
    "zorder": 1,
}
_WINDOWS: dict[str, Any] = {
    "color": style.BLACK,
    "ls": "--",
    "lw": 0.6,
    "marker": "|",
    "ms": 5,
    "mew": 0.6,
}

Columns = Sequence[Sequence[str]]


def draw(
    samples: pd.DataFrame,
    flow: pd.DataFrame,
    sites: pd.DataFrame,
    constituents: pd.DataFrame,
    columns: Columns,
) -> Iterator[style.Drawing]:
    """Yield a figure for each constituent, with a column of panels for each list of sites."""
    days = runoff.daily(flow, sites)
    days["filled"] = (flow["source"] != "measured") & days["runoff_mm"].notna()
    sampled = runoff.sampled(samples, days)
    for constituent, own in sampled[sampled["yield_kg_km2"] > 0].groupby("constituent"):
        yield _figure(own, days, str(constituent), constituents, columns)


def _figure(
    sampled: pd.DataFrame,
    days: pd.DataFrame,
    constituent: str,
    constituents: pd.DataFrame,
    columns: Columns,
) -> style.Drawing:
    g_per_mol = molar_masses(constituents).get(constituent)
    factor, unit = (1000 / g_per_mol, "µmol/L") if g_per_mol else (1, "mg/L")
    kg = parts.mass("kg", constituent, constituents)
    depth = max(map(len, columns))
    width_in = style.PAGE_IN if len(columns) > 1 else style.COLUMN_IN
    figure, panels = style.panels(2 + depth, len(columns), width_in=width_in, row_in=1.75)
    laws = runoff.power_laws(sampled).set_index("site")
    numbers = [sampled.assign(kind="sample")]
    for axes, names in zip(panels.T, columns, strict=True):
        for position, site in enumerate(names):
            own, (colour, marker) = sampled[sampled["site"] == site], _LOOKS[position]
            look = {"ls": "", "marker": marker, "color": colour, "mfc": "none", "ms": 3, "mew": 0.6}
            look |= {"ms": 1.8, "mew": 0.35} if len(own) > DENSE else {}
            short = parts.name(site, 12)
            axes[0].plot(own["runoff_mm"], own["mg_l"] * factor, label=short, **look)
            axes[1].plot(own["runoff_mm"], own["yield_kg_km2"], **look)
            if len(filled := own[own["filled"]]):
                axes[0].plot(filled["runoff_mm"], filled["mg_l"] * factor, **_FILLED_SAMPLE)
                axes[1].plot(filled["runoff_mm"], filled["yield_kg_km2"], **_FILLED_SAMPLE)
            axes[2 + position].set_title(short)
            if site in laws.index and pd.notna(laws["exponent"][site]):
                _law(axes[1], own["runoff_mm"], laws.loc[site], colour)
                total = runoff.cumulative(days[days["site"] == site], laws.loc[site])
                total["window_mean_kg_km2"] = runoff.window_means(total["yield_kg_km2"])
                _cumulative(axes[2 + position], total, colour)
                numbers.append(total.assign(kind="power law", constituent=constituent))
            else:
                axes[2 + position].set(title=f"{short}: too few samples", xticks=[], yticks=[])
        for scatter in axes[:2]:
            _finish_scatter(scatter)
        for spare in axes[2 + len(names) :]:
            spare.set_visible(False)
    labels = [f"{parts.formula(constituent)} ({unit})", f"Daily yield\n({kg}/km²/day)"]
    for row, label in zip(panels, labels + [f"Cumulative yield\n({kg}/km²)"] * depth, strict=True):
        next(axes for axes in row if axes.get_visible()).set_ylabel(label)
    for axes, letter in zip(
        (a for a in panels.flat if a.get_visible()), parts.letters(), strict=False
    ):
        axes.set_title(f"{letter} {axes.get_title('left')}")
    _key(figure, any(part["filled"].any() for part in numbers))
    return style.Drawing(f"runoff_{constituent}", figure, pd.concat(numbers))


def _law(axes: Axes, runoff_mm: pd.Series, law: pd.Series, colour: str) -> None:
    ends = np.array([runoff_mm.min(), runoff_mm.max()])
    text = f"{style.number(law['coefficient'])} q^{law['exponent']:.2f}, R² = {law['r2']:.2f}"
    halo = [patheffects.withStroke(linewidth=2.2, foreground="white")]
    fitted = law["coefficient"] * ends ** law["exponent"]
    axes.plot(ends, fitted, color=colour, label=text, path_effects=halo, zorder=3)


def _finish_scatter(axes: Axes) -> None:
    axes.set_xlabel("Runoff q (mm/day)")
    entries = len(axes.get_legend_handles_labels()[0])
    if not any(len(np.asarray(line.get_xdata())) for line in axes.lines):
        return
    axes.set_yscale("log")
    # The legend gets a strip of its own above the points.
    low, high = axes.get_ylim()
    axes.set_ylim(low, high * (high / low) ** (0.18 * entries))
    style.log_axis(axes.xaxis)
    style.log_axis(axes.yaxis)
    if entries:
        box: dict[str, Any] = {
            "frameon": True,
            "edgecolor": "0.85",
            "borderpad": 0.3,
            "borderaxespad": 0.6,
        }
        axes.legend(loc="upper left", handlelength=1.2, labelspacing=0.15, fontsize=6.5, **box)


def _cumulative(axes: Axes, total: pd.DataFrame, colour: str) -> None:
    kg_km2, filled = total["cumulative_kg_km2"], total["filled"]
    axes.plot(total["date"], kg_km2, color=colour)
    known = total.dropna(subset="cumulative_kg_km2")
    rate = known["window_mean_kg_km2"]
    ends = known[rate != rate.shift(-1)]
    corners = [known["date"].iloc[0], *ends["date"]], [0, *ends["cumulative_kg_km2"]]
    axes.plot(*corners, **_WINDOWS)
    rates = (style.number(float(f"{one:.2g}")) for one in ends["window_mean_kg_km2"])
    lines = [f"means: {', '.join(rates)}"]
    if filled.any():
        # A day's step starts at the day before.
        axes.plot(
            total["date"], kg_km2.where(filled | filled.shift(-1, fill_value=False)), **_FILLED_DAYS
        )
        lines.append(f"{total['yield_kg_km2'][filled].sum() / kg_km2.max():.0%} on filled days")
    if kg_km2.isna().any():
        lines.append(f"{kg_km2.isna().sum():,} days not gauged")
    axes.text(0.03, 1, "\n".join(lines), transform=axes.transAxes, va="top", fontsize=6.5)
    locator: Any = dates.AutoDateLocator(minticks=2, maxticks=5)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    axes.set_ylim(0, kg_km2.max() * (1.05 + 0.11 * len(lines)))


def _key(figure: Figure, any_filled: bool) -> None:
    keys = [Line2D([], [], label="windows, with their mean daily yields in order", **_WINDOWS)]
    if any_filled:
        keys.append(Line2D([], [], label="flow filled, not measured", **_FILLED_DAYS))
    figure.legend(
        handles=keys,
        loc="outside lower center",
        ncols=1 + (figure.get_figwidth() > style.COLUMN_IN),
    )
