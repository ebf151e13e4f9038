"""The sites beside yield equations and other rivers, and what the equations give for catchments."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from riverflux.figures import style
from riverflux.figures.comparison import export, other_rivers, parts
from riverflux.yields import points as point_table
from riverflux.yields import published
from riverflux.yields.means import molar_masses
from riverflux.yields.models import KG, Equation, log10, power10
from riverflux.yields.points import ALL_SITES, POPULATION, RUNOFF

_DASHES = ("--", ":", "-.", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 2)))
_LINE_COLOURS = (style.GREEN, style.PURPLE, style.ORANGE, style.SKY)
_FARMLAND = ("agri", "farm", "crop", "arable")

Lines = list[tuple[str, Equation, dict[str, Any]]]  # origin, equation and look


def draw(
    yields: pd.DataFrame,
    sites: pd.DataFrame,
    constituents: pd.DataFrame,
    terms: pd.DataFrame,
    by_runoff: pd.DataFrame,
    *,
    equations: Sequence[Equation],
    rivers: pd.DataFrame,
    catchments: pd.DataFrame,
) -> Iterator[style.Drawing]:
    """Yield the figures that the given equations, rivers and catchments allow."""
    points, looks = point_table.join(yields, sites), parts.symbols(sites)
    fitted = published.equations(terms)
    for constituent, own in points[points[KG] > 0].groupby("constituent"):
        lines = _styled(str(constituent), fitted, equations, looks)
        others = rivers.reindex(columns=list(dict.fromkeys([*rivers, "constituent", KG])))
        others = others[(others["constituent"] == constituent) & (others[KG] > 0)]
        if len(others) or any(one.constituent == constituent for one in equations):
            yield against_equations(own, others, lines, constituents, looks)
        predicted = by_runoff[by_runoff["constituent"] == constituent]
        by_name = {(origin, one.model.name): look for origin, one, look in lines}
        yield from export.draw(predicted, by_name, constituents)
    yield from other_rivers.draw(rivers, catchments, points.drop_duplicates("site"))


def _styled(
    constituent: str, fitted: Sequence[Equation], given: Sequence[Equation], looks: parts.Symbols
) -> Lines:
    """Fits take the colour of their group. Published equations are broken lines."""
    lines: Lines = []
    for one in (one for one in fitted if one.constituent == constituent):
        group = one.model.group
        earlier = sum(other.model.group == group for _, other, _ in lines)
        colour = style.BLACK if group == ALL_SITES else looks[group]["color"]
        label = export.FIT + parts.name(one.model.name, 16)
        dash = _DASHES[(earlier - 1) % len(_DASHES)] if earlier else "-"
        lines.append(("fitted", one, {"color": colour, "ls": dash, "lw": 1.2, "label": label}))
    own = (one for one in given if one.constituent == constituent)
    return lines + [
        ("published", one, {"color": colour, "ls": dash, "label": parts.name(one.model.name, 20)})
        for one, colour, dash in zip(own, cycle(_LINE_COLOURS), cycle(_DASHES))
    ]


def against_equations(
    points: pd.DataFrame,
    rivers: pd.DataFrame,
    lines: Lines,
    constituents: pd.DataFrame,
    looks: parts.Symbols,
) -> style.Drawing:
    """Draw yield against runoff, population and farmland, with the equations that have each."""
    constituent = points["constituent"].iloc[0]
    kg_per_mol = molar_masses(constituents).get(constituent, np.nan) / 1000
    known = point_table.attributes(points)
    human = [name for name in known if name == POPULATION or name.lower().startswith(_FARMLAND)]
    drivers = [RUNOFF, *human[:3]]
    rivers = rivers.assign(**{RUNOFF: rivers.get("runoff_mm", np.nan) / 1000})
    figure, panels = parts.grid(len(drivers), row_in=2.6, sharey=True)
    numbers = []
    for axes, driver, letter in zip(panels, drivers, parts.letters(), strict=False):
        others = rivers.reindex(columns=["river", driver, KG]).dropna()
        parts.scatter(axes, points[driver], points[KG], points["group"], looks)
        if len(others):
            axes.plot(others[driver], others[KG], ".", color=style.GREY, label="other rivers")
        values = pd.concat([points[driver], others[driver].astype(float)]).dropna()
        for kind, table in (("site", points), ("river", others)):
            columns = {"name": table[kind], "driver": driver, "value": table[driver], KG: table[KG]}
            numbers.append(pd.DataFrame({"kind": kind} | columns))
        numbers += _curves(axes, driver, values, points, lines, kg_per_mol)
        axes.set(xlabel=parts.label(driver), title=letter)
        if not driver.endswith("_pct") and len(values):
            parts.log_x_from_zero(axes, values)
    observed = pd.concat([points[KG], rivers[KG].astype(float)])
    panels[0].set(yscale="log", ylim=(observed.min() / 2, observed.max() * 2))
    panels[0].set_ylabel(parts.yield_label(constituent, constituents))
    style.log_axis(panels[0].yaxis)
    held = "A line holds its other terms at its sites' mean, geometric for a logged term"
    wide = len(drivers) > 1
    parts.legend(figure, 4 if wide else 2, held if wide and lines else None)
    return style.Drawing(f"equations_{constituent}", figure, pd.concat(numbers))


def _curves(
    axes: Axes,
    driver: str,
    values: pd.Series,
    points: pd.DataFrame,
    lines: Lines,
    kg_per_mol: float,
) -> Iterator[pd.DataFrame]:
    """Draw each equation along one term. A logged term is held at its geometric mean."""
    for origin, equation, look in lines:
        model = equation.model
        members = point_table.members(points, model.group)
        if driver not in model.columns or not set(model.columns) <= set(members):
            continue
        # A fit ends with its own sites. The data behind a published equation are not known.
        span = members[driver].dropna() if origin == "fitted" else values
        logged = driver in model.log_terms
        span = span[span > 0] if logged else span
        if span.empty:
            continue
        held = {name: members[name].mean() for name in model.terms}
        for name in model.log_terms:
            held[name] = power10(pd.Series(log10(members[name].to_numpy(float))).mean())
        x = (np.geomspace if logged else np.linspace)(span.min(), span.max(), 20)
        kg_km2 = equation.kg_km2(pd.DataFrame(held | {driver: x}), kg_per_mol)
        axes.plot(x, kg_km2, **look)
        columns = {"name": model.name, "driver": driver, "value": x, KG: kg_km2}
        yield pd.DataFrame({"kind": "equation"} | columns)
