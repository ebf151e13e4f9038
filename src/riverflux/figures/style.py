"""The one look of every figure."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib import font_manager, rcsetup, ticker
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from riverflux.figures.axes import QuickAxes
from riverflux.figures.rendering import DPI, Canvas
from riverflux.figures.ticks import LogTicks
from riverflux.figures.ticks import number as number

# Okabe and Ito's palette, which survives the common kinds of colour blindness.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#8C8C8C"
COLOURS = (BLUE, ORANGE, GREEN, VERMILION, BLACK, PURPLE, SKY, GREY)
MARKERS = ("o", "s", "^", "v", "D", "P", "X", "*", "<", ">", "h")
_METHODS = ("LI", "GM", "FW", "RC", "mean4", "recommended")
# Flow that was not measured has this colour in every figure.
FILLED = ORANGE

COLUMN_IN = 3.5
PAGE_IN = 7.2
_CJK_FONTS = (
    "Noto Sans CJK TC", "Noto Sans CJK JP", "Microsoft JhengHei", "PingFang TC", "Arial Unicode MS",
    "WenQuanYi Zen Hei",
)  # fmt: skip


@dataclass(frozen=True)
class Drawing:
    """A figure and the numbers that it draws."""

    name: str  # of its files; may hold any character
    figure: Figure
    numbers: pd.DataFrame


@cache
def use() -> None:
    """Set Matplotlib's defaults."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    settings: dict[Any, Any] = {
        "font.family": ["DejaVu Sans", *[name for name in _CJK_FONTS if name in installed][:1]],
        "font.size": 8,
        "axes.titlesize": 8,
        "axes.titlelocation": "left",
        "axes.titlepad": 4,
        "axes.titley": 1.0,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "axes.prop_cycle": rcsetup.cycler(color=COLOURS),
        "figure.titlesize": 9,
        "figure.labelsize": 8,
        "legend.fontsize": 7,
        "legend.title_fontsize": 7,
        "legend.frameon": False,
        "lines.linewidth": 1.0,
        "lines.markersize": 3.5,
        "xtick.labelsize": 7,
        "ytick.labelsize": 7,
        "savefig.dpi": DPI,
        "svg.fonttype": "none",
        "svg.hashsalt": "riverflux",
        "text.hinting": "no_hinting",
        # A `$` in a site's name is not mathematics.
        "text.parse_math": False,
    }
    mpl.rcParams.update(settings)


def blank(width_in: float, height_in: float) -> Figure:
    """Return a figure without panels."""
    use()
    figure = Figure(figsize=(width_in, height_in), dpi=DPI, layout="constrained")
    Canvas(figure)
    return figure


def panels(
    rows: int = 1, columns: int = 1, *, width_in: float = PAGE_IN, row_in: float = 2.2, **grid: Any
) -> tuple[Figure, Any]:
    """Return a new figure and a two-dimensional array of its axes."""
    figure = blank(width_in, 0.5 + row_in * rows)
    quick = {"axes_class": QuickAxes}
    return figure, figure.subplots(rows, columns, squeeze=False, subplot_kw=quick, **grid)


def wrapped_panels(
    count: int, row_in: float = 2.2, *, across: int = 3, single_in: float = 4.5, **grid: Any
) -> tuple[Figure, list[Any]]:
    """Return a figure with that many panels, in even rows of up to `across`."""
    rows = -(-count // across)
    width_in = PAGE_IN if count > 1 else single_in
    figure, axes = panels(rows, -(-count // rows), width_in=width_in, row_in=row_in, **grid)
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, list(axes.flat[:count])


def legend_entries(panels: Iterable[Any]) -> dict[str, Any]:
    """Return an artist for each label that the panels use."""
    return {
        label: handle
        for panel in panels
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }


def legend_below(figure: Figure, side: str = "center", **look: Any) -> None:
    """Put one legend under the panels; on the `left` or `right`, it is that of the panel there."""
    shown = {"left": figure.axes[:1], "right": figure.axes[-1:]}.get(side, figure.axes)
    entries = legend_entries(shown)
    usual = {"ncols": int(figure.get_figwidth()), "handletextpad": 0.3, "markerscale": 1.4}
    if entries:
        place: Any = f"outside lower {side}"
        figure.legend(entries.values(), entries, loc=place, columnspacing=1.2, **usual | look)


def log_axis(axis: Axis) -> None:
    """Make an axis logarithmic, with plain numbers. Call it after plotting."""
    axes: Any = axis.axes
    (axes.set_xscale if axis is axes.xaxis else axes.set_yscale)("log")
    axis.set_major_locator(LogTicks())
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: number(value)))
    axis.set_minor_locator(ticker.NullLocator())


def short_name(name: str, characters: int = 22) -> str:
    """Keep both ends of a long name: sites often differ only in the last characters."""
    half = characters // 2
    return name if len(name) <= characters else f"{name[:half]}…{name[1 - half :]}"


def method_style(method: str, methods: list[str]) -> dict[str, Any]:
    """Return a method's colour and marker. The default methods keep theirs in every figure."""
    order = [*_METHODS, *(name for name in methods if name not in _METHODS)]
    return series_style(order.index(method))


def series_style(index: int) -> dict[str, Any]:
    """Return a colour and a marker. No two of the first 88 series have both alike."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def mark_synthetic(figure: Figure) -> None:
    """Say on the figure's face, in a strip of its own, that its data are generated."""
    # The layout keeps room for a title, so a blank line above it is the strip.
    titles = [text for text in figure.texts if text.get_text() == figure.get_suptitle() != ""]
    if titles:
        titles[0].set_text(f" \n{figure.get_suptitle()}")
        titles[0].set_linespacing(1.5)
    else:
        figure.suptitle(" ")
    figure.text(
        0.5, 1 - 0.04 / figure.get_figheight(), "SYNTHETIC DATA: generated, not measured",
        ha="center", va="top", color=VERMILION, fontsize=7, fontweight="bold",
    )  # fmt: skip
