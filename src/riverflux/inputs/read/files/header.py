"""Find the header among a file's first rows, and make sheets of what lies below it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Ints
from riverflux.inputs import units
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.read import columns, limits
from riverflux.inputs.read.shapes import (
    blocks,
    headerless,
    headings,
    kinds,
    matrix,
    titles,
    transposed,
)
from riverflux.inputs.read.shapes.kinds import Rows
from riverflux.inputs.read.sheet import Sheet, as_text, categories
from riverflux.inputs.read.sources import Source

HEAD_ROWS = limits.TITLE_ROWS + 30  # enough to judge a header at the limit
_DATA_ROWS = 25  # after so many, no header is expected any more
_MOST_TABLES = 2000  # below one another
_MOST_TITLES = 10  # rows between two of them

Rank = tuple[int, bool, int]


def locate(rows: Rows, source: Source) -> tuple[Rank, int]:
    """Return the position of the row that is most like a header, after how much it is."""
    best, n_data = ((0, False, 0), 0), 0
    for position, row in enumerate(rows[: limits.TITLE_ROWS + 1]):
        filled = [cell for cell in row[: limits.COLUMNS] if cell]
        dated = any(map(kinds.DATE.match, filled))
        n_known = 0 if dated else columns.n_known(map(as_text, filled), source)
        if not dated and len(filled) >= 6 and matrix.parts(filled)[0] in ("month", "day"):
            n_known += 2
        rank = (n_known, not dated, len(filled))
        if rank > best[0] and (rank[0] or not n_data):
            best = rank, position
        n_data += len(filled) > 1 and (dated or any(map(kinds.NUMBER.fullmatch, filled)))
        if n_data > _DATA_ROWS and best[0][0]:
            break
    return best[0], _top_row(rows, best[1], source)


def _top_row(rows: Rows, position: int, source: Source) -> int:
    """Return the row that names the dates, if the best one only goes on from it."""
    if source.table not in kinds.SERIES or not rows:
        return position
    nearby = range(position, max(position - headings.MOST_BELOW, 0) - 1, -1)
    return next((n for n in nearby if kinds.names_dates(rows[n], source)), position)


def check_width(n_columns: int) -> None:
    if n_columns > limits.COLUMNS:
        raise InputError(
            f"{n_columns:,} columns are over the limit of {limits.COLUMNS:,}. "
            "Give one row for each value."
        )


def check_title_rows(rows: Rows, source: Source) -> None:
    """Refuse a file whose first rows, up to the limit, hold neither a header nor data."""
    first = rows[: limits.TITLE_ROWS + 1]
    if len(rows) == len(first) or any(map(kinds.holds_data, first)):
        return
    if all(len(row) > 1 and any(map(kinds.NUMBER.fullmatch, row)) for row in first[-20:]):
        return  # a table, whose dates are not understood
    (n_known, *_), position = locate(first, source)
    if not n_known or (
        source.table in kinds.SERIES and not kinds.names_dates(first[position], source)
    ):
        raise InputError(
            f"no header within the limit of {limits.TITLE_ROWS} rows above it. Remove the text "
            "above the table, or start each of its lines with #."
        )


@dataclass(frozen=True)
class Maker:
    """Makes the sheets of one file, or of one sheet of a workbook."""

    source: Source
    findings: Findings
    facts: dict[str, Any]  # further fields of each `Sheet`

    def from_grid(
        self, grid: list[list[str]], first_row: int = 1, comments: Rows = ()
    ) -> list[Sheet]:
        """Return the sheets in rows of text, whatever their shape."""
        width = max(map(len, grid), default=0)
        check_width(width)
        if width * len(grid) > limits.WORKBOOK_CELLS:
            raise InputError(
                f"it is over the limit of {limits.WORKBOOK_CELLS:,} cells for its shape."
            )
        grid = [row + [""] * (width - len(row)) for row in grid]
        head = grid[:HEAD_ROWS]
        check_title_rows(head, self.source)
        if dates_at := transposed.date_row(head, self.source):
            return [self._from_report(transposed.unfolded(grid, *dates_at, self.source), first_row)]
        if (start := headerless.first_row(head, self.source)) is not None:
            names = headerless.headings(grid[start : start + HEAD_ROWS], self.source)
            above, where = [*comments, *grid[:start], []], "no header"
        else:
            start = locate(head, self.source)[1] + 1
            names = grid[start - 1] if grid else []
            above, where = [*comments, *grid[: start - 1]], f"header on row {first_row + start - 1}"
        body = pd.DataFrame(grid[start:], columns=range(width), dtype="str")
        rows = np.arange(len(body)) + first_row + start
        return self.described(where).from_table(above, names, body, rows)

    def described(self, words: str) -> "Maker":
        return replace(self, facts=self.facts | {"form": f"{self.facts['form']}, {words}"})

    def _from_report(self, report: transposed.Report, first_row: int) -> Sheet:
        body = pd.DataFrame(report.rows, columns=range(len(report.headings)), dtype="str")
        found = [headings.Column(heading) for heading in report.headings]
        rows = np.array(report.positions, np.int64) + first_row
        sheet = self.described("a column for each sample")._sheet(found, body, rows)
        if report.undated:
            why = f"the columns {quoted(report.undated, 8)} have no date, and are left out."
            may_be_dates = any(re.search(r"\d", heading) for heading in report.undated)
            sheet.note("doubted" if may_be_dates else "dropped", "undated", None, why)
        return titles.applied(sheet, report.titles)

    def from_table(
        self, above: Rows, names: Sequence[str], body: pd.DataFrame, rows: Ints
    ) -> list[Sheet]:
        """Return the sheets in the cells under a header. `above` are the rows before it."""
        check_width(len(names))
        names = _tidy(names)
        again = self._other_headers(names, body)
        if not len(again):
            return self._of_one_table(above, names, body, rows, "only")
        sheets, start = [], 0
        for end in again:
            # The rows of text just before a header belong to it.
            last = kinds.head(body.iloc[max(start, end - _MOST_TITLES) : end], _MOST_TITLES)
            text = list(takewhile(lambda row: not kinds.holds_data(row), reversed(last)))[::-1]
            own, place = slice(start, end - len(text)), "further" if start else "first"
            sheets += self._of_one_table(above, names, body.iloc[own], rows[own], place)
            above, names, start = text, _tidy(body.iloc[end]), end + 1
        return sheets + self._of_one_table(above, names, body.iloc[start:], rows[start:], "further")

    def _other_headers(self, names: list[str], body: pd.DataFrame) -> Ints:
        """Return the positions of further headers, unless all are plain repeats."""
        again = blocks.further_headers(body, names, self.source)
        if not 0 < len(again) <= _MOST_TABLES or matrix.parts(names)[0] in ("month", "day"):
            return again[:0]
        again = again[again >= headings.n_below(names, kinds.head(body, 30), self.source)]
        again = again[np.diff(again, prepend=-2) > 1]  # a heading may be merged down its header
        for position in again:
            own, *below = kinds.head(body.iloc[position:], 30)
            before = kinds.head(body.iloc[max(position - 2, 0) : position], 2)
            has_title = any(any(row) and not kinds.holds_data(row) for row in before)
            if has_title or _tidy(own) != names or headings.n_below(names, below, self.source):
                return again
        return again[:0]

    def _of_one_table(
        self, above: Rows, names: list[str], body: pd.DataFrame, rows: Ints, place: str
    ) -> list[Sheet]:
        source, first = self.source, kinds.head(body, 30)
        n_below, n_above = (
            headings.n_below(names, first, source),
            headings.n_above(names, above, source),
        )
        upper = [
            _tidy([*row, *[""] * len(names)][: len(names)]) for row in above[len(above) - n_above :]
        ]
        found = headings.joined(upper, names, [_tidy(row) for row in first[:n_below]], source)
        text = above[: len(above) - n_above]
        sheets = []
        for name, own in blocks.side_by_side(found, source):
            table = body if len(own) == len(found) else body.iloc[:, own]
            sheet = self._sheet([found[n] for n in own], table, rows)
            if n_below:
                in_header = np.arange(len(sheet)) < n_below
                sheet = sheet.without(
                    in_header, "units_row", "the header goes on below the headings.", "read"
                )
                sheet = replace(sheet, stamped_at_end=headings.is_stamped_at_end(first[:n_below]))
            sheet = _shaped(_without_repeated_header(sheet), text, upper, place)
            if name:
                sheet = replace(
                    sheet, cells=sheet.cells.assign(**{blocks.place_role(source): name})
                )
            sheets.append(sheet)
        role = blocks.place_role(source)
        if len(sheets) > 1 and role in source.options and all(role in s.cells for s in sheets):
            return [s for s in sheets if (s.cells[role] == source.options[role]).any()] or sheets
        return sheets

    def _sheet(self, found: list[headings.Column], body: pd.DataFrame, rows: Ints) -> Sheet:
        written = [column.heading for column in found]
        names = columns.distinct(written)
        idle = [n for n, text in enumerate(written) if not text and _is_empty(body.iloc[:, n])]
        names_of = [columns.split(column.name)[0] for column in found]
        means = {
            name
            for name, column in zip(names_of, found, strict=True)
            if not column.statistic and not column.beside
        }
        others = [n for n, column in enumerate(found) if column.statistic and names_of[n] in means]
        table = body.set_axis(names, axis=1).drop(columns=[names[n] for n in idle + others])
        if table.columns.empty:
            raise InputError("it is empty. Save the table again.")
        facts: dict[str, Any] = {"name": self.source.name} | self.facts
        sheet = Sheet(
            self.source,
            self.findings,
            cells=table.reset_index(drop=True),
            rows=rows,
            headings={
                n: text for n, text in zip(names, written, strict=True) if text not in ("", n)
            },
            units={name: c.unit for name, c in zip(names, found, strict=True) if c.unit},
            **facts,
        )
        if others:
            why = f"the means are used, not {quoted((written[n] for n in others), 8)}."
            sheet.note("read", "statistic", None, why)
        for n, column in enumerate(found):
            if column.lent_by:
                why = (
                    f"{names[n]!r} is read in {column.unit}, going by the {column.lent_by!r} over "
                )
                why += "another column. Write each column's unit in its heading."
                sheet.note("doubted", "title_unit", None, why, names[n])
            if column.statistic and n not in others and _is_used(column, self.source):
                kinds.doubt(
                    sheet, "statistic", f"{column.heading!r} is no mean and no single reading."
                )
        if groups := [group for column in found for group in column.groups]:
            sheet.note(
                "read", "title", None, f"the header also has the labels {quoted(groups, 8)}."
            )
        # A heading over an empty column is a note beside the header.
        notes = [text for n, text in enumerate(written) if " " in text and _is_aside(text, body, n)]
        return sheet.with_text([*(g for g in groups if not columns.split(g)[1]), *notes])


def _is_aside(heading: str, body: pd.DataFrame, position: int) -> bool:
    is_prose = len(heading.split()) > 2 and not heading.endswith((")", "]"))
    return is_prose and _is_empty(body.iloc[:, position])


def _is_used(column: headings.Column, source: Source) -> bool:
    if source.table == "discharge":
        return bool(units.flow(column.unit)) or columns.role_of(column.name, source) == "discharge"
    return bool(units.concentration(column.unit))


def _shaped(sheet: Sheet, above: Rows, upper: Rows, place: str) -> Sheet:
    """Apply what the rows of text above, between and below the values say.

    `place` is `only`, `first` or `further`, among the tables that stand below one another.
    """
    if (long := matrix.unfolded(sheet, [*above, *upper])) is not sheet:
        between = [row for row in kinds.head(sheet.cells, len(sheet)) if not kinds.holds_data(row)]
        return titles.applied(long, [*above, *upper, *between])
    labels = blocks.lone_labels(sheet)
    sheet = sheet.with_text(blocks.footnotes(sheet))
    lines = [" ".join(filter(None, row)) for row in above if any(row)]
    if labels or place != "only":
        sheet = blocks.under_labels(sheet, labels, lines, place == "further")
    return titles.applied(sheet, [*above, *([text] for text in labels.values())])


def _tidy(row: Sequence[Any]) -> list[str]:
    return [" ".join(as_text(cell).split()) for cell in row]


def _is_empty(column: pd.Series) -> bool:
    return all(not as_text(cell) for cell in column.head(100)) and (categories(column) == "").all()


def _without_repeated_header(sheet: Sheet) -> Sheet:
    again = np.ones(len(sheet), bool)
    for heading, column in sheet.cells.items():
        if column.dtype != "str" or not again.any():
            return sheet
        again &= (column == sheet.headings.get(heading, heading)).to_numpy()
    return sheet.without(again, "header_again", "the header again.")
