"""A sample's value together with its remark and its reporting limit."""

import re
from collections.abc import Sequence

import numpy as np

from riverflux.core.errors import InputError
from riverflux.core.quantities import Bools, Floats
from riverflux.inputs.chemistry import key
from riverflux.inputs.labels import each, mapped
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import folded

_BELOW = re.compile(rf"[<≤].*|({numbers.NOT_DETECTED}|uj?|lt|less than|(left.)?censored)(\W.*)?")
_ABOVE = re.compile(r"[>≥].*|gt|greater than")
_PLAIN = re.compile(r"=|ok|false|no?|0|detect(ed)?")
_ESTIMATED = re.compile(r"[ej]|estimated?")
_TRUE = re.compile(r"true|t|y(es)?|1|x")
_WORD = r"remarks?(?:code|cd)?|rmk|qualifiers?|qual|flags?|censored|cens|sign|cd"
_HEADING = re.compile(rf"(?:{_WORD})(.*)|(.*?)(?:{_WORD})")


def _meaning(remark: str, heading: str) -> str:
    remark = folded(remark)
    if _BELOW.fullmatch(remark) or ("cens" in heading.lower() and _TRUE.fullmatch(remark)):
        return "below"
    if numbers.MISSING.fullmatch(remark) or _PLAIN.fullmatch(remark):
        return ""
    if _ABOVE.fullmatch(remark):
        return "above"
    return "estimated" if _ESTIMATED.fullmatch(remark) else "other"


def values(
    sheet: Sheet, column: str, remark: str | None, limit: str | None
) -> tuple[Floats, Bools, Bools]:
    """Return each value (the limit, if censored), and which are censored and which are bad."""
    read = numbers.read(sheet, column, ("dry", "ice", "frozen"))
    meaning = mapped(lambda text: _meaning(text, remark or ""), sheet.text(remark))

    def means(kind: str) -> Bools:
        return each(meaning, kind.__eq__)

    censored, value = (read.below | means("below")) & ~read.bad, read.value
    if remark:
        # A limit may stand in the remark, as in `<0.02`.
        if (unstated := censored & np.isnan(value)).any():
            value[unstated] = numbers.read(sheet.only(unstated), remark).value
        for what, kind, words in (
            ("kept", "estimated", "marks an estimate"),
            ("doubted", "other", "is not understood"),
        ):
            these = means(kind) & ~np.isnan(value) & ~censored
            why = f"the remark {sheet.examples(remark, these)} {words}. The value is used as is."
            sheet.note(what, f"remark_{kind}", these, why)
    if limit and (unstated := censored & ~(value > 0)).any():
        limits = numbers.read(sheet.only(unstated), limit).value
        value[unstated] = np.where(np.isnan(limits), value[unstated], limits)
    above = (read.above | means("above")) & ~np.isnan(value)
    why = f"{column} is above its measuring range. The bound is used, so loads may be too low."
    sheet.note("doubted", "above_range", above, why)
    if sheet.agency:
        why = f"{sheet.examples(column, read.bad)} is not a number, and is left out."
        sheet.note("doubted", "number", read.bad, why)
    else:
        numbers.refuse_bad(sheet, column, read.bad)
    return value, censored, read.bad


def marks_censoring(sheet: Sheet, column: str) -> bool:
    """Return whether a column holds `<` or the like, and no numbers."""
    texts = [folded(text) for text in sheet.text(column).cat.categories[:50]]
    marked = any(re.fullmatch(rf"[<≤]|{numbers.NOT_DETECTED}", text) for text in texts)
    return marked and not any(c.isdigit() for text in texts for c in text)


def is_remark(sheet: Sheet, column: str) -> bool:
    """Return whether a column of a wide sheet holds remarks."""
    if _HEADING.fullmatch(key(sheet.headings.get(column, column))) and key(column) != "cd":
        return "cens" in column.lower() or not columns.is_unit(columns.unit_of(sheet, column))
    has_unit = columns.is_unit(columns.unit_of(sheet, column))
    return not has_unit and "<" in sheet.text(column).cat.categories[:50]


def paired(sheet: Sheet, remarks: Sequence[str], measured: Sequence[str]) -> dict[str, str]:
    """Return the remark column of each value column: by name, or else by a regular position."""
    by_name = {key(name): c for c in measured for name in (c, columns.split(c)[0])}
    pairs, loose = {}, []
    for remark in remarks:
        found = _HEADING.fullmatch(key(remark))
        name = (found[1] or found[2] or "") if found else key(remark).removeprefix("r")
        if name in by_name:
            pairs[by_name[name]] = remark
        else:
            loose.append(remark)
    order, free = list(sheet.cells), [column for column in measured if column not in pairs]
    for step in (-1, 1):
        beside = dict(zip(order, order[1:] if step == 1 else [None, *order], strict=False))
        if all(beside.get(column) in loose for column in free):
            return pairs | {column: str(beside[column]) for column in free}
    for remark in loose:
        if any(_meaning(text, remark) == "below" for text in sheet.text(remark).cat.categories):
            if len(free) == 1:
                return pairs | {free[0]: remark}
            raise InputError(
                f"the column {remark!r} marks censored values, but not of which column. Give it "
                "that column's name, as in NO3_remark."
            )
    return pairs
