"""Each sensor's record, outages and calibration, and the plots of a surrogate model's summary."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core import years
from riverflux.core.record import Record
from riverflux.core.tables import Tables
from riverflux.figures import style, ticks
from riverflux.figures.style import Drawing
from riverflux.loads import sensor_views

MOST_SENSORS = 4
DURATION_POINTS = 201


def drawings(records: Iterable[Record], tables: Tables) -> Iterator[Drawing]:
    """Yield up to two figures for each record that has a sensor."""
    for record in records:
        used, listing, fits = (
            _rows(tables, name, record)
            for name in ("recommended_sensors", "surrogate_samples", "surrogate_fit")
        )
        named = [
            *listing.get("sensor", ()),
            *used.get("sensor", ()),
        ] or record.monitoring.surrogates
        names = [name for name in dict.fromkeys(named) if name in record.monitoring.sensors]
        if names:
            yield _records(record, names[:MOST_SENSORS])
        if len(listing) and listing["sensor"].iloc[0]:
            yield _summary(record, fits.iloc[0], listing)


def _rows(tables: Tables, name: str, record: Record) -> pd.DataFrame:
    table = tables.get(f"models/{name}", pd.DataFrame(columns=["site", "constituent"]))
    return table[(table["site"] == record.site) & (table["constituent"] == record.constituent)]


def _label(record: Record, name: str) -> str:
    unit, words = record.monitoring.sensors[name].unit, name.replace("_", " ")
    return f"{words} ({unit})" if unit else words


def _scale(axis: Any, values: Any) -> None:
    """Make an axis logarithmic if its values are positive and range widely."""
    if np.size(values) and 0 < 10 * np.nanmin(values) < np.nanmax(values):
        style.log_axis(axis)


def _dots(panel: Any, x: pd.Series, y: pd.Series, censored: pd.Series) -> None:
    look = {"linestyle": "", "markersize": 2.5, "rasterized": len(x) > 2000}
    panel.plot(
        x[~censored], y[~censored], marker="o", color=style.BLACK, alpha=0.6, label="Sample", **look
    )
    if censored.any():
        panel.plot(
            x[censored],
            y[censored],
            marker="v",
            color=style.VERMILION,
            fillstyle="none",
            label="Below this limit",
            **look,
        )


def _records(record: Record, names: list[str]) -> Drawing:
    figure, axes = style.panels(len(names), 2, row_in=1.8, width_ratios=[2.6, 1])
    numbers = []
    for name, (series, scatter) in zip(names, axes, strict=True):
        days, pairs = sensor_views.by_day(record, name), sensor_views.pairs(record, name)
        time, paired = (years.decimal_year(t["date"].to_numpy()) for t in (days, pairs))
        series.fill_between(
            time, 0, 1, where=days["reading"].isna(), step="mid", color=style.GREY, alpha=0.25,
            transform=series.get_xaxis_transform(), linewidth=0, label="No reading",
        )  # fmt: skip
        series.fill_between(
            time, days["lowest"], days["highest"], color=style.SKY, linewidth=0, rasterized=True,
            label="Day's range",
        )  # fmt: skip
        series.plot(time, days["reading"], color=style.BLUE, linewidth=0.5, label="Day's mean")
        if (doubted := days["doubted"]).any():
            series.plot(
                time[doubted], days["highest"][doubted], "x", color=style.ORANGE, label="Doubted"
            )
        series.plot(paired, pairs["reading"], "o", color=style.BLACK, markersize=1.8)
        series.set(ylabel=_label(record, name), xlim=time[[0, -1]] + [-0.003, 0.003])
        _scale(series.yaxis, days[["lowest", "highest"]])
        if np.ptp(time) > 2:
            ticks.year_axis(series.xaxis)
        else:
            _date_ticks(series, days["date"], time)
        _dots(scatter, pairs["reading"], pairs["concentration_mg_l"], pairs["below_limit"])
        scatter.set(xlabel=_label(record, name), ylabel=f"{record.constituent} (mg/L)")
        _scale(scatter.xaxis, pairs["reading"])
        _scale(scatter.yaxis, pairs["concentration_mg_l"])
        numbers += [days.assign(sensor=name, kind="day"), pairs.assign(sensor=name, kind="sample")]
    axes[0, 0].set_title(f"{record.site}: the sensors, and the samples of {record.constituent}")
    style.legend_below(figure)
    name = f"{record.site}_{record.constituent}"
    return Drawing(name, figure, pd.concat(numbers, ignore_index=True))


def _date_ticks(panel: Any, dates: pd.Series, time: np.ndarray, most: int = 6) -> None:
    starts = np.flatnonzero(dates.dt.day == 1) if len(dates) > 70 else np.arange(len(dates))
    starts = starts[:: 1 + len(starts) // most]
    panel.set_xticks(
        time[starts], dates[starts].dt.strftime("%Y-%m" if len(dates) > 70 else "%Y-%m-%d")
    )


def _summary(record: Record, fit: pd.Series, listing: pd.DataFrame) -> Drawing:
    used = listing[listing["status"] == "used"].sort_values("reading")
    name, censored = used["sensor"].iloc[0], used["censored"]
    figure, axes = style.panels(2, 4, row_in=1.8)
    figure.suptitle(
        f"{record.site}: {fit['equation']}\nn = {fit['n_samples']}, R² = {fit['r2']:.2f}, "
        f"standard percentage error {fit['mspe_pct']:.0f}%"
    )
    curve, against, of_sensor, of_flow = axes[0]
    band = used["reading"], used["lower_mg_l"], used["upper_mg_l"]
    # With further terms, each sample has an estimate and a band of its own.
    if used["fitted"].is_monotonic_increasing or used["fitted"].is_monotonic_decreasing:
        curve.fill_between(*band, color=style.SKY, alpha=0.4, linewidth=0, label="90% band")
        curve.plot(used["reading"], used["estimate_mg_l"], color=style.BLUE, label="Model")
    else:
        curve.vlines(*band, color=style.SKY, alpha=0.5, linewidth=0.8, label="90% band")
    _dots(curve, used["reading"], used["mg_l"], censored)
    curve.set(xlabel=_label(record, name), ylabel=f"{record.constituent} (mg/L)")
    _dots(against, used["estimate_mg_l"], used["mg_l"], censored)
    both = used[["estimate_mg_l", "mg_l"]].to_numpy()
    against.plot(*[[both.min(), both.max()]] * 2, color=style.BLUE)
    against.set(xlabel="Computed (mg/L)", ylabel="Observed (mg/L)")
    _scale(curve.xaxis, used["reading"])
    for axis in (curve.yaxis, against.xaxis, against.yaxis):
        _scale(axis, both)
    curves = [
        _duration(
            of_sensor, record.monitoring.sensors[name].value, used["reading"], _label(record, name)
        ),
        _duration(
            of_flow, record.m3s[record.m3s > 0], used["discharge_m3s"].dropna(), "Discharge (m³/s)"
        ),
    ]

    time = pd.Series(years.decimal_year(used["time"].to_numpy()), used.index)
    drivers = {
        "Fitted": used["fitted"],
        "Year": time,
        "Month": time % 1 * 12 + 0.5,
        "Normal quantile": used["normal_quantile"],
    }
    for panel, (label, x) in zip(axes[1], drivers.items(), strict=True):
        _dots(panel, x, used["residual"], censored)
        slope = fit["s"] if label == "Normal quantile" else 0
        panel.plot([x.min(), x.max()], [slope * x.min(), slope * x.max()], color=style.BLUE)
        panel.set(xlabel=label, ylabel="Residual" if panel is axes[1, 0] else "")
    if np.ptp(time) > 2:
        ticks.year_axis(axes[1, 1].xaxis)
    else:
        dates = pd.Series(pd.date_range(used["time"].min(), used["time"].max(), normalize=True))
        _date_ticks(axes[1, 1], dates, years.decimal_year(dates.to_numpy()), most=2)
        axes[1, 1].set(xlabel="Date")
    axes[1, 2].set_xticks([1, 4, 7, 10], ["Jan", "Apr", "Jul", "Oct"])
    style.legend_below(figure)
    numbers = pd.concat([used.assign(kind="sample"), *curves], ignore_index=True)
    return Drawing(f"{record.site}_{record.constituent}_surrogate", figure, numbers)


def _duration(panel: Any, values: np.ndarray, sampled: pd.Series, label: str) -> pd.DataFrame:
    """Draw the samples on the duration curve of the whole record."""
    exceeded_pct = np.linspace(0, 100, DURATION_POINTS)
    curve = np.percentile(values, 100 - exceeded_pct) if len(values) else exceeded_pct * np.nan
    panel.plot(exceeded_pct, curve, color=style.GREY, label="Whole record")
    at_pct = np.interp(sampled, curve[::-1], exceeded_pct[::-1])
    panel.plot(at_pct, sampled, "o", color=style.BLACK, alpha=0.6, markersize=2.5)
    panel.set(xlabel="Time exceeded (%)", ylabel=label)
    _scale(panel.yaxis, values)
    return pd.DataFrame({"kind": label, "exceeded_pct": exceeded_pct, "value": curve})
