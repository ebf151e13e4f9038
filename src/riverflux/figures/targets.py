"""The figures of targets: each year against its limit, and load-duration curves.

Their files are named by `numbers`: each target's place in the settings, by its `KEYS`.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker

from riverflux.figures import style, ticks
from riverflux.figures.style import Drawing

KEYS = ["site", "constituent", "target"]


def attainment(targets: pd.DataFrame, numbers: Mapping[Any, int]) -> Iterator[Drawing]:
    """Draw each year's value beside the limit, and the probability that it was met."""
    for (site, name, target), own in targets.dropna(subset="year").groupby(KEYS):
        if own["value"].isna().all():
            continue
        figure, ((top,), (bottom,)) = style.panels(2, sharex=True, height_ratios=(5, 2), row_in=1.8)
        in_tonnes = own["unit"].iloc[0] == "kg" and own["value"].max() >= 10_000
        per, unit = (1000, "t") if in_tonnes else (1, own["unit"].iloc[0])
        year = own["year"].to_numpy(int)
        top.vlines(year, own["lower"] / per, own["upper"] / per, style.BLACK, linewidth=0.8)
        top.plot(year, own["value"] / per, "o", color=style.BLACK, label="As observed")
        top.plot(year, own["limit"] / per, "--", color=style.VERMILION, label="Target")
        bottom.plot(year, 100 * own["probability_met"], "o", color=style.BLACK)
        if own["normalised_value"].notna().any():
            value, lower, upper, limit = (
                own[f"normalised_{column}"] / per for column in ("value", "lower", "upper", "limit")
            )
            top.plot(year, value, color=style.BLUE, linewidth=1.5, label="Flow-normalised")
            top.fill_between(year, lower, upper, color=style.BLUE, alpha=0.2, linewidth=0)
            if not np.allclose(limit, own["limit"] / per):
                top.plot(year, limit, ":", color=style.BLUE, label="Target, flow-normalised")
            bottom.plot(year, 100 * own["normalised_probability_met"], color=style.BLUE)
        top.set(title=f"{site} {name} against {target}, with 90% intervals", ylim=(0, None))
        top.set_ylabel(unit if unit == "mg/L" else f"{unit}/yr")
        top.yaxis.set_major_formatter(lambda value, _: style.number(value))
        bottom.set(
            title="Probability that the target was met",
            ylabel="Met (%)",
            ylim=(-6, 106),
            xlabel="Year",
        )
        ticks.year_axis(bottom.xaxis)
        style.legend_below(figure)
        yield Drawing(f"{site} {name} target {numbers[site, name, target]}", figure, own)


def duration_curves(
    zones: pd.DataFrame, points: pd.DataFrame, numbers: Mapping[Any, int]
) -> Iterator[Drawing]:
    """Draw what each flow may carry, the samples' loads, and each zone's reduction."""
    zones_of = dict(iter(zones.groupby(KEYS)))
    for key, own in points.groupby(KEYS):
        if not (own["capacity_per_day"] > 0).any():
            continue
        figure, ((axes,),) = style.panels(row_in=3.2)
        curve = own[own["date"].isna() & (own["capacity_per_day"] > 0)]
        axes.plot(
            curve["exceedance_pct"],
            curve["capacity_per_day"],
            color=style.BLACK,
            label="Capacity",
            zorder=3,
        )
        samples = own[own["load_per_day"] > 0]
        dots: dict[str, Any] = {"markeredgewidth": 0, "rasterized": len(samples) > 2000}
        dots["markersize"] = 3.5 if len(samples) < 500 else 1.5
        for label, colour, marker, which in (
            ("Sample above", style.VERMILION, "o", samples["exceeds"]),
            ("Sample within", style.SKY, "o", ~samples["exceeds"] & ~samples["censored"]),
            ("Censored", style.GREY, "v", ~samples["exceeds"] & samples["censored"]),
        ):
            if which.any():
                x, y = (samples.loc[which, name] for name in ("exceedance_pct", "load_per_day"))
                axes.plot(x, y, marker, color=colour, label=label, **dots)
        _zones(axes, zones_of[key])
        style.log_axis(axes.yaxis)
        if (unit := own["load_unit"].iloc[0]) != "kg":
            axes.yaxis.set_major_formatter(ticker.FormatStrFormatter("%.0e"))
        axes.set(xlabel="Days with more flow (%)", ylabel=f"Load ({unit} a day)", xlim=(0, 100))
        figure.suptitle("{} {} against {}".format(*key))
        style.legend_below(figure)
        yield Drawing(f"{key[0]} {key[1]} duration {numbers[key]}", figure, own)


def _zones(axes: Any, zones: pd.DataFrame) -> None:
    middle = (zones["from_pct"] + zones["to_pct"]) / 2
    existing = zones["existing_per_day"].where(zones["existing_per_day"] > 0)
    label = f"Zone's {zones['statistic'].iloc[0]}".replace("geomean", "geometric mean")
    axes.plot(middle, existing, "D", color=style.BLACK, markerfacecolor="white", ms=5, label=label)
    for x, zone in zip(middle, zones.itertuples(), strict=True):
        if zone.from_pct:
            axes.axvline(zone.from_pct, color=style.GREY, linewidth=0.5)
        cut = f"cut {zone.reduction_pct:.0f}%" if zone.reduction_pct > 0 else "no cut"
        lack = "no flow" if zone.median_m3s == 0 else "no samples"
        text = f"{zone.zone}\n{cut if zone.n_samples else lack}"
        axes.text(
            x, 1.01, text, transform=axes.get_xaxis_transform(), ha="center", va="bottom", size=7
        )
