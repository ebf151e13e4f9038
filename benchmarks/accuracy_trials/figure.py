"""The figure of docs/accuracy.md."""

import pandas as pd
from matplotlib.figure import Figure

from riverflux.figures import style


def draw(rivers: pd.DataFrame) -> Figure:
    """Draw a row for each river, under its group's name."""
    figure, (axes,) = style.panels(1, 3, row_in=6, sharey=True, width_ratios=[2, 1, 1])
    error, bias, coverage = axes
    groups = rivers.index.get_level_values("group")
    row = range(len(rivers)) + pd.factorize(groups)[0] + 1
    labels = {y: _name(name) for y, (_, name) in zip(row, rivers.index, strict=True)}
    titles = {row[groups == group][0] - 1: group.upper() for group in groups.unique()}
    error.hlines(row, rivers["error"], rivers["WRTDS-K"], color=style.GREY, linewidth=0.6)
    error.plot(rivers["WRTDS-K"], row, "x", color=style.VERMILION, label="WRTDS-K")
    error.plot(rivers["error"], row, "o", color=style.BLUE, label="recommended")
    error.set_xlabel("Error of a year's load (%)")
    style.log_axis(error.xaxis)
    for panel, column, aim, words in (
        (bias, "bias of sums", 0, "Bias of the total (%)"),
        (coverage, "coverage", 90, "In the 90% interval (%)"),
    ):
        panel.axvline(aim, color=style.BLACK, linewidth=0.6)
        panel.plot(rivers[column], row, "o", color=style.BLUE)
        panel.set_xlabel(words)
    error.set_yticks([*labels, *titles], [*labels.values(), *titles.values()])
    error.set_ylim(row[-1] + 0.7, -0.7)
    for panel in axes:
        panel.tick_params(axis="y", length=0)
        panel.grid(axis="y", linewidth=0.3, color="0.9")
    style.legend_below(figure)
    return figure


def _name(river: str) -> str:
    place, _, constituent = river.partition(" ")
    return f"{place.replace('_', ' ').title()} {constituent}".strip()
