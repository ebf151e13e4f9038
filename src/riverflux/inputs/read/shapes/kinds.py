"""What a cell is, as far as the shape of its table depends on it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from riverflux.core.quantities import Ints
from riverflux.inputs import chemistry, units
from riverflux.inputs.read import calendar, columns, numbers
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source, folded

Rows = Sequence[Sequence[str]]
SERIES = ("samples", "discharge", "sensors")  # the tables that have dates
TIME_ROLES = ("date", "time", "year", "month", "day")
DATE = re.compile(r"\d{1,5}[-/.]\d{1,2}[-/.]\d{1,4}")
NUMBER = re.compile(r"[<>]?\s*[-+]?[.,]?\d[\d.,eE+-]*")
_DATE_FORMAT = re.compile(r"\W*(yy|dd|mm\W+dd)", re.IGNORECASE)
_SOLIDS = ("ss", "tss", "ssc", "tds", "bod", "bod5", "cod")


@lru_cache(maxsize=2**12)
def is_date(cell: str) -> bool:
    """Return whether a cell starts with a date that cannot be a plain number."""
    if DATE.match(cell):
        return True
    if len(cell) > 40 or NUMBER.fullmatch(cell) or not re.search(r"\d\D+\d", cell):
        return False
    return bool(calendar.read_day(re.sub(r"[\s,]+\d\d?:\d\d.*", "", cell)).readings)


def is_value(cell: str) -> bool:
    """Return whether a cell is a result: a number, or a non-detect."""
    return bool(NUMBER.fullmatch(cell)) or numbers.read_cell(cell).kind == "below"


def is_unit(cell: str) -> bool:
    """Return whether a cell would stand in a row of units."""
    if len(cell) < 2:
        return cell == "%"
    bracketed = cell[0] + cell[-1] in ("()", "[]")
    return bool(
        columns.is_unit(cell) or units.temperature(cell) or _DATE_FORMAT.match(cell) or bracketed
    )


def is_constituent(name: str) -> bool:
    return bool(chemistry.species(name).element) or chemistry.key(name) in _SOLIDS


def month(cell: str) -> int | None:
    """Return the month that a heading such as `Jan`, `XII` or `3月` names."""
    text = folded(cell).rstrip(".")
    if found := re.fullmatch(r"(1[0-2]|0?[1-9]) ?[月월]", text):
        return int(found[1])
    return calendar.month_number(text) if len(text) < 15 else None


def holds_data(row: Sequence[str]) -> bool:
    """Return whether a row starts with a date, or has dates or numbers in two cells."""
    first = next(filter(None, row), "")
    return is_date(first) or sum(is_date(cell) or is_value(cell) for cell in row if cell) > 1


def names_dates(row: Sequence[str], source: Source) -> bool:
    """Return whether a row has a heading for dates. `Date:` beside a date is a title."""
    return not any(map(is_date, row)) and any(
        columns.role_of(cell, source) in TIME_ROLES for cell in row
    )


def head(table: pd.DataFrame, n_rows: int) -> list[list[str]]:
    """Return a table's first rows as text."""
    cells = (np.asarray(column.array[:n_rows], object) for _, column in table.items())
    return [list(map(as_text, row)) for row in zip(*cells, strict=True)]


def repeated(sheet: Sheet, positions: Ints) -> Sheet:
    """Return the rows at some positions, which may repeat."""
    table = sheet.cells.iloc[positions].reset_index(drop=True)
    return replace(sheet, cells=table, rows=sheet.rows[positions])


def doubt(sheet: Sheet, check: str, why: str) -> None:
    """Doubt every row of a sheet."""
    sheet.note("doubted", check, np.ones(len(sheet), bool), why)
