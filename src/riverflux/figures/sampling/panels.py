"""Panels that keep the numbers they draw, series by series."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axis import Axis

from riverflux.core.quantities import Floats
from riverflux.figures import style
from riverflux.figures.page import Page

ROWS_PER_PAGE = 6
INTERVAL, ERROR = "Interval (days)", "Error (%)"
# An axis of errors may end early, so that a runaway does not flatten the rest. It ends in here.
ERROR_AXIS_ENDS_PCT = (100, 500)
# Importing SciPy's would take as long as drawing a figure.
_z_of = np.vectorize(NormalDist().inv_cdf, [float])
_share_below = np.vectorize(NormalDist().cdf, [float])


class SeriesPanel:
    def __init__(self, axes: Any, title: str, x_label: str, y_label: str) -> None:
        self.axes = axes
        self.labels = {"panel": title.replace("\n", ", "), "x_axis": x_label, "y_axis": y_label}
        self.series: list[tuple[str, Floats, Floats]] = []

    def plot(self, series: str, x: Any, y: Any, **look: Any) -> None:
        """Draw a line, or with `linestyle=""` points. It enters the legend only with a `label`."""
        self.keep(series, x, y)
        self.axes.plot(*self.series[-1][1:], **look)

    def keep(self, series: str, x: Any, y: Any) -> None:
        """Add numbers that are drawn in another way to the figure's table."""
        self.series.append((series, np.asarray(x, float), np.asarray(y, float)))

    def key(self, label: str, **look: Any) -> None:
        """Add an entry to the legend."""
        self.axes.plot([], [], label=label, **{"color": style.BLACK} | look)

    def name_x_ticks(self, names: Sequence[str]) -> None:
        """Put names at 0, 1, 2, ..."""
        self.axes.set_xticks(range(len(names)), names)
        self.axes.set_xlim(-0.6, len(names) - 0.4)

    def zero(self) -> None:
        self.axes.axhline(0, color=style.GREY, linewidth=0.5, zorder=0)

    def log(self, which: str) -> None:
        """Make "x", "y" or "xy" logarithmic, if there is anything to show. Call after plotting."""
        for index, name in enumerate("xy", 1):
            if name in which and (_joined(one[index] for one in self.series) > 0).any():
                style.log_axis(getattr(self.axes, f"{name}axis"))

    def note(self, text: str) -> None:
        self.axes.text(
            1, 1, text, transform=self.axes.transAxes, ha="right", va="top", fontsize=6.5,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
        )  # fmt: skip


class SeriesPage:
    """A page whose table has a row for each point: its panel, its series, `x` and `y`."""

    def __init__(self, name: str, title: str, row_in: float = 1.1, **size: float) -> None:
        self.name, self._page = name, Page(title, row_in, **size)
        self._panels: list[SeriesPanel] = []

    def panel(
        self,
        place: tuple[int, int],
        title: str,
        x_label: str,
        y_label: str,
        same_y: SeriesPanel | None = None,
    ) -> SeriesPanel:
        """Add a panel at a row and column. With `same_y`, it is read on that panel's y axis."""
        y_axis = {"sharey": same_y.axes} if same_y else {"ylabel": y_label}
        axes = self._page.add(*place, title=title, xlabel=x_label, **y_axis)
        self._panels.append(SeriesPanel(axes, title, x_label, y_label))
        return self._panels[-1]

    def row(
        self, row: int, titles: Iterable[str], x_label: str, y_label: str, first_column: int = 0
    ) -> list[SeriesPanel]:
        """Add panels side by side, on one y axis."""
        panels: list[SeriesPanel] = []
        for column, title in enumerate(titles, first_column):
            first = panels[0] if panels else None
            panels.append(self.panel((row, column), title, x_label, y_label, first))
        return panels

    def finish(self, note: str = "") -> style.Drawing:
        for panel in self._panels:
            if not np.isfinite(_joined(y for _, _, y in panel.series)).any():
                panel.note("no result")
        kept = [(panel.labels, *one) for panel in self._panels for one in panel.series]
        labels = pd.DataFrame([{**panel, "series": series} for panel, series, _, _ in kept])
        numbers = labels.loc[labels.index.repeat([len(x) for _, _, x, _ in kept])]
        x, y = (_joined(one[at] for one in kept) for at in (2, 3))
        return style.Drawing(self.name, self._page.finish(note), numbers.assign(x=x, y=y))


def error_axis(*panels: SeriesPanel) -> None:
    """Finish panels that share an axis of errors. Runaway values are marked at its top."""
    for panel in panels:
        panel.zero()
    errors_pct = _joined(y for panel in panels for _, _, y in panel.series)
    finite = errors_pct[np.isfinite(errors_pct)]
    if not len(finite):
        return
    limit_pct = np.clip(2 * np.quantile(finite, 0.95, method="lower"), *ERROR_AXIS_ENDS_PCT)
    if not (errors_pct > limit_pct).any():
        return
    low, high = finite.min(initial=0), finite.max(where=finite <= limit_pct, initial=1)
    panels[0].axes.set_ylim(low - 0.05 * (high - low), high + 0.12 * (high - low))
    for panel in panels:
        for line in list(panel.axes.lines):
            x, y = np.asarray(line.get_xydata()).T
            if (beyond := y > limit_pct).any():
                line.set_ydata(np.where(beyond, np.nan, y))
                panel.axes.plot(
                    x[beyond], np.full(beyond.sum(), 0.96), color=line.get_color(), **_OFF_SCALE,
                    transform=panel.axes.get_xaxis_transform(),
                )  # fmt: skip
    panels[0].key("above the scale", **_OFF_SCALE)


_ARROW = [(0, -1), (0, 1), (-0.5, 0.3), (0, 1), (0.5, 0.3), (0, 1)]
_OFF_SCALE: dict[str, Any] = {"linestyle": "", "marker": _ARROW, "mfc": "none", "markersize": 6}


def _joined(arrays: Iterable[Any]) -> Floats:
    return np.concatenate([np.empty(0), *arrays])


def pages(items: Sequence[Any], per_page: int = ROWS_PER_PAGE) -> Iterator[tuple[str, list[Any]]]:
    """Yield a suffix for the file's name, and the items of that page."""
    for start in range(0, len(items), per_page):
        yield f"_{start // per_page + 1}" if start else "", list(items[start : start + per_page])


def where(table: pd.DataFrame, **values: object) -> pd.DataFrame:
    """Return the rows that have these values."""
    matches = [np.asarray(table[name].array == value) for name, value in values.items()]
    return table.take(np.flatnonzero(np.all(matches, 0)))


def series_styles(*names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Give each of these names a colour and a marker, in alphabetical order."""
    return {name: style.series_style(at) for at, name in enumerate(sorted(set().union(*names)))}


def probability_axis(axis: Axis, ticks_pct: Sequence[float]) -> None:
    """Put percentages on the scale on which a normal distribution is a straight line."""

    def forward(pct: Any) -> Any:
        share = np.clip(np.asarray(pct, float) / 100, 1e-9, 1 - 1e-9)
        return np.where(np.isnan(share), np.nan, _z_of(np.nan_to_num(share, nan=0.5)))

    def inverse(z: Any) -> Any:
        return 100 * _share_below(z)

    axes: Any = axis.axes
    name = "x" if axis is axes.xaxis else "y"
    drawn_pct = [pct for pct in axis.get_data_interval() if np.isfinite(pct)]
    z = forward([*ticks_pct, *drawn_pct])
    getattr(axes, f"set_{name}scale")("function", functions=(forward, inverse))
    getattr(axes, f"set_{name}lim")(inverse(z.min() - 0.2), inverse(z.max() + 0.2))
    axis.set_major_locator(ticker.FixedLocator(ticks_pct))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
