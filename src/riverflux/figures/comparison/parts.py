"""Labels, symbols and layouts that the comparison figures share."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from string import ascii_lowercase
from textwrap import fill, shorten
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from riverflux.core.quantities import Floats
from riverflux.figures import style
from riverflux.inputs.chemistry import FORMS

Symbols = dict[str, dict[str, Any]]

_LABELS = {
    "runoff_mm": "Runoff (mm/yr)",
    "runoff_m": "Runoff (m/yr)",
    "population_per_km2": "Population (people/km²)",
    "area_km2": "Catchment area (km²)",
    "distance_km": "Distance from the mouth (km)",
    "length_km": "River length (km)",
    "relief_m": "Relief (m)",
}
# Black is kept for fits to all sites, and grey for other rivers.
_COLOURS = (style.BLUE, style.VERMILION, style.GREEN, style.ORANGE, style.PURPLE, style.SKY)
_SUBSCRIPTS = str.maketrans("2345", "₂₃₄₅")
MAX_KINDS = 8


def label(column: str) -> str:
    """Return the axis label of a site attribute."""
    if column.endswith("_pct"):
        return f"{words(column).capitalize()} land use (%)"
    return _LABELS.get(column, column)


def words(column: str) -> str:
    """Return an attribute's name in a word or two."""
    short = {"runoff_mm": "runoff", "runoff_m": "runoff", "population_per_km2": "population"}
    return short.get(column, column.removesuffix("_pct").replace("_", " "))


def formula(constituent: str, width: int = 14) -> str:
    """Return a constituent's name, with subscripts if it is the formula of an ion."""
    return constituent.translate(_SUBSCRIPTS) if constituent in FORMS else name(constituent, width)


def mass(unit: str, constituent: str, constituents: pd.DataFrame) -> str:
    """Return a unit of mass with the element that it is counted in, such as `kg N`."""
    basis = constituents.set_index("constituent")["basis"].get(constituent, "")
    return f"{unit} {basis}".strip()


def yield_label(constituent: str, constituents: pd.DataFrame) -> str:
    return fill(
        f"{formula(constituent, 24)} yield ({mass('kg', constituent, constituents)}/km²/yr)", 30
    )


def name(text: str, width: int = 30) -> str:
    """Return a user's name cut to a length that a panel can hold."""
    short = shorten(text, width, placeholder="…")
    return short if short != "…" else text[: width - 1] + "…"


def symbols(sites: pd.DataFrame) -> Symbols:
    """Give each group a colour and a marker, the smallest catchments first. Too many look alike."""
    kinds = sites["group"] if "group" in sites else pd.Series("", index=sites.index)
    names = list(sites["area_km2"].groupby(kinds).median().sort_values(kind="stable").index)
    if len(names) > MAX_KINDS:
        return {kind: {"color": style.BLUE, "marker": "o", "label": "sites"} for kind in names}
    blank = "other sites" if len(names) > 1 else "sites"
    return {
        kind: {"color": colour, "marker": marker, "label": name(kind) or blank}
        for kind, colour, marker in zip(names, cycle(_COLOURS), style.MARKERS)
    }


def scatter(axes: Axes, x: pd.Series, y: pd.Series, kinds: pd.Series, looks: Symbols) -> None:
    """Draw the sites, each with the symbol of its kind."""
    size = 4.2 if len(x) < 100 else 2.2
    for kind, look in looks.items():
        own = kinds == kind
        if own.any():
            axes.plot(x[own], y[own], ls="", ms=size, mec="white", mew=0.3, zorder=3, **look)


def grid(count: int, *, row_in: float = 2.0, **options: Any) -> tuple[Figure, list[Axes]]:
    """Return panels in rows of up to four, across a page; a single one takes a column."""
    return style.wrapped_panels(count, row_in, across=4, single_in=style.COLUMN_IN, **options)


def log_x_from_zero(axes: Axes, values: pd.Series) -> None:
    """Make the x axis logarithmic, but linear up to the smallest other value if one is zero."""
    if values.min() > 0:
        style.log_axis(axes.xaxis)
    elif values.max() > 0:
        decades = 10.0 ** np.arange(np.log10(values[values > 0].min()) // 1, np.log10(values.max()))
        axes.set_xscale("symlog", linthresh=decades[0] if len(decades) else 1, linscale=0.6)
        ticks = [0, *decades[:: 1 + len(decades) // 5]]
        axes.set_xticks(ticks, [style.number(tick) for tick in ticks])
        axes.xaxis.set_minor_locator(ticker.NullLocator())


def segments(axes: Axes, lines: Sequence[Floats], label: str, ls: str = "-") -> None:
    """Draw thin grey polylines, each given as rows of x and y, behind the points."""
    if lines:
        broken = np.vstack([np.vstack([line, [np.nan, np.nan]]) for line in lines])
        axes.plot(*broken.T, color="0.65", lw=0.8, ls=ls, zorder=1, label=label)


def letters() -> Iterator[str]:
    """Yield (a), (b) and so on."""
    return (f"({letter})" for letter in cycle(ascii_lowercase))


def legend(
    figure: Figure, columns: int = 4, title: str | None = None, side: str = "center"
) -> None:
    """Put the legend below, with handles long enough to show the dashes of a line."""
    look = {"handletextpad": 0.5, "handlelength": 2.4, "markerscale": 1}
    style.legend_below(figure, side, ncols=columns, title=title, **look)
