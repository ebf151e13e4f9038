"""Reports that write a date or a name once, and leave it out or put ditto marks below it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.inputs.labels import distinct, each
from riverflux.inputs.read import dates
from riverflux.inputs.read.sheet import Sheet

_MOST_TYPED = 100_000  # rows; a longer table comes from a program, and searching it is slow
_DITTO = re.compile(r"""(?i)[-–]? ?(["“”„〃″]{1,2}|'') ?[-–]?|ditto|idem|dito|同上""")


def without_dittos(sheet: Sheet, columns: Iterable[str | None]) -> Sheet:
    """Replace each ditto mark in some columns with the text above it."""
    for column in filter(None, columns if len(sheet) <= _MOST_TYPED else ()):
        texts = sheet.text(column)
        if marks := list(filter(_DITTO.fullmatch, distinct(texts))):
            dittos = texts.isin(marks).to_numpy()
            why = f"a ditto mark in {column!r} stands for the cell above it."
            sheet.note("converted", "ditto", dittos, why)
            filled = texts.astype("str").mask(dittos).ffill().fillna("")
            sheet = replace(sheet, cells=sheet.cells.assign(**{column: filled}))
    return sheet


def with_periods(sheet: Sheet, when: Mapping[str, str]) -> Sheet:
    """Repeat a year or month that stands only on its first row, if the dates then keep in order."""
    parts = {role: when[role] for role in ("year", "month", "day", "day_of_year") if role in when}
    if sheet.agency or len(parts) < 2 or len(sheet) > _MOST_TYPED:
        return sheet
    sheet = without_dittos(sheet, parts.values())
    *periods, finest = parts
    number = {
        role: each(
            sheet.text(column), dates.month_number if role == "month" else dates.whole_number, int
        )
        for role, column in parts.items()
    }
    dated = number[finest] > 0  # unlike a title or a row of means
    gaps = {role: dated & ~each(sheet.text(parts[role]), bool) for role in periods}
    # A few empty cells are forgotten ones, and may belong to the period below.
    gaps = {role: gap for role, gap in gaps.items() if gap.sum() >= max(dated.sum() / 3, 2)}
    if not gaps:
        return sheet
    positions, filled = np.arange(len(sheet)), {}
    for role, gap in gaps.items():
        above = np.maximum.accumulate(np.where(number[role] > 0, positions, 0))
        source = np.where(gap, above, positions)
        number[role] = number[role][source]
        filled[parts[role]] = sheet.text(parts[role]).astype("str").to_numpy()[source]
    if not all(values[dated].all() for values in number.values()):
        return sheet
    rank = np.sum([values * 400**n for n, values in enumerate(reversed(number.values()))], axis=0)
    below = np.any(list(gaps.values()), axis=0)
    steps = np.diff(rank[dated])[below[dated][1:]]
    if (steps < 0).any() and (steps > 0).any():  # as in a water year, or under a missing label
        return sheet
    for role, gap in gaps.items():
        why = f"an empty cell in {parts[role]!r} stands for the {role} above it."
        sheet.note("converted", "date_above", gap, why)
    return replace(sheet, cells=sheet.cells.assign(**filled))


def filled_down(sheet: Sheet, when: Mapping[str, str], site: str | None, constituent: str) -> Sheet:
    """Give results the date above them, if that is the sheet's habit and no forgotten cell."""
    if sheet.agency or "date" not in when:
        return sheet
    dated, named = each(sheet.text(when["date"]), bool), each(sheet.text(constituent), bool)
    below = named & ~dated
    if not below.any():
        return sheet
    sample = pd.Series(dated.cumsum())
    keys = {c: sheet.text(c).astype("str") for c in filter(None, (*when.values(), site))}
    # A result that names another site or time starts a sample of its own, whose date is unknown.
    first = {c: texts.groupby(sample).transform("first") for c, texts in keys.items()}
    is_other = any(((keys[c] != "") & (keys[c] != first[c]))[below].any() for c in keys)
    results = pd.DataFrame({"sample": sample, "name": sheet.text(constituent)})[named]
    is_habit = sample[below].nunique() > max(dated.sum() / 2, 1)
    if is_other or not is_habit or (sample[below] == 0).any() or results.duplicated().any():
        return sheet
    why = "these results have no date, and belong to the sample above them."
    sheet.note("converted", "date_above", below, why)
    filled = {c: keys[c].mask(below, first[c]) for c in keys}
    return replace(sheet, cells=sheet.cells.assign(**filled))
