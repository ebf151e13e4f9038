"""Yield against each driver with its fit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from riverflux.core.errors import CannotEstimate
from riverflux.figures import style
from riverflux.figures.comparison import diagnostics, parts
from riverflux.yields import models, regressions
from riverflux.yields import points as point_table
from riverflux.yields.comparison import Settings, other_terms
from riverflux.yields.models import KG, Model, power10

_IN_WORDS = {"mean4": "the mean of four methods", "recommended": "the recommended method"}


def draw(
    yields: pd.DataFrame,
    sites: pd.DataFrame,
    constituents: pd.DataFrame,
    residuals: pd.DataFrame,
    ranking: pd.DataFrame,
    settings: Settings | None,
) -> Iterator[style.Drawing]:
    """Yield each constituent's figures, if it has two sites to compare."""
    points = point_table.join(yields, sites)
    chosen = models.configured(settings, sites)
    names = list(dict.fromkeys(["runoff_mm", *point_table.attributes(sites), *other_terms(chosen)]))
    logged = {"runoff_mm", point_table.POPULATION, *(n for one in chosen for n in one.log_terms)}
    looks = parts.symbols(sites)
    for constituent, own in points[points[KG] > 0].groupby("constituent"):
        if len(own) < 2:
            continue
        label = parts.yield_label(constituent, constituents)
        yield against_drivers(own, names, logged, label, looks)
        fitted = residuals[residuals["constituent"] == constituent]
        if len(fitted):
            fitted = fitted.merge(own[["site", "group"]], on="site")
            yield diagnostics.left_out(fitted, label, looks)
        ranked = ranking[ranking["constituent"] == constituent]
        if len(ranked):
            yield diagnostics.ranking(ranked)


def against_drivers(
    points: pd.DataFrame, drivers: list[str], logged: set[str], label: str, looks: parts.Symbols
) -> style.Drawing:
    """Draw a panel for each driver, with the fit of log yield to that driver alone."""
    figure, panels = parts.grid(len(drivers), sharey=True)
    numbers = []
    for axes, driver, letter in zip(panels, drivers, parts.letters(), strict=False):
        known = points[points[driver].notna()]
        # A logarithmic axis would hide the sites at zero.
        on_logs = driver in logged and len(known) > 0 and bool((known[driver] > 0).all())
        model = Model(driver, (driver,)) if on_logs else Model(driver, (), (driver,))
        parts.scatter(axes, known[driver], known[KG], known["group"], looks)
        summary, fitted = _line(axes, known, model)
        axes.set(xlabel=parts.label(driver), title=f"{letter} {summary}")
        if on_logs:
            style.log_axis(axes.xaxis)
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel(label)
        numbers.append(
            known[["constituent", "site", "group", KG]].assign(
                driver=driver, value=known[driver], fitted_kg_km2=fitted
            )
        )
    panels[0].set_yscale("log")
    # The axis holds the bands whole, unless one is so wide that it would flatten the sites.
    low, high = panels[0].get_ylim()
    panels[0].set_ylim(max(low, points[KG].min() / 30), min(high, points[KG].max() * 30))
    style.log_axis(panels[0].yaxis)
    parts.legend(figure, columns=4 if len(drivers) > 1 else 2)
    first = points.iloc[0]
    method = _IN_WORDS.get(first["method"], first["method"])
    title = f"Yields by {method}, {parts.name(str(first['years']), 40)}"
    figure.suptitle(title, x=0.01, ha="left")
    return style.Drawing(f"drivers_{first['constituent']}", figure, pd.concat(numbers))


def _line(axes: Axes, points: pd.DataFrame, model: Model) -> tuple[str, object]:
    """Draw the fit and its band. Return words for the title, and the fitted yields."""
    try:
        fit, _ = regressions.fit_model(points, model)
    except CannotEstimate:
        return f"no fit, n = {len(points)}", np.nan
    spacing = np.geomspace if model.log_terms else np.linspace
    values = spacing(points[model.name].min(), points[model.name].max(), 40)
    x = model.design(pd.DataFrame({model.name: values}))
    centre, half = x @ fit.coefficients, fit.half_widths(x)[0]
    axes.plot(values, power10(centre), color=style.BLACK, label="fit to this driver alone")
    axes.fill_between(
        values, power10(centre - half), power10(centre + half),
        color=style.GREY, alpha=0.25, lw=0, label="its 95% interval",
    )  # fmt: skip
    return f"R² = {fit.r2:.2f}, n = {len(points)}", power10(fit.x @ fit.coefficients)
