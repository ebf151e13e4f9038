"""A grid of panels that keeps the numbers it draws."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy
from matplotlib import ticker
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from riverflux.core.quantities import Floats
from riverflux.figures import style

ROWS_PER_PAGE = 6
HEAD_IN, LEGEND_IN = 0.4, 0.45
LEFT_IN, RIGHT_IN, ABOVE_IN, BELOW_IN = 0.58, 0.08, 0.25, 0.38
X_LABEL_IN, Y_LABEL_IN = 0.22, 0.41
INTERVAL = "Interval (days)"
# An error past this is drawn off the panel, so that one runaway curve does not flatten the rest.
MAX_ERROR_PCT = 500


class Panel:
    def __init__(self, axes: Any, title: str, x_label: str, y_label: str) -> None:
        self.axes = axes
        self.labels = {"panel": title, "x_axis": x_label, "y_axis": y_label}
        self.parts: list[tuple[str, Any, Any]] = []
        axes.set(title=title, xlabel=x_label, ylabel=y_label)
        axes.locator_params(nbins=5, steps=[1, 2, 5, 10])

    def plot(self, series: str, x: Any, y: Any, **look: Any) -> None:
        """Draw a line, or with `linestyle=""` points. It enters the legend only with a `label`."""
        self.axes.plot(x, y, **look)
        self.parts.append((series, x, y))

    def lines(self, curves: dict[str, Any], **look: Any) -> None:
        """Draw many (points, 2) arrays as one artist."""
        self.axes.add_collection(LineCollection(list(curves.values()), **look))
        self.axes.autoscale_view()
        self.parts += [(name, points[:, 0], points[:, 1]) for name, points in curves.items()]

    def zero(self) -> None:
        self.axes.axhline(0, color=style.GREY, linewidth=0.5, zorder=0)

    def limit_errors(self) -> None:
        """Call after plotting."""
        y = _joined(y for _, _, y in self.parts)
        if (y > MAX_ERROR_PCT).any():
            low, high = y.min(where=y < 0, initial=0), y.max(where=y <= MAX_ERROR_PCT, initial=1)
            self.axes.set_ylim(low - 0.05 * (high - low), high + 0.15 * (high - low))
            self.note(f"above {MAX_ERROR_PCT}% not shown")

    def log(self, which: str) -> None:
        """Make "x", "y" or "xy" logarithmic, if there is anything to show. Call after plotting."""
        for index, name in enumerate("xy", 1):
            if name in which and any((np.asarray(p[index], float) > 0).any() for p in self.parts):
                style.log_axis(getattr(self.axes, f"{name}axis"))

    def note(self, text: str) -> None:
        self.axes.text(
            1, 1, text, transform=self.axes.transAxes, ha="right", va="top", fontsize=6,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
        )  # fmt: skip


class Sheet:
    """Laid out by fixed margins: an automatic layout would double the time to draw it."""

    def __init__(self, name: str, title: str, rows: int, columns: int, row_in: float = 1.0) -> None:
        style.use()
        self.name, self.panels = name, list[Panel]()
        self.size_in = (style.PAGE_IN / max(columns, 2) - LEFT_IN - RIGHT_IN, row_in)
        height_in = HEAD_IN + rows * (ABOVE_IN + row_in + BELOW_IN) + LEGEND_IN
        self.figure = Figure(figsize=(style.PAGE_IN + RIGHT_IN, height_in))
        self.figure.suptitle(title, y=1 - HEAD_IN / height_in, va="bottom")
        self._indent = 0.5 if columns == 1 else 0

    def panel(self, row: int, column: int, title: str, x_label: str, y_label: str) -> Panel:
        (width_in, height_in), page_in = self.size_in, self.figure.get_size_inches()
        left_in = (column + self._indent) * (LEFT_IN + width_in + RIGHT_IN) + LEFT_IN
        down_in = HEAD_IN + (row + 1) * (ABOVE_IN + height_in + BELOW_IN) - BELOW_IN
        box = np.array([left_in, page_in[1] - down_in, width_in, height_in]) / np.tile(page_in, 2)
        axes = self.figure.add_axes(tuple(box))
        axes.xaxis.set_label_coords(0.5, -X_LABEL_IN / height_in)
        axes.yaxis.set_label_coords(-Y_LABEL_IN / width_in, 0.5)
        self.panels.append(Panel(axes, title, x_label, y_label))
        return self.panels[-1]

    def finish(self) -> style.Drawing:
        for panel in (panel for panel in self.panels if not panel.parts):
            panel.axes.set(xticks=[], yticks=[])
            panel.note("no result")
        style.legend_below(self.figure)
        parts = [(panel.labels, *part) for panel in self.panels for part in panel.parts]
        labels = pd.DataFrame([{**panel, "series": series} for panel, series, _, _ in parts])
        numbers = labels.loc[labels.index.repeat([len(x) for _, _, x, _ in parts])]
        x, y = (_joined(part[at] for part in parts) for at in (2, 3))
        return style.Drawing(self.name, self.figure, numbers.assign(x=x, y=y))


def _joined(arrays: Iterable[Any]) -> Floats:
    return np.concatenate([np.empty(0), *(np.asarray(part, float) for part in arrays)])


def pages(items: Sequence[Any], per_page: int = ROWS_PER_PAGE) -> Iterator[tuple[str, list[Any]]]:
    """Yield a suffix for the file's name, and the items of that page."""
    for start in range(0, len(items), per_page):
        yield f"_{start // per_page + 1}" if start else "", list(items[start : start + per_page])


def where(table: pd.DataFrame, **values: object) -> pd.DataFrame:
    for column, value in values.items():
        table = table[table[column] == value]
    return table


def probability_axis(axis: Axis, ticks_pct: Sequence[float]) -> None:
    """Put percentages on the scale on which a normal distribution is a straight line."""

    def forward(pct: Any) -> Any:
        return scipy.special.ndtri(np.clip(np.asarray(pct) / 100, 1e-6, 1 - 1e-6))

    def inverse(z: Any) -> Any:
        return 100 * scipy.special.ndtr(z)

    axes: Any = axis.axes
    name = "x" if axis is axes.xaxis else "y"
    getattr(axes, f"set_{name}scale")("function", functions=(forward, inverse))
    getattr(axes, f"set_{name}lim")(
        *inverse(forward([ticks_pct[0], ticks_pct[-1]]) + np.array([-0.1, 0.1]))
    )
    axis.set_major_locator(ticker.FixedLocator(ticks_pct))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
