"""A sample's value together with its remarks and its reporting limit."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Floats
from riverflux.inputs import labels, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.labels import each, mapped
from riverflux.inputs.read import columns, numbers, vocabulary
from riverflux.inputs.read.choices import Codes
from riverflux.inputs.read.layouts.companions import Measured
from riverflux.inputs.read.sheet import Sheet

_FREE_TEXT = re.compile(r".*(remarks?|comments?|notes?)")
_FEWEST_IDENTIFIERS = 10
_LEFT_OUT = {"rejected": "a rejected value", "blank": "not a sample of the river"}


class Values(NamedTuple):
    value: Floats  # the limit, if censored
    censored: Bools
    explained: Bools  # rows without a value that need no further note
    unit: pd.Series


def meanings(sheet: Sheet, column: str) -> pd.Series:
    """Return what each cell of a column of remarks means, by the config or else by custom."""
    stated, texts, heading = Codes(sheet, column), sheet.text(column), sheet.heading(column)
    is_free_text = _FREE_TEXT.fullmatch(key(heading)) and not sheet.agency
    found = {}
    for text in labels.distinct(texts):
        meaning = stated.get(text) or vocabulary.meaning(text, heading)
        if meaning == "other" and text in sheet.source.options.get("rename", {}):
            meaning = vocabulary.meaning(sheet.source.renamed(text), heading)
        is_prose = meaning == "other" and is_free_text and len(text) > 3 and not text.isupper()
        found[text] = "" if meaning == "measured" else "prose" if is_prose else meaning
    # Who names the exceptions need not name the rule.
    if stated and len(sheet):
        found |= {text: "" for text in _usual(texts) if found[text] == "other"}
    return mapped(found.__getitem__, texts)


def _usual(texts: pd.Series) -> list[str]:
    """Return a column's commonest text, or all of its commonest shape if it holds identifiers."""
    counts = texts.value_counts().loc[lambda count: count > 0]
    shapes = labels.shapes(counts.index)
    alike = counts[shapes == counts.groupby(shapes).sum().idxmax()]
    are_identifiers = len(alike) >= _FEWEST_IDENTIFIERS and alike.max() < alike.sum() / 4
    return list(alike.index) if are_identifiers else [counts.idxmax()]


def without_unusable(sheet: Sheet, column: str) -> Sheet:
    """Drop the rows that a column calls rejected or a blank."""
    return sheet.only(~_note_unusable(sheet, column, meanings(sheet, column)))


def _note_unusable(sheet: Sheet, column: str, meaning: pd.Series) -> Bools:
    for kind, words in _LEFT_OUT.items():
        these = each(meaning, kind.__eq__)
        sheet.note("dropped", kind, these, f"{words}: {column} is {sheet.examples(column, these)}.")
    return each(meaning, _LEFT_OUT.__contains__)


def values(sheet: Sheet, one: Measured, unit: pd.Series) -> Values:
    """Return a column's values as its remarks and limits qualify them. `unit` is each row's."""
    column, unusable = one.column, np.zeros(len(sheet), bool)
    marks = {remark: meanings(sheet, remark) for remark in one.remarks}
    for remark, meaning in marks.items():
        unusable |= _note_unusable(sheet, remark, meaning)
    read = numbers.read(sheet, column, ("dry", "ice", "frozen"))
    value, censored, above, bad = read.value, read.below, read.above, read.bad & ~unusable
    if unusable.any():
        value = np.where(unusable, np.nan, value)
    for remark, meaning in marks.items():
        below = each(meaning, "below".__eq__)
        censored, above = censored | below, above | each(meaning, "above".__eq__)
        # A limit may stand in the remark, as in `<0.02`.
        stated = each(sheet.text(remark), lambda text: bool(re.search(r"[<≤].*\d", text)))
        if stated.any() and (unstated := stated & below & np.isnan(value) & ~unusable).any():
            value[unstated] = numbers.read(sheet.only(unstated), remark).value
    censored = censored & ~bad & ~unusable
    for remark, meaning in marks.items():
        _note_remarks(sheet, column, remark, meaning, ~np.isnan(value), censored)
    if read.unit is not None:
        unit = mapped(_with_own_unit, unit, read.unit.set_axis(unit.index))
    if one.limits or column in sheet.limits:
        value = _with_limits(sheet, one, value, censored, unit)
    why = f"{column} is above its measuring range. The bound is used, so loads may be too low."
    sheet.note("doubted", "above_range", above & ~np.isnan(value), why, column)
    if sheet.agency:
        why = f"{sheet.examples(column, bad)} is not a number, and is left out."
        sheet.note("doubted", "number", bad, why)
    else:
        numbers.refuse_bad(sheet, column, bad)
    return Values(value, censored, bad | unusable, unit)


def _with_own_unit(of_column: str, of_cell: str) -> str:
    """Return the unit written in a cell, on the column's basis if it states none."""
    column, cell = units.concentration(of_column), units.concentration(of_cell)
    if column and cell and column.form and not cell.form:
        return f"{of_cell} as {column.form}"
    return of_cell or of_column


def _note_remarks(
    sheet: Sheet, column: str, remark: str, meaning: pd.Series, filled: Bools, censored: Bools
) -> None:
    kinds, texts = labels.distinct(meaning), sheet.text(remark)
    for what, kind, words in (
        ("kept", "estimated", "marks an estimate"),
        ("kept", "prose", "is free text"),
        ("doubted", "suspect", "calls the value into doubt"),
        ("doubted", "other", "is not understood"),
    ):
        if kind in kinds and (these := each(meaning, kind.__eq__) & filled & ~censored).any():
            why = f"{sheet.examples(remark, these)} in {remark!r} {words}. The value is used as is."
            if what == "doubted" and not sheet.agency:
                guess = "rejected" if kind == "suspect" else "measured"
                why += sheet.ask_codes(remark, dict.fromkeys(texts[these].unique(), guess))
            sheet.note(what, f"remark_{kind}", these, why, column)
    if vocabulary.answers(labels.distinct(texts)[:20], heading := sheet.heading(remark)):
        is_about_limit = "below" in (vocabulary.meaning(answer, heading) for answer in "yn")
        denied = censored & each(texts, bool) & each(meaning, "".__eq__) & is_about_limit
        why = f"the value is marked as below its limit, and counts so, but {remark!r} denies it."
        why += " Correct one, or list one column in `read.ignore`."
        sheet.note("doubted", "two_candidates", denied, why, column)


def _with_limits(
    sheet: Sheet, one: Measured, value: Floats, censored: Bools, unit: pd.Series
) -> Floats:
    """Give non-detects without a number their limit, and doubt unmarked values at the limit."""
    lacking = censored & ~(value > 0)
    is_marked = bool(one.remarks or censored.any())
    if is_marked and not lacking.any():
        return value
    rows = lacking if is_marked else ~np.isnan(value)
    found = _limits(sheet.only(rows), one, unit[rows].reset_index(drop=True), is_marked)
    these = np.zeros(len(sheet), bool)
    if not is_marked:
        for name, limit in found.items():
            these[rows] = np.isclose(value[rows], limit, atol=0) | (value[rows] == 0) & (limit > 0)
            why = f"{one.column} is 0 or equals its limit in {name!r}, and counts as measured. "
            why += "If it was not detected, write it with <. If it was, see `read.ignore`."
            sheet.note("doubted", "at_limit", these, why, one.column)
        return value
    limits = pd.DataFrame(found)
    first = limits.bfill(axis=1).iloc[:, 0].to_numpy()
    these[rows] = limits.max(axis=1) > limits.min(axis=1) * 1.001
    if these.any():
        setting = sheet.findings.suggest("columns", "limit", next(iter(found)))
        why = f"{' and '.join(map(repr, found))} could each be the limit of these non-detects. "
        why += f"The first is used. Settle it, as in {setting}."
        sheet.note("doubted", "two_candidates", these, why, one.column)
    value = value.copy()
    value[rows] = np.where(np.isnan(first), value[rows], first)
    return value


def _limits(sheet: Sheet, one: Measured, unit: pd.Series, needed: bool) -> dict[str, Floats]:
    """Return the limits that each column, or a row of limits, gives in the unit of the values."""
    found = {}
    quiet = sheet if needed else sheet.muted()
    for column in one.limits:
        read, heading = numbers.read(quiet, column), columns.unit_of(sheet, column)
        parts = [sheet.text(one.limit_unit), sheet.text(None) if read.unit is None else read.unit]
        own = mapped(lambda beside, within, last=heading: within or beside or last, *parts)
        found[column] = read.value * _factors(quiet, column, own, unit)
    if text := sheet.limits.get(one.column):
        cell = numbers.read_cell(text)
        own = labels.constant(cell.unit, len(sheet))
        found["the row of limits"] = cell.value * _factors(quiet, one.column, own, unit)
    return found


def _factors(sheet: Sheet, column: str, of_limit: pd.Series, of_value: pd.Series) -> Floats:
    factors = np.ones(len(sheet))
    for (written, wanted), rows in labels.positions(of_limit, of_value).items():
        own, other = units.concentration(sheet.source.renamed(written)), units.concentration(wanted)
        if not other or numbers.MISSING.fullmatch(written.lower()):
            continue
        if own and own.amount == other.amount and own.form in ("", other.form or own.form):
            factors[rows] = own.scale / other.scale
        else:
            why = f"the limit in {column!r} is in {written!r}, and the value in {wanted!r}. "
            sheet.problem("limit_unit", sheet.at(rows), why + "Give both in one unit.")
            factors[rows] = np.nan
    why = f"the limit in {column!r} is converted to the unit of its value."
    sheet.note("converted", "limit_unit", np.nan_to_num(factors, nan=1) != 1, why)
    return factors
