"""A site's own figures: its hydrograph and its C–Q relations."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker

from riverflux.core.record import Record
from riverflux.figures import style

# More points than this go into the SVG as a picture, which keeps it small.
MAX_VECTOR_POINTS = 1500


def _concentration_label(basis: str) -> str:
    return f"mg/L as {basis}" if basis else "mg/L"


def hydrographs(
    records: Iterable[Record], flow: pd.DataFrame, basis: dict[str, str]
) -> Iterator[style.Drawing]:
    """Yield each site's daily flow, with filled and sampled days marked, above its samples."""
    for site, group in groupby(records, lambda record: record.site):
        own = list(group)
        daily = flow[flow["site"] == site]
        sampled = np.unique(np.concatenate([record.samples.day for record in own]))
        year = own[0].year
        shown = (year >= year[sampled[0]]) & (year <= year[sampled[-1]])
        heights = [2.2] + [1] * len(own)
        figure, axes = style.panels(
            len(heights),
            row_in=0.95 * sum(heights) / len(heights),
            sharex=True,
            height_ratios=heights,
        )
        _flow_panel(axes[0, 0], own[0], daily["source"].to_numpy(), sampled, shown)
        numbers = [
            daily[shown][["date", "source"]].assign(series="flow_m3s", value=own[0].m3s[shown])
        ]
        for panel, record in zip(axes[1:, 0], own, strict=True):
            days = record.sample_days
            _samples(panel, record.days[days.day], record, log=False)
            panel.set_ylabel(
                f"{record.constituent}\n({_concentration_label(basis[record.constituent])})"
            )
            series = {"series": f"{record.constituent}_mg_l", "value": _plotted_mg_l(record)}
            series["source"] = np.where(days.below_limit, "below this limit", "measured")
            numbers.append(pd.DataFrame({"date": record.days[days.day], **series}))
        locator = dates.AutoDateLocator(minticks=4, maxticks=10)
        axes[-1, 0].xaxis.set(
            major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator)
        )
        axes[-1, 0].set(xlabel="Date", xlim=own[0].days[shown][[0, -1]])
        figure.suptitle(f"{site}: daily flow and samples", x=0.01, ha="left")
        style.legend_below(figure)
        yield style.Drawing(site, figure, pd.concat(numbers)[["series", "date", "value", "source"]])


def _flow_panel(panel: Any, record: Record, source: Any, sampled: Any, shown: Any) -> None:
    days, m3s = record.days, np.where(shown & (record.m3s > 0), record.m3s, np.nan)
    panel.plot(days, m3s, color=style.BLUE, lw=0.6, label="daily flow")
    marks = (
        (sampled, "sampled day", {"color": style.BLACK, "marker": "o", "ms": 1.6}),
        (
            source == "donor",
            "filled from a donor",
            {"color": style.FILLED, "marker": "s", "ms": 1.6, "zorder": 2.5},
        ),
        (
            np.isin(source, ["interpolated", "recession"]),
            "interpolated or receding" if "recession" in set(source) else "interpolated",
            {"color": style.GREEN, "marker": "^", "ms": 3},
        ),
    )
    for which, label, look in marks:
        if np.isfinite(m3s[which]).any():
            _points(panel, days[which], m3s[which], label=label, mew=0, **{"zorder": 3} | look)
    # Neither a dry day nor a missing one has a place on a logarithmic axis.
    bands = (
        (record.m3s == 0, "dry", 0.03, style.VERMILION),
        (np.isnan(record.m3s), "no flow value", 1, "#E4E4E4"),
    )
    for which, label, height, colour in bands:
        edges = np.flatnonzero(np.diff(which & shown, prepend=False, append=False)).reshape(-1, 2)
        spans = [(dates.date2num(days[begin]), end - begin) for begin, end in edges]
        if spans:
            place = {"transform": panel.get_xaxis_transform(), "zorder": 0}
            panel.broken_barh(spans, (0, height), color=colour, lw=0.3, label=label, **place)
    if np.isfinite(m3s).any():
        style.log_axis(panel.yaxis)
    panel.set_ylabel("Flow (m³/s)")


def _points(panel: Any, x: Any, y: Any, **look: Any) -> None:
    panel.plot(x, y, ls="", rasterized=len(x) > MAX_VECTOR_POINTS, **look)


def _plotted_mg_l(record: Record) -> Any:
    days = record.sample_days
    return np.where(days.below_limit, days.high_mg_l, days.mg_l)


def _samples(panel: Any, x: Any, record: Record, log: bool, kept: Any = True) -> None:
    """Draw the sample days, on a logarithmic axis if asked or if they span orders of magnitude."""
    mg_l, censored = _plotted_mg_l(record), record.sample_days.below_limit
    size = 3 if len(x) < 150 else 2
    measured = ~censored & kept
    _points(
        panel, x[measured], mg_l[measured], marker="o", ms=size, mew=0, alpha=0.7, color=style.BLACK
    )
    if (below := censored & kept).any():
        look = {"marker": "v", "ms": size, "mew": 0.5, "mfc": "none", "color": style.PURPLE}
        _points(panel, x[below], mg_l[below], label="below this limit", **look)
    if log:
        style.log_axis(panel.yaxis)
    elif (positive := mg_l[mg_l > 0]).size and positive.max() > 20 * np.median(positive):
        # Linear near zero, so that readings of zero stay in sight.
        floor = 10 ** np.floor(np.log10(np.quantile(positive, 0.25)))
        panel.set_yscale("symlog", linthresh=floor)
        decades = 10 ** np.arange(np.log10(floor), np.log10(positive.max()))
        ticks = [0, *decades[:: -max(1, -(-len(decades) // 3))]]
        panel.set_yticks(ticks, [style.number(tick) for tick in ticks])
        panel.set_ylim(bottom=-0.2 * floor)
        panel.minorticks_off()
    else:
        panel.yaxis.set_major_locator(ticker.MaxNLocator(3))
        panel.set_ylim(bottom=0)


def concentration_flow(records: Iterable[Record], basis: dict[str, str]) -> Iterator[style.Drawing]:
    """Yield each site's concentrations against flow, with the power law through all years."""
    for site, group in groupby(records, lambda record: record.site):
        own = list(group)
        figure, axes = style.wrapped_panels(len(own))
        numbers = [_cq_panel(*pair, basis) for pair in zip(axes, own, strict=True)]
        figure.suptitle(f"{site}: concentration against flow", x=0.01, ha="left")
        style.legend_below(figure)
        yield style.Drawing(site, figure, pd.concat(numbers))


def _cq_panel(panel: Any, record: Record, basis: dict[str, str]) -> pd.DataFrame:
    days = record.sample_days
    kept = (days.m3s > 0) & (days.mg_l > 0)
    fitted_mg_l = np.full(len(days), np.nan)
    title = f"{record.constituent}, {kept.sum()} days"
    if kept.sum() >= 3 and np.ptp(days.m3s[kept]) > 0:
        fit = np.polynomial.Polynomial.fit(np.log(days.m3s[kept]), np.log(days.mg_l[kept]), 1)
        fitted_mg_l[kept] = np.exp(fit(np.log(days.m3s[kept])))
        line = np.exp(fit.linspace(2))
        panel.plot(*line, color=style.VERMILION, zorder=3, label="power law, all years")
        title += f", slope {fit.deriv()(0):.2f}".replace("-", "−")
    if kept.any():
        _samples(panel, days.m3s, record, log=True, kept=kept)
        style.log_axis(panel.xaxis)
    filled = record.filled_m3s[days.day] > 0
    if (marked := kept & filled).any():
        look = {"marker": "s", "ms": 4.5, "mew": 0, "color": style.FILLED, "zorder": 1}
        _points(panel, days.m3s[marked], _plotted_mg_l(record)[marked], label="flow filled", **look)
    if not kept.all():
        title += f"\n({(~kept).sum()} more at zero or without flow)"
    unit = _concentration_label(basis[record.constituent])
    panel.set(title=title, xlabel="Flow (m³/s)", ylabel=f"Concentration ({unit})")
    numbers = {
        "constituent": record.constituent,
        "date": record.days[days.day],
        "discharge_m3s": days.m3s,
        "mg_l": _plotted_mg_l(record),
        "censored": days.below_limit,
        "fitted_mg_l": fitted_mg_l,
        "flow_filled": filled,
    }
    return pd.DataFrame(numbers)[kept]
