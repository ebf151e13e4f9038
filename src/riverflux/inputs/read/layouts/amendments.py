"""Rows of other sheets, and lines of text, that correct or withdraw the values of a named day."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools
from riverflux.inputs.read import calendar, numbers, vocabulary
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.sheet import Sheet

_AMENDS = re.compile(
    r"should (be|read)|[ck]orre[ck][tc]|corrig|amend|errat|revis|re-?(run|test|analy)|withdr|delet"
    r"|omit"
)
_OF_SAMPLES = re.compile(r"\b(sampl|bottle|lab\b)")
_OF_INSTRUMENTS = re.compile(r"\b(flow|discharge|gau?ge|stage|rating)\b")
_OF_OTHERS = re.compile(r"\b(ph|probe|meter|sonde|thermometer|turbidity|conductivity)\b|dupl|repli")
_IDENTIFIER = re.compile(r"(?=.*\d)(?=.*[A-Za-z-])[\w/-]{4,}|\d{5,}")
_MOST_ROWS = 200_000  # of a sheet, whose identifiers are looked up


def concerned(
    sheet: Sheet, line: str, heading: str, tables: Mapping[str, pd.DataFrame]
) -> Iterator[tuple[str, Bools]]:
    """Yield each column of values with a mask of the rows that a line may amend.

    `heading` is the title and the header of the sheet that the line is a row of, if it is one.
    """
    words = [word.strip(".,:()") for word in re.split(r"[;\s]+", line)]
    cells = [cell.strip() for cell in line.split(";")]
    dated = {text for text in (*words, *cells) if kinds.is_date(text)}
    plain = (word for word in words if word not in dated and kinds.NUMBER.fullmatch(word))
    figures = {numbers.read_cell(word).value for word in plain}
    said = f"{heading} {line}".lower()
    if _is_of_other(sheet, said) or not (heading or (dated and figures)):
        return
    is_worded = bool(_AMENDS.search(said)) or vocabulary.is_alarming(said)
    # In any language, an old value beside a new one.
    has_pair = bool(heading) and len(figures) == 2 and not vocabulary.says_extreme(said)
    has_pair &= sheet.source.table == "samples"  # a gauging repeats its day's flow beside a stage
    if not is_worded and not has_pair:
        return
    identified = _identified(sheet, cells)
    if not dated and not identified.any():
        return
    days = _days(dated)
    for column, table in tables.items():
        named = np.isin(table["time"].to_numpy("datetime64[D]"), days) | identified[table.index]
        quotes = named & table["value"].isin(figures).to_numpy()
        these = quotes if quotes.any() or not is_worded else named
        yield column, sheet.at(table.index[these])


def _is_of_other(sheet: Sheet, said: str) -> bool:
    """Return whether words are about another table, or about a measure that has no load."""
    names_solute = any(kinds.is_constituent(w) for w in re.findall(r"\b(?:t[np]|[\w-]{3,})", said))
    of_samples = names_solute or bool(_OF_SAMPLES.search(said))
    of_flow = bool(_OF_INSTRUMENTS.search(said))
    if _OF_OTHERS.search(said) and not names_solute:
        return True
    if sheet.source.table == "discharge":
        return of_samples and not of_flow
    return of_flow and not of_samples


def _days(texts: set[str]) -> np.ndarray:
    """Return the days that some dates may be, in any order of day and month."""
    days = (calendar.read_day(re.sub(r"[T\s,]+\d\d?:\d\d.*", "", text)) for text in texts)
    written = ["{:04}-{:02}-{:02}".format(*one) for day in days for one in day.readings.values()]
    return pd.to_datetime(written, format="%Y-%m-%d", errors="coerce").to_numpy("datetime64[D]")


def _identified(sheet: Sheet, cells: list[str]) -> Bools:
    """Return a mask of the rows with a sample's number that is among some cells."""
    found = np.zeros(len(sheet), bool)
    names = [cell for cell in cells if _IDENTIFIER.fullmatch(cell) and not kinds.is_date(cell)]
    for column in sheet.cells if names and len(sheet) <= _MOST_ROWS else ():
        texts = sheet.text(column)
        if len(texts.cat.categories) > len(sheet) / 50:
            these = texts.isin(names).to_numpy()
            found |= these if these.mean() <= 0.1 else False  # a site's code has more rows
    return found
