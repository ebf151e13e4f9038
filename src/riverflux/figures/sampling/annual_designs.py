"""A near-daily site's errors against the sampling interval, and in three designs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling.panels import (
    ERROR,
    INTERVAL,
    SeriesPage,
    SeriesPanel,
    error_axis,
    pages,
    where,
)
from riverflux.sampling.relations import DECILES

COMPARED = ("survey", "storm", "stratified")
# Worrall et al. draw these families apart. Every other method is in the first.
FAMILIES = {"": "interpolation", "RC": "rating curves", "EC_": "equation (v)"}
MEASURES = {"e50_pct": ("bias", "Median error (%)"), "range_pct": ("range", "5–95% range (%)")}
MARKER_EVERY = 8


def interval(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw bias and range after Worrall et al. (2013), a panel for each family of methods."""
    errors = where(tables["sampling_error"], design="interval")
    if errors.empty:
        return
    # Precision is the range within a year: pooled, it would hold the years' differing biases too.
    yearly = where(tables["sampling_error_by_year"], design="interval")
    keys = ["constituent", "method", "size"]
    ranges = yearly.assign(range_pct=yearly["e95_pct"] - yearly["e05_pct"])
    errors = errors.join(ranges.groupby(keys)["range_pct"].median(), on=keys)
    families: dict[str, list[list[str]]] = {}
    for equal in equal_methods(errors):
        prefix = max((start for start in FAMILIES if equal[0].startswith(start)), key=len)
        families.setdefault(FAMILIES[prefix], []).append(equal)
    order = [equal[0] for members in families.values() for equal in members]
    every = MARKER_EVERY if errors["size"].nunique() > 2 * MARKER_EVERY else 1
    for suffix, constituents in pages(errors["constituent"].unique()):
        title = f"{name}: annual loads from a sample every so many days"
        page = SeriesPage(f"{name}_interval{suffix}", title)
        for row, constituent in enumerate(constituents):
            own = where(errors, constituent=constituent)
            for half, (column, (word, label)) in enumerate(MEASURES.items()):
                titles = [f"{constituent} {word}\n{family}" for family in families]
                panels = page.row(row, titles, INTERVAL, label, half * len(families))
                for panel, members in zip(panels, families.values(), strict=True):
                    for turn, (method, *others) in enumerate(members):
                        found = where(own, method=method)
                        panel.plot(
                            method, found["size"], found[column], markersize=3, linewidth=0.7,
                            label=" = ".join([method, *others]),
                            markevery=(2 * turn % every, every),
                            **style.series_style(order.index(method)),
                        )  # fmt: skip
                        for other in others:
                            panel.keep(other, found["size"], found[column])
                error_axis(*panels)
        yield page.finish("The range is that within a year, as the median of the years.")


def equal_methods(errors: pd.DataFrame) -> list[list[str]]:
    """Group the methods whose curves are the same, since one would hide the other."""
    curves = errors.pivot(index=["constituent", "size"], columns="method", values=list(MEASURES))
    groups: list[list[str]] = []
    for method in errors["method"].unique():
        for group in groups:
            own, first = (curves.xs(one, axis=1, level="method") for one in (method, group[0]))
            if np.allclose(own, first, atol=1e-3, equal_nan=True):
                group.append(method)
                break
        else:
            groups.append([method])
    return groups


def comparison(name: str, tables: Tables) -> Iterator[style.Drawing]:
    """Draw routine, storm and stratified sampling side by side, at an equal number of samples."""
    errors = tables["sampling_error"]
    errors = errors[errors["design"].isin(COMPARED)]
    others = errors[errors["design"] != "survey"]
    if others.empty:
        return
    methods = list(others["method"].unique())
    sizes = sorted(set(others["size"]))
    sizes = [sizes[at] for at in np.unique(np.linspace(0, len(sizes) - 1, 3).round().astype(int))]
    for suffix, constituents in pages(others["constituent"].unique()):
        page = SeriesPage(
            f"{name}_designs{suffix}", f"{name}: designs at an equal number of samples"
        )
        for row, constituent in enumerate(constituents):
            titles = [f"{constituent}, {round(365 / size)} a year" for size in sizes]
            panels = page.row(row, titles, "Design", ERROR)
            for panel, size in zip(panels, sizes, strict=True):
                _side_by_side(panel, where(errors, constituent=constituent, size=size), methods)
                panel.name_x_ticks(list(COMPARED))
            error_axis(*panels)
        yield page.finish("A point is the median error (e50). Its bar runs from e10 to e90.")


def _side_by_side(panel: SeriesPanel, errors: pd.DataFrame, methods: list[str]) -> None:
    for turn, method in enumerate(methods):
        found, look = where(errors, method=method), style.method_style(method, methods)
        shift = 0.7 * ((turn + 0.5) / len(methods) - 0.5)
        x = found["design"].map(COMPARED.index).to_numpy(float) + shift
        panel.axes.vlines(x, found["e10_pct"], found["e90_pct"], color=look["color"], linewidth=0.8)
        panel.axes.plot(x, found["e50_pct"], linestyle="", markersize=4.5, label=method, **look)
        panel.axes.plot(x, found["e90_pct"], "_", color=look["color"], markersize=2.5)
        panel.axes.plot(x, found["e10_pct"], "_", color=look["color"], markersize=2.5)
        for design, at, deciles in zip(found["design"], x, found[DECILES].values, strict=True):
            for column, error_pct in zip(DECILES, deciles, strict=True):
                panel.keep(f"{design}, {method}, {column[:3]}", [at], [error_pct])
