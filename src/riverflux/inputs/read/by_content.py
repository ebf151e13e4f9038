"""The column of a role that no heading names, where only one column's cells suit it."""

import re
from collections.abc import Callable, Collection

from riverflux.inputs import labels, units
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.sheet import Sheet, as_text

_ROWS = 200  # that are looked at
_DIGITS = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")
# What happens to a sample after it is taken.
_LATER = re.compile(r"(?i)anal[yiíá]|rece[ip]|reci[bv]|report|print|enter|updat|modif|eingang|分析")
_LIMIT = re.compile(r"(?i)l[ií]mi|gren[zs]|gräns|(?<![a-z])(lo[dqr]|[mr]?dl|l[dq]|[bn]g)(?![a-z])")
_CODE = re.compile(r"(?i)\b[ck][oó]d(e|igo|ice)?\b|flag|remar[kq]")
_PARAMETER = re.compile(r"(?i)par[aáâ]m[eèé]t")  # in most languages of Europe


def date(sheet: Sheet, taken: Collection[str | None]) -> str | None:
    later = [column for column in sheet.cells if _LATER.search(column)]
    if sheet.source.table == "discharge" and len(sheet) > _ROWS / 10:  # such as the day of export
        later += [c for c in sheet.cells if _is_constant(sheet, c) and _is_date(_first(sheet, c))]
    return _lone(sheet, "date", [*taken, *later], _is_date, 0.5)


def constituent(sheet: Sheet, taken: Collection[str | None]) -> str | None:
    if found := _lone(sheet, "constituent", taken, _is_constituent, 0.1):
        return found
    others = [column for column in sheet.cells if not _PARAMETER.search(column)]
    return _lone(sheet, "constituent", [*taken, *others], _is_name, 0.9)


def unit(sheet: Sheet, taken: Collection[str | None]) -> str | None:
    """Return the only column of units, if neither a heading nor the config gives one."""
    parse = units.flow if sheet.source.table == "discharge" else units.concentration
    given = [columns.unit_of(sheet, column) for column in sheet.cells]
    if sheet.agency or any(map(parse, [*given, *sheet.source.options.get("units", {}).values()])):
        return None
    limits = [column for column in sheet.cells if _LIMIT.search(column)]
    return _lone(sheet, "unit", [*taken, *limits], lambda t: len(t) > 2 and bool(parse(t)), 0.3)


def value(sheet: Sheet, taken: Collection[str | None], series: str | None) -> str | None:
    """Return the only column whose numbers vary within a series, as codes and limits do not."""
    if "value" in sheet.source.options.get("columns", {}):
        return None
    found = []
    for column in sheet.cells:
        if column in taken or not numbers.share_numeric(sheet, column) > 0:
            continue
        texts = sheet.text(column)
        varies = texts.groupby(sheet.text(series), observed=True).nunique().max() > 1
        # Results need not vary if all are non-detects, or all are zero.
        cells = [numbers.read_cell(text) for text in labels.distinct(texts)[:_ROWS]]
        may_rest = any(cell.kind == "below" or cell.value == 0 for cell in cells)
        has_numbers = any(cell.value >= 0 for cell in cells)  # unlike a column of signs
        if has_numbers and (varies or may_rest) and not counts_rows(sheet, column):
            found.append(column)
    if len(found) > 1:
        found = [column for column in found if not _holds_codes(sheet, column)]
    if len(found) != 1 or columns.role_of(found[0], sheet.source):
        return None
    return _noted(sheet, "value", found[0])


def _holds_codes(sheet: Sheet, column: str) -> bool:
    """Return whether a column is headed as codes, and holds only whole numbers."""
    texts = filter(None, labels.distinct(sheet.text(column))[:_ROWS])
    return bool(_CODE.search(column)) and all(map(str.isdecimal, texts))


def counts_rows(sheet: Sheet, column: str) -> bool:
    """Return whether a column only numbers the rows."""
    texts = [as_text(cell).rstrip(".") for cell in sheet.cells[column].head(_ROWS)]
    return len(texts) > 3 and texts == [str(n + 1) for n in range(len(texts))]


def _first(sheet: Sheet, column: str) -> str:
    return as_text(sheet.cells[column].iloc[0])


def _is_constant(sheet: Sheet, column: str) -> bool:
    cells = sheet.cells[column]
    return bool((cells == cells.iloc[0]).all())


def _is_name(text: str) -> bool:
    return not kinds.is_value(text) and not columns.is_unit(text)


def _is_date(text: str) -> bool:
    return kinds.is_date(text) or bool(_DIGITS.fullmatch(text))


def _is_constituent(text: str) -> bool:
    """Two letters, such as `NA` and `AL`, are more often something else."""
    return (len(text) > 2 or text in ("TN", "TP")) and kinds.is_constituent(text)


def _lone(
    sheet: Sheet,
    role: str,
    taken: Collection[str | None],
    suits: Callable[[str], bool],
    share: float,
) -> str | None:
    if role in sheet.source.options.get("columns", {}) and role != "date":
        return None
    found = []
    for column in sheet.cells:
        if column not in taken and not columns.role_of(column, sheet.source):
            texts = list(filter(None, map(as_text, sheet.cells[column].head(_ROWS))))
            if sum(map(suits, texts)) > share * len(texts):
                found.append(column)
    return _noted(sheet, role, found[0]) if len(found) == 1 else None


def _noted(sheet: Sheet, role: str, column: str) -> str:
    why = f"{column!r} is taken for the {role}, going by its cells."
    sheet.note("kept", "by_content", None, f"{why} `read.columns.{role}` names another.")
    return column
