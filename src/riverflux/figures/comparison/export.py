"""A catchment's export by each equation, and how export per person changes with runoff."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from riverflux.figures import style, ticks
from riverflux.figures.comparison import parts

# The table has every catchment.
CATCHMENTS_SHOWN = 3
FIT = "fit: "  # before the name of an equation that was fitted here
_SOUND: dict[str, Any] = {"color": style.BLACK, "mew": 0.7, "label": "no flag"}
_DOUBTFUL = _SOUND | {"mfc": "white", "label": "extrapolated or weak"}


def draw(
    by_runoff: pd.DataFrame,
    looks: dict[tuple[str, str], dict[str, Any]],
    constituents: pd.DataFrame,
) -> Iterator[style.Drawing]:
    """Yield a figure for each of the first few catchments, of one constituent.

    `looks` styles each equation's line, by its origin and name.
    """
    known = by_runoff[np.isfinite(by_runoff["export_t"].astype(float))]
    for catchment in known["catchment"].unique()[:CATCHMENTS_SHOWN]:
        own = known[known["catchment"] == catchment]
        own, unfit = _applicable(own)
        constituent = own["constituent"].iloc[0]
        equations = own.groupby(["origin", "name"], sort=False)
        figure, ((left, right),) = style.panels(1, 2, row_in=1.7 + 0.12 * len(equations))
        _exports(left, own[own["runoff_factor"] == 1])
        left.set_xlabel(
            f"{parts.formula(constituent)} export ({parts.mass('t', constituent, constituents)}/yr)"
        )
        left.set_title(f"(a) {parts.name(str(catchment), 26)}")
        kg = parts.mass("kg", constituent, constituents)
        per_person = own["kg_per_person"].notna().any()
        column = "kg_per_person" if per_person else "yield_kg_km2"
        for equation, rows in equations:
            beyond = _flagged(rows, "extrapolated")
            right.plot(rows["runoff_mm"], rows[column], **looks[equation])
            if beyond.any():
                right.plot(rows["runoff_mm"][beyond], rows[column][beyond], "o", **_DOUBTFUL)
        listed_mm = own["runoff_mm"][own["runoff_factor"] == 1].iloc[0]
        right.axvline(listed_mm, color=style.GREY, lw=0.6, label="runoff of (a)")
        label = f"Export per person\n({kg}/yr)" if per_person else f"Yield ({kg}/km²/yr)"
        right.set(xlabel=parts.label("runoff_mm"), ylabel=label, title="(b)", ylim=(0, None))
        if unfit:
            note = f"Not drawn, as made for other sizes or sites: {', '.join(unfit)}"
            figure.suptitle(ticks.wrapped(note, style.PAGE_IN - 0.2), x=0.01, ha="left", fontsize=7)
        parts.legend(figure, 2, side="left")
        parts.legend(figure, 2, side="right")
        yield style.Drawing(f"export_{constituent}_{catchment}", figure, own)


def _applicable(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Leave out fits to other groups, and published equations for other sizes, if any remain."""
    unfit = _flagged(rows, "other_group")
    unfit |= _flagged(rows, "area_outside") & (rows["origin"] == "published")
    if unfit.all():
        return rows, []
    return rows[~unfit], list(rows["name"][unfit].unique())


def _flagged(rows: pd.DataFrame, code: str) -> pd.Series:
    return rows["flags"].map(lambda flags: any(flag.code == code for flag in flags)).astype(bool)


def _exports(axes: Axes, rows: pd.DataFrame) -> None:
    position = np.arange(len(rows))
    bars = (
        ("pi", 0.7, style.BLACK, "95% prediction interval"),
        ("ci", 3.0, style.GREY, "95% interval of the line"),
        ("mc", 6.0, style.SKY, "95% from yield errors"),
    )
    for kind, width, colour, label in bars:
        low, high = rows[f"{kind}_low_t"], rows[f"{kind}_high_t"]
        if low.notna().any():
            axes.hlines(position, low, high, color=colour, lw=width, label=label, zorder=-width)
    doubtful = rows["flags"].map(bool).to_numpy()
    for chosen, look in ((~doubtful, _SOUND), (doubtful, _DOUBTFUL)):
        if chosen.any():
            axes.plot(rows["export_t"][chosen], position[chosen], "o", **look)
    prefix = np.where(rows["origin"] == "fitted", FIT, "")
    axes.set_yticks(
        position, [a + parts.name(b, 22) for a, b in zip(prefix, rows["name"], strict=True)]
    )
    axes.set_ylim(len(rows) - 0.5, -0.5)
    style.log_axis(axes.xaxis)
