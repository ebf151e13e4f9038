"""The column of a role that no heading names, where only one column's cells suit it."""

import re
from collections.abc import Callable, Collection

from riverflux.inputs.read import columns
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.sheet import Sheet, as_text

_ROWS = 200  # that are looked at
_DIGITS = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")
# What happens to a sample after it is taken.
_LATER = re.compile(r"(?i)anal[yiíá]|rece[ip]|reci[bv]|report|print|enter|updat|modif|eingang|分析")


def date(sheet: Sheet, taken: Collection[str | None]) -> str | None:
    later = [column for column in sheet.cells if _LATER.search(column)]
    return _lone(sheet, "date", [*taken, *later], _is_date, 0.5)


def constituent(sheet: Sheet, taken: Collection[str | None]) -> str | None:
    return _lone(sheet, "constituent", taken, _is_constituent, 0.1)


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
    if len(found) != 1:
        return None
    why = f"{found[0]!r} is taken for the {role}, going by its cells."
    sheet.note("kept", "by_content", None, f"{why} `read.columns.{role}` names another.")
    return found[0]
