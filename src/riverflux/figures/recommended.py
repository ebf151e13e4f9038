"""The diagnostics of `recommended`: its band over the samples, and each sample left out."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker

from riverflux.core import years
from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.style import Drawing
from riverflux.loads.daily import unpack

_SERIES = ["site", "constituent"]
# Over more days than this, the band is drawn as a picture, which keeps an SVG small.
MAX_VECTOR_DAYS = 1500


def drawings(tables: Tables, sites: Sequence[str], bases: dict[str, str]) -> Iterator[Drawing]:
    """Yield a figure for each series of these sites that has a model."""
    if "models/recommended_fit" not in tables:
        return
    fits, residuals, packed = (
        tables[name][tables[name]["site"].isin(sites)]
        for name in (
            "models/recommended_fit",
            "models/recommended_residuals",
            "daily_concentrations",
        )
    )
    for fit in fits.drop_duplicates(_SERIES).itertuples():
        samples, days = (
            table[
                (table[[*_SERIES, "method"]] == [fit.site, fit.constituent, fit.method]).all(axis=1)
            ]
            for table in (residuals, packed)
        )
        basis = bases.get(fit.constituent)
        unit = f"mg/L as {basis}" if basis and basis != fit.constituent else "mg/L"
        yield diagnostics(fit, samples, unpack(days), unit)


def diagnostics(fit: Any, samples: pd.DataFrame, days: pd.DataFrame, unit: str) -> Drawing:
    """Draw the daily concentrations above, and below them how the samples are predicted."""
    figure, axes = style.panels(2, 4, row_in=1.9)
    record = axes[0, 0]
    record.set_subplotspec(record.get_gridspec()[0, :])
    for spare in axes[0, 1:]:
        spare.remove()
    title = f"{fit.site} {fit.constituent}"
    bias = f"{fit.flux_bias:+.2f}".replace("-", "−")
    record.set_title(
        f"{title}. Each left out, {fit.within_band_pct:.0f}% of {fit.n_samples:,} samples lie in "
        f"their 90% band. Flux bias {bias}"
    )
    _band(record, samples, days, unit)

    against, *panels = axes[1]
    _dots(against, samples["estimated_mg_l"], "observed_mg_l", samples)
    against.axline((1, 1), (2, 2), color=style.BLACK, linewidth=0.6)
    shown = samples[["estimated_mg_l", "observed_mg_l"]].to_numpy()
    ends = shown[shown > 0].min() / 1.2, shown[shown > 0].max() * 1.2
    against.set(xlabel="From the others (mg/L)", ylabel="Observed (mg/L)", xlim=ends, ylim=ends)
    time = years.decimal_year(samples["date"].to_numpy())
    drivers = {"Discharge (m³/s)": samples["discharge_m3s"], "Month": time % 1 * 12, "Year": time}
    for panel, (label, x) in zip(panels, drivers.items(), strict=True):
        _dots(panel, x, "residual_ln", samples)
        panel.axhline(0, color=style.BLACK, linewidth=0.6)
        panel.set_xlabel(label)
    panels[0].set_ylabel("Residual (ln units)")
    panels[1].set_xticks(np.arange(0.5, 12, 3), ["Jan", "Apr", "Jul", "Oct"])
    panels[2].xaxis.set_major_locator(ticker.MaxNLocator(3, integer=True, steps=[1, 2, 5, 10]))
    panels[2].ticklabel_format(axis="x", useOffset=False)
    for axis in (against.xaxis, against.yaxis, panels[0].xaxis):
        style.log_axis(axis)
        low, high = axis.get_view_interval()
        if high > 30 * low:
            axis.set_major_locator(ticker.LogLocator(numticks=4))
    style.legend_below(figure)
    return Drawing(title, figure, samples.drop(columns=[*_SERIES, "method"]))


def _band(axes: Any, samples: pd.DataFrame, days: pd.DataFrame, unit: str) -> None:
    # Days without flow are absent, and must break the line.
    days = days.set_index("date")[["mg_l", "lower_mg_l", "upper_mg_l"]].asfreq("D")
    date = days.index.to_numpy()
    look = {"color": style.SKY, "linewidth": 0, "rasterized": len(days) > MAX_VECTOR_DAYS}
    axes.fill_between(
        date, days["lower_mg_l"], days["upper_mg_l"], alpha=0.45, label="90% band", **look
    )
    axes.plot(date, days["mg_l"], color=style.BLUE, linewidth=0.4, label="Estimate")
    _dots(axes, samples["date"], "observed_mg_l", samples)
    # The band may reach down to nearly zero, which must not flatten the rest.
    shown = np.append(samples["observed_mg_l"], days["mg_l"].quantile([0.01, 1]))
    axes.set(
        ylim=(shown[shown > 0].min() / 1.5, shown.max() * 1.5), ylabel=f"Concentration ({unit})"
    )
    axes.set_xlim(date[0], date[-1])
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(axes.xaxis.get_major_locator()))
    style.log_axis(axes.yaxis)


def _dots(axes: Any, x: Any, column: str, samples: pd.DataFrame) -> None:
    outlier, censored = samples["outlier"], samples["censored"] & ~samples["outlier"]
    for label, rows, marker, colour, size in (
        ("Sample", ~censored & ~outlier, "o", style.BLACK, 2),
        ("Below this limit", censored, "v", style.ORANGE, 3),
        ("Set aside", outlier, "X", style.VERMILION, 5),
    ):
        if rows.any():
            look = {"markersize": size, "markeredgewidth": 0, "rasterized": rows.sum() > 2000}
            x_shown, y_shown = np.asarray(x)[rows], samples[column][rows]
            axes.plot(x_shown, y_shown, marker, color=colour, alpha=0.8, label=label, **look)
