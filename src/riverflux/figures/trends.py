"""The figures of trends: one of all the sites, and one for each."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from riverflux.core import years
from riverflux.core.tables import Tables
from riverflux.figures import style, ticks
from riverflux.figures.style import Drawing
from riverflux.trends.kendall import middle
from riverflux.trends.monitoring import Values
from riverflux.trends.words import FLOWS, UNDECIDED

LABELLED_SITES = 60
# Those of a site's figure, which would otherwise grow without end.
MAX_CONSTITUENTS = 12
# A change of +100% lies as far from zero as one of −50%.
FACTORS = (0.1, 0.2, 0.5, 1, 2, 5, 10)


def all_sites(trends: pd.DataFrame) -> Iterator[Drawing]:
    """Draw each site's change over the first period, if several sites have one."""
    rows = trends.dropna(subset="change_pct").drop_duplicates(["site", "constituent"])
    rows = rows[rows["change_pct"] > -100]
    sites = list(rows["site"].unique())
    if len(sites) < 2:
        return
    labelled = len(sites) <= LABELLED_SITES
    figure, axes = style.wrapped_panels(
        rows["constituent"].nunique(), 0.7 + 0.2 * len(sites) if labelled else 3, across=2
    )
    for panel, (name, own) in zip(axes, rows.groupby("constituent"), strict=True):
        own = own.sort_values("change_pct")
        y = np.arange(len(own))
        _changes(panel, y + 0.15 * labelled, own, "", "Load", style.BLUE, labelled)
        if labelled:
            _changes(panel, y - 0.15, own, "concentration_", "Concentration", style.ORANGE, True)
            spans = own[["site", "start_year", "end_year"]].to_numpy()
            panel.set_yticks(y, [f"{site}, {start}–{end}" for site, start, end in spans])
        else:
            panel.set(yticks=[], ylabel=f"{len(own):,} sites, in order")
        panel.axvline(1, color=style.BLACK, linewidth=0.6)
        style.log_axis(panel.xaxis)
        low, high = panel.get_xlim()
        if high >= 4 * low:
            panel.xaxis.set_major_locator(ticker.FixedLocator(FACTORS))
        panel.xaxis.set_major_formatter(lambda factor, _: _signed(100 * (factor - 1)))
        panel.set(title=name, xlabel="Change (%)", ylim=(-0.6, len(own) - 0.4))
    months = rows["months"].iloc[0]
    title = "Change with the weather taken out, and its 90% interval"
    figure.suptitle(f"{title}: {months}" if months else title)
    style.legend_below(figure)
    yield Drawing("all sites", figure, rows)


def _changes(
    panel: Axes, y: np.ndarray, own: pd.DataFrame, prefix: str, label: str, colour: str, bold: bool
) -> None:
    change, lower, upper = (1 + own[f"{prefix}{n}_pct"] / 100 for n in ("change", "lower", "upper"))
    panel.hlines(y, lower, upper, colour, linewidth=1 if bold else 0.4, alpha=1 if bold else 0.5)
    panel.plot(change, y, "o", color=colour, label=label, markersize=3.5 if bold else 1.5)


def one_site(
    site: str, tables: Tables, samples: Mapping[str, Values], year_start_month: int
) -> Iterator[Drawing]:
    """Draw a site's normalised loads, its samples and its flows. `tables` hold only its rows."""
    tests = tables["kendall"].dropna(subset="tau").set_index("constituent")
    by_year = tables["trends_by_year"].drop_duplicates(["constituent", "year"])
    names = sorted({*tests.index, *by_year["constituent"]})
    for first in range(0, len(names), MAX_CONSTITUENTS):
        shown = names[first : first + MAX_CONSTITUENTS]
        has_flows = not first and tables["flow_trends"]["tau"].notna().any()
        figure, axes = style.panels(len(shown) + has_flows, 2, row_in=1.7, sharex=True)
        numbers = [by_year[by_year["constituent"].isin(shown)]]
        for (left, right), name in zip(axes, shown, strict=False):
            own = by_year[by_year["constituent"] == name]
            time = own["year"] + _to_middle(year_start_month)
            _load(left, name, time, own, tables["trends"])
            test = tests.loc[name] if name in tests.index else None
            numbers.append(_samples(right, name, samples[name], test))
            if len(own):
                right.plot(time, own["flow_normalised_mg_l"], color=style.BLUE, linewidth=1.5)
            style.log_axis(right.yaxis)
        if has_flows:
            _flows(axes[-1], tables["flow_history"], tables["flow_trends"], year_start_month)
            numbers.append(tables["flow_history"])
        ticks.year_axis(axes[0, 0].xaxis)
        months = tables["kendall"]["months"].iloc[0]
        figure.suptitle(f"{site}, {months}" if months else site)
        style.legend_below(figure, ncols=4)
        table = pd.concat([part.drop(columns="flags", errors="ignore") for part in numbers])
        yield Drawing(f"site {site} from {shown[0]}" if first else f"site {site}", figure, table)


def _to_middle(year_start_month: int) -> float:
    """Return what takes a year's name to its middle, in calendar time."""
    return 0.5 - (13 - year_start_month) % 12 / 12


def _load(panel: Axes, name: str, time: pd.Series, own: pd.DataFrame, trends: pd.DataFrame) -> None:
    if own["flow_normalised_kg"].isna().all():
        panel.set(title=f"{name} load", yticks=[])
        panel.spines["left"].set_visible(False)
        words = "No flow-normalised load"
        panel.text(0.5, 0.5, words, color=style.GREY, ha="center", transform=panel.transAxes)
        return
    per_kg, unit = (1000, "t") if own["flow_normalised_kg"].max() >= 10_000 else (1, "kg")
    line, lower, upper = (own[f"{n}_kg"] / per_kg for n in ("flow_normalised", "lower", "upper"))
    panel.plot(time, line, color=style.BLUE, linewidth=1.5, label="Flow-normalised")
    panel.fill_between(time, lower, upper, alpha=0.2, linewidth=0, label="Its 90% interval")
    title = f"{name} load"
    for row in trends[trends["constituent"] == name].dropna(subset="change_pct")[:1].itertuples():
        title += f": {_signed(row.change_pct)}%, {row.start_year}–{row.end_year}"
        title += f", {row.trend.replace(UNDECIDED, 'unclear')}" if row.trend else ""
    panel.set(title=title, ylabel=f"{unit}/yr", ylim=(0, min(panel.get_ylim()[1], 3 * line.max())))
    panel.yaxis.set_major_formatter(lambda value, _: style.number(value))


def _samples(panel: Axes, name: str, values: Values, test: pd.Series | None) -> pd.DataFrame:
    time, censored = years.decimal_year(values.days), values.unknown
    shown = np.where(
        censored & np.isfinite(values.high), values.high, middle(values.low, values.high)
    )
    shown = np.where(shown > 0, shown, np.nan)
    look: dict[str, Any] = {"markersize": 2, "markeredgewidth": 0, "rasterized": len(time) > 2000}
    panel.plot(time[~censored], shown[~censored], "o", color=style.GREY, label="Sample", **look)
    if censored.any():
        panel.plot(time[censored], shown[censored], "v", color=style.ORANGE, label="Limit", **look)
    panel.set(title=f"{name} samples", ylabel="mg/L")
    if test is not None:
        panel.set(title=f"{name} samples: {test['trend']}", ylabel=test["unit"])
        if test["months"] == "" and pd.notna(test["slope_per_year"]):
            at = np.linspace(time[0], time[-1], 40)
            line = test["median"] + test["slope_per_year"] * (at - at.mean())
            line[line < shown[shown > 0].min(initial=np.inf)] = np.nan
            panel.plot(at, line, "--", color=style.VERMILION, label="Sen's slope")
    notes = [f"{zeros:,} zeros not drawn"] if (zeros := np.isnan(shown).sum()) else []
    if test is not None and any(flag.code == "falling_limit" for flag in test["flags"]):
        notes.append("the detection limit fell")
    if notes:
        panel.set_title(f"{panel.get_title('left')}\n({'; '.join(notes)})")
    columns = {"date": values.days.astype("datetime64[s]"), "sample": shown, "censored": censored}
    return pd.DataFrame({"constituent": name} | columns)


def _flows(axes: np.ndarray, history: pd.DataFrame, trends: pd.DataFrame, start_month: int) -> None:
    verdicts = trends.set_index("statistic")["trend"]
    for panel, statistics in zip(axes, (("high_1day",), ("mean", "low_7day")), strict=True):
        for statistic in statistics:
            own = history[history["statistic"] == statistic].set_index("year")["discharge_m3s"]
            own = own.reindex(range(history["year"].min(), history["year"].max() + 1))
            look = {"low_7day": "^:", "mean": "o-", "high_1day": "v-"}[statistic]
            label = FLOWS[statistic].capitalize()
            time = own.index + _to_middle(start_month)
            panel.plot(time, own, look, color=style.GREEN, markersize=2.5, label=label)
        lines = [f"{FLOWS[s].capitalize()}: {verdicts[s] or 'too few years'}" for s in statistics]
        panel.set(title="\n".join(lines), ylabel="m³/s", ylim=(0, None))


def _signed(pct: float) -> str:
    return f"{pct:+.0f}".replace("-", "−") if round(pct) else "0"
