"""Numbers as people and laboratories write them."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from riverflux.core.quantities import Bools, Floats
from riverflux.inputs.read.sheet import Sheet, as_text, categories
from riverflux.inputs.read.sources import folded

MISSING = re.compile(
    r"[-.*?/_]*|n[./]?a\.?|nan|<na>|nat|null|none|missing|no (data|sample|value)|n[./]?[smr]\.?"
    r"|not (sampled|measured|analy[sz]ed|reported|available)|#(n/a|div/0!|value!|ref!|num!|name\?)"
)
_LIMIT = r"(?:[mr]?dl|lo[dqr]|[mlp]?rl|p?ql)"
NOT_DETECTED = (
    rf"n\.?d\.?|b{_LIMIT}|bd|<\s*{_LIMIT}|\*?no[nt][- ]?detect(?:ed)?|未檢出|未检出"
    r"|below (?:the )?(?:detection|reporting|quantification)(?: limit)?"
)
_CELL = re.compile(
    rf"(?P<word>{NOT_DETECTED})?\s*\(?\s*(?P<sign>[<≤>≥]=?|e(?=\s*[\d.]))?\s*"
    r"(?P<number>[-+]?[\d.,' ]*\d[.,]?)?(?P<power>e[-+]?\d{1,3})?\s*\)?\s*(?P<after>[uje%])?"
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_PLAIN = re.compile(r"[-+]?\d*([.,]?)\d*")
_OTHER = {".": ",", ",": "."}
_SETTING = {".": "point", ",": "comma"}
_TYPOGRAPHY = str.maketrans("−–—’", "---'")
MAX_CHARACTERS = 60


class Cell(NamedTuple):
    value: float = np.nan  # with `either`, as if the mark were the decimal one
    kind: str = "number"  # or below, above, estimated, missing, bad
    mark: str = ""  # the decimal mark that the cell proves
    either: str = ""  # a mark that may be decimal or group thousands, as in 1,234
    grouped: bool = False


@dataclass(frozen=True)
class Numbers:
    """A column's values. A cell that is missing, bad or a non-detect without a limit is NaN."""

    value: Floats
    below: Bools
    above: Bools
    bad: Bools


def read_cell(text: str) -> Cell:
    """Return what one cell says."""
    text = unicodedata.normalize("NFKC", text).lower().translate(_TYPOGRAPHY).strip()
    if MISSING.fullmatch(text):
        return Cell(kind="missing")
    found = _CELL.fullmatch(" ".join(text.split())) if len(text) <= MAX_CHARACTERS else None
    if not found:
        return Cell(kind="bad")
    word, sign, number, power, after = (part or "" for part in found.groups())
    kind = "estimated" if "e" in (sign, after) or after == "j" else "number"
    kind = "above" if sign.startswith((">", "≥")) else kind
    kind = "below" if word or sign.startswith(("<", "≤")) or after == "u" else kind
    kind = "percent" if after == "%" and kind == "number" else kind
    if not number:
        return Cell(kind="below" if kind == "below" and not power and not after else "bad")
    cell = _read_number(number, power) if word or text[0] != "(" else Cell()
    return cell._replace(kind=kind) if np.isfinite(cell.value) else Cell(kind="bad")


def _read_number(number: str, power: str) -> Cell:
    if not number.isascii():
        return Cell()
    if not power and (found := _EITHER.fullmatch(number)):
        return Cell(float(number.replace(",", ".")), either=found[1])
    if found := _PLAIN.fullmatch(number):
        return Cell(float(number.replace(",", ".") + power), mark=found[1])
    if found := _GROUPED.fullmatch(number):
        digits = number.replace(found[1], "")
        mark = _OTHER.get(found[1]) or "".join(set(digits) & set(_OTHER))
        return Cell(float(digits.replace(",", ".") + power), mark=mark, grouped=True)
    return Cell()


def read(sheet: Sheet, column: str, codes: Collection[str] = ()) -> Numbers:
    """Return a column's numbers. `codes` are further words for a missing value."""
    listed = {folded(str(code)) for code in (*codes, *sheet.source.options.get("missing", ()))}
    value = _plain(sheet, column)
    if value is None:
        numbers = _written(sheet, column, listed)
    else:
        none = np.zeros(len(sheet), bool)
        numbers = Numbers(np.where(np.isinf(value), np.nan, value), none, none, np.isinf(value))
    if coded := [cell.value for cell in map(read_cell, listed) if cell.kind == "number"]:
        numbers.value[np.isin(numbers.value, coded) & ~numbers.below] = np.nan
    return numbers


def _plain(sheet: Sheet, column: str) -> Floats | None:
    """Return the values at once if the column holds only what a program would write."""
    cells = sheet.cells[column]
    if cells.dtype.kind in "fiu":
        return cells.to_numpy(np.float64, na_value=np.nan)
    if cells.dtype != "str":
        return None
    texts = pa.array(cells)
    try:
        empty = pc.is_in(texts, pa.array(["", "NA"], texts.type))
        texts = pc.if_else(empty, None, texts) if pc.any(empty).as_py() else texts
        value = pc.cast(texts, pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    # Outside comma-separated text, 1.234 may be a thousand, unless a cell such as 0.5 rules it out.
    if sheet.delimiter in ("", ",") or cells.str.contains(r"^-?0\.|\.(?:\d\d?|\d{4,})$").any():
        return value
    return None if cells.str.contains(".", regex=False).any() else value


def _written(sheet: Sheet, column: str, listed: set[str]) -> Numbers:
    texts = categories(sheet.cells[column])
    parsed = [
        Cell(kind="missing") if listed and folded(text) in listed else read_cell(text)
        for text in texts.cat.categories.tolist()
    ]
    cells, codes = pd.DataFrame(parsed, columns=Cell._fields), texts.cat.codes.to_numpy()

    def rows(which: pd.Series) -> Bools:
        return which.to_numpy(bool)[codes]

    for mark in _OTHER:
        if (unclear := cells["either"] == mark).any():
            is_decimal = _is_decimal(mark, cells, sheet)
            if is_decimal is None:
                sheet.problem(
                    "decimal",
                    rows(unclear),
                    f"in {sheet.examples(column, rows(unclear))} ({column}) the {_SETTING[mark]} "
                    "may be decimal or separate thousands. Set `read.decimal` to comma or point.",
                )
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
    return Numbers(value, rows(kind == "below"), rows(kind == "above"), rows(bad))


def _is_decimal(mark: str, cells: pd.DataFrame, sheet: Sheet) -> bool | None:
    """Return whether the mark in cells such as 1,234 is decimal, or None if nothing shows it."""
    other, stated = _OTHER[mark], sheet.source.options.get("decimal")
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
    return True if shown == {mark} else None


def _marks_elsewhere(sheet: Sheet) -> set[str]:
    texts = {as_text(cell) for cell in sheet.cells.iloc[:500, :50].to_numpy().ravel()}
    return {read_cell(text).mark for text in texts} - {""}


def refuse_bad(sheet: Sheet, column: str, bad: Bools) -> None:
    if bad.any():
        sheet.problem(
            "number",
            bad,
            f"{sheet.examples(column, bad)} in the column {column!r} is not a number. Correct it, "
            "leave the cell empty, or list it in `read.missing`.",
        )


def exact(sheet: Sheet, column: str) -> Floats:
    """Return a column that may hold only numbers and missing values."""
    numbers = read(sheet, column)
    refuse_bad(sheet, column, numbers.bad | numbers.below | numbers.above)
    return numbers.value


def share_numeric(sheet: Sheet, column: str) -> float:
    """Return the share of a column's first distinct entries that are numbers, or NaN."""
    texts = sheet.text(column).cat.categories[:500]
    kinds = [kind for text in texts if (kind := read_cell(text).kind) != "missing"]
    return 1 - kinds.count("bad") / len(kinds) if kinds else np.nan
