"""One sheet of a workbook, before anything is known of its table."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from riverflux.core.errors import InputError
from riverflux.inputs.read import limits
from riverflux.inputs.read.sheet import as_text

Grid = list[list[str]]


@dataclass
class Tab:
    title: str
    visible: bool
    rows: Callable[["Tab"], Iterator[list[str]]]  # also fills in the fields below
    merged: list[tuple[int, int, int, int]] = field(
        default_factory=list
    )  # top, left, bottom, right
    marks: dict[str, list[int]] = field(default_factory=dict)  # the rows that each check concerns
    comments: list[str] = field(default_factory=list)  # on its cells
    has_bare_formulas: bool = False  # that no spreadsheet has calculated

    def grid(self, n_rows: int | None = None) -> Grid:
        """Return the rows as text. Merged cells each hold the text that they show."""
        grid = list(islice(self.rows(self), n_rows))
        margin = min((row.index(next(filter(None, row))) for row in grid if row), default=0)
        n_cells = 0
        for top, left, bottom, right in self.merged:
            if top >= len(grid) or left >= len(grid[top]) or not grid[top][left]:
                continue
            # What spreads from the margin is a title, and belongs to no column.
            right = left if left == margin else min(right, limits.COLUMNS - 1)
            for row in grid[top : bottom + 1]:
                if (n_cells := n_cells + right + 1) > limits.WORKBOOK_CELLS:
                    raise too_large()
                row += [""] * (right + 1 - len(row))
                row[left : right + 1] = [grid[top][left]] * (right + 1 - left)
        while grid and not grid[-1]:
            grid.pop()
        return [row[margin:] for row in grid] if margin else grid


def text(value: Any) -> str:
    """Return a cell's value as text."""
    if isinstance(value, dt.datetime):
        value = (value + dt.timedelta(seconds=0.5)).replace(microsecond=0)
        return str(value if value.time() != dt.time() else value.date())
    return as_text(value)


def trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row.pop()
    return row


def too_large() -> InputError:
    return InputError(
        f"a sheet is over the limit of {limits.WORKBOOK_ROWS:,} rows or "
        f"{limits.WORKBOOK_CELLS:,} cells. Save it as CSV."
    )
