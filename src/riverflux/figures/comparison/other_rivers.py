"""Where the basin stands among other rivers, in size, relief, runoff and population."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib import ticker

from riverflux.figures import style
from riverflux.figures.comparison import parts

TRAITS = ("area_km2", "length_km", "relief_m", "runoff_mm", "population_per_km2")
MIN_RIVERS = 3
_MARKS = (style.VERMILION, style.BLUE, style.GREEN)


def draw(
    rivers: pd.DataFrame, catchments: pd.DataFrame, points: pd.DataFrame
) -> Iterator[style.Drawing]:
    """Yield histograms of the rivers' traits, marking the listed catchments or the largest site."""
    # A river may have a row for each constituent, and rows in several tables.
    table = rivers.reindex(columns=["river", *TRAITS]).groupby("river", as_index=False).first()
    traits = [name for name in TRAITS if (table[name] > 0).sum() >= MIN_RIVERS]
    # Size alone shows only how the rivers were chosen: among giants, any basin looks odd.
    if set(traits) <= {"area_km2", "length_km"}:
        return
    largest = points.sort_values("area_km2").tail(1).assign(name=lambda own: own["site"])
    marked = (catchments if len(catchments) else largest).reindex(columns=["name", *traits])
    figure, panels = parts.grid(len(traits), row_in=1.7)
    for axes, trait, letter in zip(panels, traits, parts.letters(), strict=False):
        values = table[trait][table[trait] > 0].astype(float)
        bins = np.geomspace(values.min() / 1.1, values.max() * 1.1, int(np.sqrt(len(values))) + 3)
        axes.hist(values, list(bins), color="0.75", edgecolor="white", label="other rivers")
        for row, colour in zip(marked.to_dict("records"), _MARKS, strict=False):
            if row[trait] > 0:
                axes.axvline(row[trait], color=colour, label=parts.name(row["name"]))
        axes.set(xlabel=parts.label(trait), ylabel="Rivers", title=f"{letter} n = {len(values)}")
        axes.yaxis.set_major_locator(ticker.MaxNLocator(4, integer=True))
        style.log_axis(axes.xaxis)
    parts.legend(figure, 4 if len(traits) > 1 else 2)
    others = table[["river", *traits]].rename(columns={"river": "name"}).assign(kind="river")
    numbers = pd.concat([others, marked.head(len(_MARKS)).assign(kind="marked")])
    yield style.Drawing("other_rivers", figure, numbers)
