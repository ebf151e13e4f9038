"""The figures of a WRTDS fit: annual loads, the concentration surface and the residuals."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colors, ticker

from riverflux.core import years
from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Severity
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S
from riverflux.core.record import Record
from riverflux.estimators.screening import FAR
from riverflux.estimators.wrtds.estimators import model_of, residuals
from riverflux.estimators.wrtds.model import Model
from riverflux.figures import style
from riverflux.figures.style import Drawing

METHODS = {
    "wrtds": {"label": "WRTDS", "color": style.BLUE, "marker": "o"},
    "wrtds_k": {"label": "WRTDS-K", "color": style.VERMILION, "marker": "x"},
}
# The surface is drawn between these percentiles of the daily flows; beyond, few samples hold it.
SURFACE_PERCENTILES = (1, 99)
FLOW_LABEL = "Discharge (m³/s)"


def drawings(
    record: Record,
    settings: dict[str, Any],
    loads: pd.DataFrame,
    by_year: pd.DataFrame,
    changes: pd.DataFrame,
) -> Iterator[Drawing]:
    """Yield a record's three figures, if it has a fit. The tables may hold other records too."""
    try:
        model = model_of(record, **settings)
    except CannotEstimate:
        return
    title = f"{record.site} {record.constituent}"
    own = (
        table[(table["site"] == record.site) & (table["constituent"] == record.constituent)]
        for table in (loads, by_year, changes)
    )
    yield annual_loads(title, *own)
    yield surface(title, model)
    yield diagnostics(title, residuals(model), float(model.flux_bias.mean()))


def annual_loads(
    title: str, loads: pd.DataFrame, by_year: pd.DataFrame, changes: pd.DataFrame
) -> Drawing:
    """Draw each year's load, and the flow-normalised load with its interval."""
    # Trends by another method, or of some months, do not belong among these loads.
    by_year, changes = (
        table[(table["method"] == "wrtds") & (table["months"] == "")]
        for table in (by_year, changes)
    )
    if by_year.empty:
        own = loads[loads["method"].isin(METHODS)].drop_duplicates("year")
        by_year = own.assign(lower_kg=np.nan, upper_kg=np.nan, flags=[()] * len(own))
    numbers = by_year.set_index("year")[["flow_normalised_kg", "lower_kg", "upper_kg"]]
    figure, ((axes,),) = style.panels(row_in=3)
    for method, look in METHODS.items():
        load_kg = loads[loads["method"] == method].set_index("year")["load_kg"]
        if len(load_kg):
            numbers[f"{method}_kg"] = load_kg
            axes.plot(load_kg.index, load_kg / 1000, linestyle="none", zorder=3, **look)
    line, lower, upper = (
        numbers[f"{name}_kg"] / 1000 for name in ("flow_normalised", "lower", "upper")
    )
    axes.plot(line.index, line, color=style.GREEN, linewidth=1.8, label="Flow-normalised")
    # A wild bound must not flatten the loads themselves.
    top = axes.get_ylim()[1]
    if upper.notna().any():
        band = {"color": style.GREEN, "alpha": 0.2, "linewidth": 0}
        axes.fill_between(line.index, lower, upper, label="Its 90% interval", **band)
        top = np.clip(1.05 * upper.max(), top, 2 * top)
    stated = [_change(row) for row in changes.dropna(subset="change_pct").head(3).itertuples()]
    if doubted := sum(
        any(f.severity == Severity.SERIOUS for f in year) for year in by_year["flags"]
    ):
        stated.append(f"The fit is doubtful in {doubted} of the years: see trends_by_year.csv")
    axes.set(xlabel="Year", ylabel="Load (t/yr)", ylim=(0, top), title="\n".join([title, *stated]))
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(lambda value, _: style.number(value))
    style.legend_below(figure)
    return Drawing(f"{title} loads", figure, numbers.reset_index())


def _change(row: Any) -> str:
    bounds = f" (90% interval {row.lower_pct:+.0f}% to {row.upper_pct:+.0f}%)"
    text = f"{row.change_pct:+.0f}%{'' if np.isnan(row.lower_pct) else bounds}".replace("-", "−")
    return f"Change in flow-normalised load from {row.start_year} to {row.end_year}: {text}"


def surface(title: str, model: Model) -> Drawing:
    """Draw the fitted concentration against time and flow, under the samples."""
    time, ln_m3s, mg_l = model.period_time, model.grid_ln_m3s, model.period_mg_l
    low, high = np.percentile(np.log(model.record.m3s[model.wet]), SURFACE_PERCENTILES)
    shown = np.linspace(low - 0.05, high + 0.05, 80)
    values = np.array([np.interp(shown, ln_m3s, row) for row in mg_l]).T
    # Wild extrapolations must not use up the colours.
    sampled = model.samples.mg_l.min() / FAR, model.samples.high_mg_l.max() * FAR
    least, most = np.clip(np.percentile(values, (1, 99)), *sampled) * (0.99, 1.01)
    figure, ((axes,),) = style.panels(row_in=3)
    mesh = axes.pcolormesh(
        time, np.exp(shown), values, norm=colors.LogNorm(least, most), cmap="viridis",
        shading="nearest", rasterized=True,
    )  # fmt: skip
    dots = {"markersize": 2, "markerfacecolor": "white", "markeredgewidth": 0.3}
    axes.plot(model.points.time, model.samples.m3s, "ko", **dots)
    axes.set(xlim=time[[0, -1]], ylim=np.exp(shown[[0, -1]]), xlabel="Year", ylabel=FLOW_LABEL)
    axes.set_title(f"{title}: concentration by WRTDS, with a dot at each sample")
    axes.ticklabel_format(axis="x", useOffset=False)
    style.log_axis(axes.yaxis)
    bar = figure.colorbar(mesh, label="Concentration (mg/L)", extend="both", pad=0.02)
    style.log_axis(bar.ax.yaxis)
    if 4 * least <= most < 12 * least:
        bar.ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 1.5, 2, 3, 5, 7)))
    numbers = {
        "decimal_year": time.repeat(len(ln_m3s)),
        "discharge_m3s": np.tile(np.exp(ln_m3s), len(time)),
        "mg_l": mg_l.ravel(),
    }
    return Drawing(f"{title} surface", figure, pd.DataFrame(numbers))


def diagnostics(title: str, table: pd.DataFrame, flux_bias: float) -> Drawing:
    """Draw the residuals of the samples, each estimated from the others."""
    figure, axes = style.panels(2, 3)
    bias = style.number(round(flux_bias, 3))
    figure.suptitle(f"{title}: WRTDS with each sample left out. Flux bias {bias}")
    dates, residual = table["date"].dt, table["residual_ln"]
    against = {
        "Estimated concentration (mg/L)": table["estimated_mg_l"],
        FLOW_LABEL: table["discharge_m3s"],
        "Year": years.decimal_year(table["date"].to_numpy()),
        "Month": dates.month + (dates.day - 0.5) / dates.days_in_month - 0.5,
    }
    residual_axes = [*axes[0], axes[1, 0]]
    for panel, (label, x) in zip(residual_axes, against.items(), strict=True):
        _dots(panel, np.asarray(x), residual, table["censored"])
        panel.axhline(0, color=style.BLACK, linewidth=0.6)
        panel.set(xlabel=label, ylabel="Residual (ln units)")
    for panel in residual_axes[:2]:
        _narrow_log_axis(panel.xaxis)
    axes[0, 2].xaxis.set_major_locator(ticker.MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes[1, 0].set_xticks(range(1, 13), "JFMAMJJASOND")

    kg_per_mg_l = table["discharge_m3s"] * KG_PER_DAY_PER_G_PER_S
    for panel, words, factor in zip(
        axes[1, 1:], ("concentration (mg/L)", "load (kg/d)"), (1, kg_per_mg_l), strict=True
    ):
        x, y = table["estimated_mg_l"] * factor, table["observed_mg_l"] * factor
        _dots(panel, x, y, table["censored"])
        ends = min(x.min(), y.min()) / 1.1, max(x.max(), y.max()) * 1.1
        panel.plot(ends, ends, color=style.BLACK, linewidth=0.6)
        panel.set(xlabel=f"Estimated {words}", ylabel=f"Observed {words}", xlim=ends, ylim=ends)
        _narrow_log_axis(panel.xaxis)
        style.log_axis(panel.yaxis)
    if table["censored"].any():
        style.legend_below(figure)
    return Drawing(f"{title} residuals", figure, table)


def _narrow_log_axis(axis: Any) -> None:
    style.log_axis(axis)
    low, high = axis.get_view_interval()
    if high > 1e4 * low:
        axis.set_major_locator(ticker.LogLocator(numticks=4))


def _dots(axes: Any, x: Any, y: pd.Series, censored: pd.Series) -> None:
    look = {"markersize": 2.5, "markeredgewidth": 0, "alpha": 0.6, "rasterized": len(y) > 2000}
    axes.plot(x[~censored], y[~censored], "o", color=style.BLUE, label="Measured", **look)
    look["markersize"] = 3.5
    label = "Censored: drawn at its limit, the true value lies below"
    axes.plot(x[censored], y[censored], "v", color=style.VERMILION, label=label, **look)
