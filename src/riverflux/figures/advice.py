"""How often to sample, for the person who plans the programme."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from riverflux.advice.recommendation import Goal
from riverflux.advice.surveys import INTERVALS_D
from riverflux.figures import style

KEYS = ["site", "constituent"]
# A basin with more sites, or more pairs of site and constituent, is drawn as shares of its sites.
MAX_SITES, MAX_SERIES = 50, 150
ROW_IN = 0.17
VERDICTS = {"too rare": "#EDEDED", "enough with storms": "#F9DFA6", "enough": "#A9D3EE"}
NAMES = dict(zip(INTERVALS_D, ("daily", "7", "14", "30", "60", "90"), strict=True))
# Flags that say how a number was made, and cast no doubt on the site's record.
_HARMLESS = ("synthetic", "few_trials")
_NOMOGRAPH: dict[str, Any] = {"marker": "D", "markersize": 2.6, "ls": "", "color": style.VERMILION}


def drawings(by_interval: pd.DataFrame, summary: pd.DataFrame) -> Iterator[style.Drawing]:
    """Yield the one figure, unless there is no series at all."""
    if summary.empty:
        return
    cells = _cells(by_interval, summary)
    sites, constituents = (summary[key].nunique() for key in KEYS)
    if sites > MAX_SITES or sites * constituents > MAX_SERIES:
        yield _shares_of_sites(cells, summary)
    else:
        panel, row = KEYS if sites < constituents else KEYS[::-1]
        yield _each_series(cells, summary, panel, row)


def _cells(by_interval: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    """Return a verdict for each series and interval, by the method that the advice names."""
    chosen = summary[summary["outcome"] != "no_advice"].astype({"method": "str"})
    chosen = chosen.rename(columns={"interval_days": "advised_days"})
    limits = ["advised_days", "storm_interval_days", "nomograph_interval_days"]
    cells = by_interval.merge(chosen[[*KEYS, "method", *limits]], on=[*KEYS, "method"])
    days = cells["interval_days"].to_numpy(float)
    advised, storm, nomograph = (cells[name].to_numpy(float, na_value=0) for name in limits)
    return cells[[*KEYS, "method"]].assign(
        interval_days=days.astype(np.int64),
        within_pct=cells["within_pct"],
        storm_within_pct=cells["storm_within_pct"],
        verdict=np.select(
            [days <= advised, days <= storm], ["enough", "enough with storms"], "too rare"
        ),
        advised=days == advised,
        nomograph=days == nomograph,
    )


def _each_series(cells: pd.DataFrame, summary: pd.DataFrame, panel: str, row: str) -> style.Drawing:
    rows = list(summary[row].unique())
    groups = summary.groupby(panel, sort=False)
    figure, axes = _panels(len(groups), len(rows))
    for ax, (name, series) in zip(axes, groups, strict=True):
        _frame(ax, rows)
        ax.set_title(style.short_name(name), fontweight="bold")
        _fill(ax, cells[cells[panel] == name], rows, row)
        _annotate(ax, series.set_index(row).reindex(rows))
    colours = list(VERDICTS.values())
    handles = [
        Patch(fc=colours[2], ec="black", lw=1.2, label="advised: the longest that is enough"),
        Patch(fc=colours[2], label="enough"),
        Patch(fc=colours[1], label=f"enough with {_storms(summary)}"),
        Patch(fc=colours[0], label="too rare"),
        Line2D([], [], label="Moatar's nomograph: 7 or 30 days, if either is enough", **_NOMOGRAPH),
        Patch(visible=False, label="? = less sure: see the flags in advice_summary.csv"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=2)
    _title(
        figure,
        summary,
        "Numbers: the percentage of years that would be within it, without storm samples.",
    )
    return style.Drawing("advice", figure, cells)


def _fill(ax: Any, cells: pd.DataFrame, rows: list[str], row: str) -> None:
    x = np.searchsorted(INTERVALS_D, cells["interval_days"])
    y = pd.Index(rows).get_indexer(cells[row])
    grid = np.full((len(rows), len(INTERVALS_D)), np.nan)
    grid[y, x] = pd.Index(list(VERDICTS)).get_indexer(cells["verdict"])
    _mesh(ax, grid, cmap=ListedColormap(list(VERDICTS.values())), vmin=0, vmax=2)
    for across, down, cell in zip(x, y, cells.itertuples(), strict=True):
        # Rounded down, so that a share just short of the goal does not read as meeting it.
        _write(ax, across, down, f"{int(cell.within_pct)}", bold=cell.advised)
        if cell.advised:
            ax.add_patch(Rectangle((across - 0.47, down - 0.45), 0.94, 0.9, fill=False, lw=1.0))
    marked = cells["nomograph"].to_numpy()
    ax.plot(x[marked] + 0.35, y[marked], **_NOMOGRAPH)


def _annotate(ax: Any, series: pd.DataFrame) -> None:
    """Say why a row is empty, and mark the rows whose advice is flagged."""
    middle = (len(INTERVALS_D) - 1) / 2
    for down, (outcome, flags) in enumerate(zip(series["outcome"], series["flags"], strict=True)):
        if pd.isna(outcome):
            _write(ax, middle, down, "not sampled", colour=style.GREY)
            continue
        codes = [flag.code for flag in flags if flag.code not in _HARMLESS]
        if outcome == "no_advice":
            reason = codes[0].replace("_", " ")
            _write(ax, middle, down, f"no advice: {reason}", colour="#555555")
        elif codes:
            _write(ax, len(INTERVALS_D) - 0.33, down, "?")


def _shares_of_sites(cells: pd.DataFrame, summary: pd.DataFrame) -> style.Drawing:
    met = cells.assign(
        enough_pct=100.0 * (cells["verdict"] == "enough"),
        enough_with_storms_pct=100.0 * (cells["verdict"] != "too rare"),
    ).groupby(["constituent", "interval_days"])
    numbers = met[["enough_pct", "enough_with_storms_pct"]].mean().assign(n_sites=met.size())
    sampled = summary.groupby("constituent").size()
    advised = cells.groupby("constituent")["site"].nunique().reindex(sampled.index, fill_value=0)
    rows = [
        f"{style.short_name(name)}: {advised[name]} of {count}" for name, count in sampled.items()
    ]
    figure, axes = _panels(2, len(rows), row_in=1.5 * ROW_IN)
    titles = "Routine samples", f"With {_storms(summary)}"
    for ax, title, column in zip(axes, titles, numbers, strict=False):
        grid = numbers[column].unstack().reindex(sampled.index, columns=INTERVALS_D).to_numpy(float)
        _frame(ax, rows, shorten=False)
        ax.set_title(title)
        _mesh(ax, grid, cmap="Blues", vmin=0, vmax=220)
        for down, across in np.argwhere(~np.isnan(grid)):
            _write(ax, across, down, f"{grid[down, across]:.0f}%")
    axes[0].set_ylabel("sites with advice")
    _title(figure, summary, "Numbers: the share of sites at which the interval is enough.")
    return style.Drawing("advice", figure, numbers.reset_index())


def _panels(count: int, rows: int, row_in: float = ROW_IN) -> tuple[Figure, list[Any]]:
    figure, axes = style.wrapped_panels(count, row_in=0.6 + row_in * rows, sharey=True)
    figure.set_size_inches(style.PAGE_IN, figure.get_figheight() + 0.9)
    return figure, axes


def _frame(ax: Any, rows: list[str], shorten: bool = True) -> None:
    ax.set_xticks(range(len(NAMES)), NAMES.values())
    ax.set_yticks(range(len(rows)), map(style.short_name, rows) if shorten else rows)
    ax.set(xlim=(-0.5, len(NAMES) - 0.2), ylim=(len(rows) - 0.5, -0.5))
    ax.set_xlabel("days between samples")
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def _mesh(ax: Any, grid: Any, **colours: Any) -> None:
    edges = (np.arange(size + 1) - 0.5 for size in grid.shape[::-1])
    ax.pcolormesh(*edges, grid, edgecolors="white", linewidth=0.8, **colours)


def _write(ax: Any, x: float, y: float, text: str, bold: bool = False, colour: str = "k") -> None:
    weight = "bold" if bold else "normal"
    place = {"ha": "center", "va": "center_baseline", "in_layout": False}
    ax.text(x, y, text, fontsize=6.5, fontweight=weight, color=colour, **place)


def _title(figure: Figure, summary: pd.DataFrame, numbers: str) -> None:
    tolerance_pct, years_pct = summary[["tolerance_pct", "years_pct"]].iloc[0]
    methods = " or ".join(summary.loc[summary["outcome"] != "no_advice", "method"].unique())
    load = f"the annual load ({methods})" if methods else "the annual load"
    question = f"How often to sample, to have {load} {Goal(tolerance_pct, years_pct)}?"
    figure.suptitle(f"{textwrap.fill(question, 100)}\n{numbers}")


def _storms(summary: pd.DataFrame) -> str:
    methods = " or ".join(summary.loc[summary["outcome"] != "no_advice", "storm_method"].unique())
    storms = f"{summary['storm_samples'].iloc[0]} storm samples a year"
    return f"{storms} ({methods})" if methods else storms
