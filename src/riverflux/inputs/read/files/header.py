"""Find the header among a file's first rows, and make a sheet of what lies below it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import units
from riverflux.inputs.findings import Findings
from riverflux.inputs.read import columns, limits
from riverflux.inputs.read.sheet import Sheet, as_text, categories
from riverflux.inputs.read.sources import Source

_DATE = re.compile(r"\d{1,5}[-/.]\d{1,2}[-/.]\d{1,4}")
_NUMBER = re.compile(r"[<>]?\s*[-+]?[.,]?\d[\d.,eE+-]*")
_DATE_FORMAT = re.compile(r"\W*(yy|dd|mm\W+dd)", re.IGNORECASE)
_DATA_ROWS = 25  # after so many, no header is expected any more

Rank = tuple[int, bool, int]


def locate(rows: Sequence[Sequence[str]], source: Source) -> tuple[Rank, int]:
    """Return the position of the row that is most like a header, after how much it is."""
    best, n_data = ((0, False, 0), 0), 0
    for position, row in enumerate(rows[: limits.TITLE_ROWS]):
        cells = [cell for cell in row[: limits.COLUMNS] if cell]
        dated = any(map(_DATE.match, cells))
        rank = (0 if dated else columns.n_known(map(as_text, cells), source), not dated, len(cells))
        if rank > best[0] and (rank[0] or not n_data):
            best = rank, position
        n_data += len(cells) > 1 and (dated or any(map(_NUMBER.fullmatch, cells)))
        if n_data > _DATA_ROWS and best[0][0]:
            break
    return best


def check_width(n_columns: int) -> None:
    if n_columns > limits.COLUMNS:
        raise InputError(
            f"{n_columns:,} columns are over the limit of {limits.COLUMNS:,}. "
            "Give one row for each value."
        )


def make_sheet(
    source: Source,
    findings: Findings,
    headings: Sequence[str],
    cells: pd.DataFrame,
    first_row: int,
    **facts: Any,
) -> Sheet:
    """Return the sheet of cells that start at a row, without its units row and repeated headers."""
    check_width(len(headings))
    headings = [" ".join(as_text(heading).split()) for heading in headings]
    names = columns.distinct(headings)
    written = dict(zip(names, headings, strict=True))
    idle = [n for n, name in enumerate(names) if not written[name] and _is_empty(cells.iloc[:, n])]
    cells = cells.set_axis(names, axis=1).drop(columns=[names[n] for n in idle])
    if cells.columns.empty:
        raise InputError("it is empty. Save the table again.")
    facts.setdefault("name", source.name)
    sheet = Sheet(
        source,
        findings,
        cells=cells.reset_index(drop=True),
        rows=np.arange(first_row, first_row + len(cells)),
        headings={name: text for name, text in written.items() if text and text != name},
        **facts,
    )
    return _without_repeated_header(_without_units_row(sheet))


def _is_empty(cells: pd.Series) -> bool:
    return all(not as_text(cell) for cell in cells.head(100)) and (categories(cells) == "").all()


def _is_unit(cell: str) -> bool:
    if len(cell) == 1:
        return cell == "%"
    bracketed = cell[0] + cell[-1] in ("()", "[]")
    return bool(
        columns.is_unit(cell) or units.temperature(cell) or _DATE_FORMAT.match(cell) or bracketed
    )


def _without_units_row(sheet: Sheet) -> Sheet:
    first = [as_text(cell) for cell in sheet.cells.iloc[0]] if len(sheet) else []
    filled = [cell for cell in first if cell]
    if any(_DATE.match(cell) or _NUMBER.fullmatch(cell) for cell in filled):
        return sheet
    if not any(map(_is_unit, filled)):
        return sheet
    below = {c: cell.strip("()[] -") for c, cell in zip(sheet.cells, first, strict=True)}
    is_first = np.arange(len(sheet)) == 0
    return replace(sheet, units=below).without(is_first, "units_row", "a row of units.", "read")


def _without_repeated_header(sheet: Sheet) -> Sheet:
    again = np.ones(len(sheet), bool)
    for column, cells in sheet.cells.items():
        if cells.dtype != "str" or not again.any():
            return sheet
        again &= (cells == sheet.headings.get(column, column)).to_numpy()
    return sheet.without(again, "header_again", "the header again.")
