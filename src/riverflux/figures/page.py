"""A grid of lettered panels whose size follows from the panels that it gets."""

from itertools import product
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from riverflux.figures import style, ticks
from riverflux.figures.axes import QuickAxes

# The paper that a row's ticks and labels take, a line of text, and a legend's symbol.
AROUND_IN, LINE_IN, HANDLE_IN = 0.42, 0.15, 0.42
TITLE_PT, PANEL_TITLE_PT = 9, 8
LETTERS = [*ascii_lowercase, *map("".join, product(ascii_lowercase, repeat=2))]


class Page:
    """Add the panels, draw in them, then call `finish`."""

    def __init__(self, title: str, row_in: float, width_in: float = style.PAGE_IN) -> None:
        self.figure = style.blank(width_in, row_in)
        self._title, self._row_in, self._width_in = title, row_in, width_in
        self._panels: dict[tuple[int, int], Any] = {}

    def add(self, row: int, column: int, **options: Any) -> Any:
        """Return new axes. `options` are Matplotlib's, such as `title`, `xlabel` and `sharey`."""
        axes = self.figure.add_subplot(axes_class=QuickAxes, **options)
        if "sharey" in options:
            axes.tick_params(labelleft=False)
        self._panels[row, column] = axes
        return axes

    def finish(self, note: str = "") -> Figure:
        """Place the panels, and below them the note and a legend of all labelled artists."""
        rows, columns = np.max(list(self._panels), axis=0) + 1
        grid, title_lines = self.figure.add_gridspec(rows, columns), np.zeros(rows)
        for letter, (place, axes) in zip(LETTERS, sorted(self._panels.items()), strict=False):
            axes.set_subplotspec(grid[place])
            title = axes.get_title("left")
            title = f"({letter}) {title}" if len(self._panels) > 1 else title
            title = ticks.wrapped(title, self._width_in / columns - 0.3, PANEL_TITLE_PT)
            axes.set_title(title)
            title_lines[place[0]] = max(title_lines[place[0]], title.count("\n") + 1)
        title = ticks.wrapped(self._title, self._width_in - 0.15, TITLE_PT)
        self.figure.suptitle(title, x=0.01, ha="left")
        lines = title_lines.sum() + title.count("\n") + 2 + self._foot(note)
        self.figure.set_figheight(rows * (self._row_in + AROUND_IN) + lines * LINE_IN)
        return self.figure

    def _foot(self, note: str) -> int:
        """Add the note and the legend, in as few rows as fit. Return their number of lines."""
        note = ticks.wrapped(note, self._width_in - 0.2)
        lines = note.count("\n") + 1 if note else 0
        entries = style.legend_entries(self.figure.axes)
        if not entries:
            self.figure.supxlabel(note, fontsize=ticks.LABEL_PT)
            return lines
        widths_in = np.array([ticks.text_width_in(label) + HANDLE_IN for label in entries])
        for rows in range(1, len(entries) + 1):
            columns = np.array_split(widths_in, -(-len(entries) // rows))
            if sum(column.max() for column in columns) <= self._width_in:
                break
        look: dict[str, Any] = {"handlelength": 2.4, "handletextpad": 0.5, "markerscale": 1}
        style.legend_below(self.figure, ncols=len(columns), title=note or None, **look)
        return lines + len(columns[0])
