"""A column of numbers, as people and laboratories write them."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from riverflux.core.quantities import Bools, Floats
from riverflux.inputs import labels
from riverflux.inputs.findings import quoted
from riverflux.inputs.read.cells import MISSING, OTHER_MARK, Cell, read_cell
from riverflux.inputs.read.choices import Codes
from riverflux.inputs.read.heading_words import is_unit, split
from riverflux.inputs.read.sheet import Sheet, as_text, cast, categories
from riverflux.inputs.read.sources import folded

__all__ = ["MISSING", "Numbers", "exact", "read", "read_cell", "refuse_bad", "share_numeric"]

_SETTING = {".": "point", ",": "comma"}
_STATED = {"measured": "number", "rejected": "missing", "blank": "missing"}


@dataclass(frozen=True)
class Numbers:
    """A column's values. A cell that is missing, bad or a non-detect without a limit is NaN."""

    value: Floats
    below: Bools
    above: Bools
    bad: Bools
    unit: pd.Series | None = None  # as written in the cells, if any has one


def read(sheet: Sheet, column: str, codes: Collection[str] = ()) -> Numbers:
    """Return a column's numbers. `codes` are further words for a missing value."""
    listed = {folded(str(code)) for code in (*codes, *sheet.source.options.get("missing", ()))}
    value = None if Codes(sheet, column) else _plain(sheet, column)
    if value is None:
        numbers = _written(sheet, column, listed)
    else:
        none = np.zeros(len(sheet), bool)
        numbers = Numbers(value, none, none, np.isinf(value))
        value[numbers.bad] = np.nan
    if coded := [cell.value for cell in map(read_cell, listed) if cell.kind == "number"]:
        numbers.value[np.isin(numbers.value, coded) & ~numbers.below] = np.nan
    return numbers


def _plain(sheet: Sheet, column: str) -> Floats | None:
    """Return the values at once if the column holds only what a program would write."""
    cells = sheet.cells[column]
    if cells.dtype.kind in "fiu":
        return cells.to_numpy(np.float64, na_value=np.nan, copy=True)
    if cells.dtype != "str":
        return None
    texts = pa.array(cells)
    try:
        empty = pc.is_in(texts, pa.array(["", "NA"], texts.type))
        texts = pc.if_else(empty, None, texts) if pc.any(empty).as_py() else texts
        value = cast(texts, pa.float64(), "float64")
    except pa.ArrowInvalid:
        return None
    # Outside comma-separated text, 1.234 may be a thousand, unless a cell such as 0.5 rules it out.
    if sheet.delimiter in ("", ",") or cells.str.contains(r"^-?0\.|\.(?:\d\d?|\d{4,})$").any():
        return value
    return None if cells.str.contains(".", regex=False).any() else value


def _written(sheet: Sheet, column: str, listed: set[str]) -> Numbers:
    texts = categories(sheet.cells[column])
    stated = Codes(sheet, column)
    parsed = [
        Cell(kind="missing") if listed and folded(text) in listed else _as_stated(text, stated)
        for text in texts.cat.categories.tolist()
    ]
    cells, codes = pd.DataFrame(parsed, columns=Cell._fields), texts.cat.codes.to_numpy()

    def rows(which: pd.Series) -> Bools:
        return which.to_numpy(bool)[codes]

    for mark in OTHER_MARK:
        if (unclear := cells["either"] == mark).any():
            is_decimal = _is_decimal(mark, cells, sheet)
            if is_decimal is None:
                sheet.problem(
                    "decimal",
                    rows(unclear),
                    f"in {sheet.examples(column, rows(unclear))} ({column}) the {_SETTING[mark]} "
                    "may be decimal or separate thousands. Set `read.decimal` to comma or point.",
                )
                if sheet.optional is not None and sheet.optional[rows(unclear)].all():
                    cells.loc[unclear, "value"] = np.nan
            elif is_decimal:
                cells.loc[unclear, "mark"] = mark
            else:
                cells.loc[unclear, "value"] = (cells["value"] * 1000).round()
                cells.loc[unclear, "grouped"] = True
    kind = cells["kind"]
    for what, check, which, why in (
        ("converted", "thousands", cells["grouped"], "has a thousands separator"),
        ("converted", "decimal_comma", cells["mark"] == ",", "has a decimal comma"),
        ("kept", "estimated", kind == "estimated", "is an estimate, and is used as measured"),
    ):
        if which.any():
            sheet.note(what, check, rows(which), f"{sheet.examples(column, rows(which))} {why}.")
    bad = (kind == "bad") | ((kind == "percent") & (not re.search("%|pct|percent", column, re.I)))
    value = cells["value"].mask(bad).to_numpy(np.float64)[codes]
    if (marked := cells["footnote"] != "").any():
        marks = cells.loc[marked, "footnote"].unique()[:8]
        why = f"{sheet.examples(column, rows(marked))} ({column}) is read without its mark "
        why += f"{quoted(marks, 8)}.{sheet.ask_codes(column, dict.fromkeys(marks, 'measured'))}"
        sheet.note("doubted", "footnote", rows(marked), why, column)
    unit = labels.from_codes(codes, cells["unit"].tolist()) if cells["unit"].any() else None
    return Numbers(value, rows(kind == "below"), rows(kind == "above"), rows(bad), unit)


def _as_stated(text: str, stated: Codes) -> Cell:
    """Return a cell with the meaning that the config gives to its text, or to its mark."""
    cell = read_cell(text)
    meaning = stated.get(text) or (cell.footnote and stated.get(cell.footnote))
    if not meaning or (cell.kind == "bad" and meaning in ("measured", "above")):
        return cell
    kind = _STATED.get(meaning, meaning)
    return Cell(kind=kind) if kind == "missing" else cell._replace(kind=kind, footnote="")


def _is_decimal(mark: str, cells: pd.DataFrame, sheet: Sheet) -> bool | None:
    """Return whether the mark in cells such as 1,234 is decimal, or None if nothing shows it."""
    other, stated = OTHER_MARK[mark], sheet.source.options.get("decimal")
    shown = set(cells["mark"]) - {""}
    sure = cells.loc[(cells["either"] != mark) & ~cells["grouped"], "value"].abs()
    grouped = (cells["grouped"] & (cells["mark"] == other)).any()
    # Thousands are believable if other cells have them, or if the rest come close from below.
    believable = grouped or 100 <= sure.max() < 1000
    if shown == {mark} or (mark == "." and not sheet.delimiter and not grouped):
        return True
    if mark == "." and sheet.delimiter == "," and not shown:
        return True
    if shown == {other} and believable:
        return False
    if stated:
        return stated == _SETTING[mark]
    shown = shown or _marks_elsewhere(sheet)
    if shown == {other} and believable:
        return False
    if mark == "." and (shown == {".", ","} or not shown) and sheet.delimiter != ";":
        return None if grouped else True
    # Among 850 and 990, a decimal 1,280 would be far below every other value.
    unclear = cells.loc[cells["either"] == mark, "value"]
    if not shown and believable and len(sure) > len(unclear) and sure.min() > 10 * unclear.max():
        return False
    return True if shown == {mark} else None


def _marks_elsewhere(sheet: Sheet) -> set[str]:
    texts = {as_text(cell) for cell in sheet.cells.iloc[:500, :50].to_numpy().ravel()}
    return {read_cell(text).mark for text in texts} - {""}


def refuse_bad(sheet: Sheet, column: str, bad: Bools) -> None:
    if bad.any() and (of_unit := bad & labels.each(sheet.text(column), _is_unit)).any():
        # Listed as missing, it would leave the rows below it in the wrong unit.
        why = f"{sheet.examples(column, of_unit)} in the column {column!r} is a unit. If it holds "
        why += "for the rows below, repeat the headings above it, so that a new table starts."
        sheet.problem("unit_among_values", of_unit, why)
        bad = bad & ~of_unit
    if bad.any():
        sheet.problem(
            "number",
            bad,
            f"{sheet.examples(column, bad)} in the column {column!r} is not a number. Correct it, "
            "or say what it means: `read.missing` lists words for no value, and `read.codes` those "
            "for a value below the limit.",
        )


def _is_unit(text: str) -> bool:
    return not text[:1].isdigit() and (is_unit(text) or is_unit(split(text)[1]))


def exact(sheet: Sheet, column: str) -> Floats:
    """Return a column that may hold only numbers and missing values."""
    numbers = read(sheet, column)
    refuse_bad(sheet, column, numbers.bad | numbers.below | numbers.above)
    if numbers.unit is not None:
        refuse_bad(sheet, column, labels.each(numbers.unit, bool))
    return numbers.value


def share_numeric(sheet: Sheet, column: str) -> float:
    """Return the share of a column's first distinct entries that are numbers, or NaN."""
    texts = sheet.text(column).cat.categories[:500]
    cells = [cell for text in texts if (cell := read_cell(text)).kind != "missing"]
    plain = [cell.kind != "bad" and (cell.bare or bool(cell.mark or cell.unit)) for cell in cells]
    return float(np.mean(plain)) if cells else np.nan
