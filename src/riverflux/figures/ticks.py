"""Tick labels that are plain numbers, and as many of them as an axis has room for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axis import Axis
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from riverflux.core.quantities import Floats

LABEL_PT = 7
LINE_IN, GAP_IN = 0.115, 0.05
ENOUGH_TICKS = 4
_STEPS_IN_A_DECADE = ((1, 3), (1, 2, 5), (1, 2, 4, 6), (1, 1.5, 2, 3, 5, 7))


def number(value: float) -> str:
    """Return a tick label."""
    text = f"{value:,.0f}" if 999.5 <= abs(value) < 1e7 else f"{value:.3g}"
    return text.replace("-", "−")


@cache
def text_width_in(text: str, size_pt: float = LABEL_PT) -> float:
    """Return the width of a text's longest line."""
    lines = text.split("\n")
    return max(sum(map(_character_em, line)) for line in lines) * size_pt / 72


@cache
def _character_em(character: str) -> float:
    # Measured between two letters, or a space would have no width.
    font, measure = FontProperties(size=100), text_to_path.get_text_width_height_descent
    return (measure(f"H{character}H", font, False)[0] - measure("HH", font, False)[0]) / 100


def wrapped(text: str, width_in: float, size_pt: float = LABEL_PT) -> str:
    """Break a text's lines so that none is wider than this."""
    characters, result = max(map(len, text.split("\n"))), text
    while text_width_in(result, size_pt) > width_in and characters > 1:
        characters -= 1
        result = "\n".join(
            fill(line, characters, break_long_words=False) for line in text.split("\n")
        )
    return result


def length_in(axis: Any) -> float:
    """Return the length of an axis on paper."""
    box = axis.axes.bbox
    return float((box.width if axis.axis_name == "x" else box.height) / axis.axes.figure.dpi)


def have_room(axis: Any, values: Floats, labels: Sequence[str]) -> bool:
    """Return whether no two neighbouring labels would touch."""
    scaled = axis.get_transform().transform(np.r_[axis.get_view_interval(), values])
    gaps_in = length_in(axis) * np.abs(np.diff(scaled[2:]) / (scaled[1] - scaled[0]))
    if axis.axis_name == "y":
        return bool((gaps_in >= LINE_IN).all())
    widths_in = np.array([text_width_in(label) for label in labels])
    return bool((gaps_in >= (widths_in[1:] + widths_in[:-1]) / 2 + GAP_IN).all())


class LogTicks(ticker.Locator):
    """The roundest numbers that give a logarithmic axis four labels, or as many as fit."""

    def __call__(self) -> Any:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.floor(np.log10(high)) + 1)
        whole = decades[decades >= low]
        ladders = [whole[::step] for step in range(max(len(whole) // 4, 1), len(whole) + 1)]
        ladders += [np.outer(decades, steps).ravel() for steps in _STEPS_IN_A_DECADE]
        if high < 4 * low:
            ladders += [ticker.MaxNLocator(bins).tick_values(low, high) for bins in (2, 3, 4, 5)]
        best = np.empty(0)
        for ladder in ladders:
            values = ladder[(ladder >= low) & (ladder <= high)]
            if len(values) > len(best) and have_room(axis, values, [*map(number, values)]):
                best = values
            if len(best) >= ENOUGH_TICKS:
                break
        return best

    def nonsingular(self, v0: float, v1: float) -> Any:
        positive = ticker.LogLocator()
        positive.set_axis(self.axis)
        return positive.nonsingular(v0, v1)


@dataclass(frozen=True)
class Ticks:
    values: Floats
    labels: list[str]
    crowded: bool  # the labels are names, so none was left out, and side by side they would touch


def choose(axis: Any) -> Ticks:
    """Return the ticks in view. Numbers are thinned out until they have room."""
    locator, formatter = axis.get_major_locator(), axis.get_major_formatter()
    low, high = sorted(axis.get_view_interval())
    if type(locator) is ticker.AutoLocator:
        bins = int(np.clip(length_in(axis) / 0.2, 5, 7))
        values = np.asarray(ticker.MaxNLocator(bins, steps=[1, 2, 5, 10]).tick_values(low, high))
    else:
        values = np.asarray(locator(), float)
    slack = 1e-9 * (high - low if axis.get_scale() == "linear" else np.abs(values))
    values = values[(values >= low - slack) & (values <= high + slack)]
    if type(formatter) is ticker.ScalarFormatter:
        labels = _evenly_spaced(values)
    else:
        labels = formatter.format_ticks(values) if len(values) else []
        if labels and (offset := formatter.get_offset()):
            labels[-1] += f"\n{offset}"
    named = isinstance(locator, ticker.FixedLocator) and re.search("[^\\W\\de]", "".join(labels))
    while not named and len(values) > 2 and not have_room(axis, values, labels):
        values, labels = values[::2], labels[::2]
    return Ticks(values, labels, bool(named) and not have_room(axis, values, labels))


def _evenly_spaced(values: Floats) -> list[str]:
    """Return labels with just the decimals that tell the values apart."""
    step = np.abs(np.diff(values)).min() if len(values) > 1 else 1
    if step < 1e-5 or np.abs(values).max(initial=0) >= 1e7:
        return [number(value) for value in values]
    decimals = next(
        n for n in range(16) if np.abs(values.round(n) - values).max(initial=0) < step / 1e3
    )
    separator = "" if ((values > 1800) & (values < 2200)).all() else ","  # none in a year
    return [f"{value:z{separator}.{decimals}f}".replace("-", "−") for value in values]


def year_axis(axis: Axis) -> None:
    """Label an axis with whole years."""
    axis.set_major_locator(ticker.MaxNLocator(8, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:.0f}"))
