"""The columns that accompany a column of values: its remarks, its limits and its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from riverflux.core.errors import InputError
from riverflux.inputs import chemistry, labels
from riverflux.inputs.chemistry import key
from riverflux.inputs.read import columns, heading_words, numbers, vocabulary
from riverflux.inputs.read.cells import LIMIT, NOT_DETECTED
from riverflux.inputs.read.choices import Codes
from riverflux.inputs.read.heading_words import OTHER_LIMIT
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import folded

_REMARK = r"remarks?(?:code|cd)?|rmk|qualifiers?|qual|flags?|censored|cens|sign|cd"
_HEADING = re.compile(rf"(?:{_REMARK})(.*)|(.*?)(?:{_REMARK})")
_OF_LONG = re.compile(r".*(qualifiers?|quals?|flags?|remarks?)(code|cd)?|rmk|vq|lq")
# The words that, before or after a constituent's name, head a column about it.
_WORDS = {
    "remark": re.compile(
        rf"(?:lab)?(?:{_REMARK})|codes?|qc|qa|q|f|r|quality|status|detect(?:ed)?|nd|bdl|lt"
    ),
    "limit": re.compile(
        rf"{LIMIT}|(?:(?:det(?:ection)?|rep(?:orting)?)?limit)|{OTHER_LIMIT.pattern}"
    ),
    "unit": re.compile(r"units?|uom"),
}
_LONGEST_NAME = 60
_MOST_CODES = 50  # that are looked at


@dataclass(frozen=True)
class Measured:
    """A column of values, and what its heading and its neighbours say of them."""

    column: str
    remarks: tuple[str, ...] = ()
    constituent: str = ""
    site: str = ""
    limits: tuple[str, ...] = ()  # the surest first
    limit_unit: str | None = None
    unit: str | None = None

    @property
    def columns(self) -> list[str]:
        others = filter(None, (self.limit_unit, self.unit))
        return [self.column, *self.remarks, *self.limits, *others]


def _codes(sheet: Sheet, column: str) -> list[str]:
    return labels.distinct(sheet.text(column))[:_MOST_CODES]


def _marks_censoring(sheet: Sheet, column: str) -> bool:
    """Return whether a column holds `<` or the like and no numbers, or answers `Detected`."""
    texts = [folded(text) for text in _codes(sheet, column)]
    marks = [text for text in texts if re.fullmatch(rf"[<≤]|{NOT_DETECTED}", text)]
    # ND may be initials or North Dakota, unless the other rows are empty or say "detected".
    is_sure = any(not re.fullmatch("[a-z]{2}", mark) for mark in marks)
    is_sure |= any(text in ("d", "det") or vocabulary.meaning(text) == "" for text in texts)
    is_sure |= bool(re.search("det|cens|result|code|stat(?!e)", column, re.IGNORECASE))
    marked = marks and is_sure and not heading_words.is_of_people(column)
    if marked and not any(c.isdigit() for text in texts for c in text):
        return True
    return vocabulary.answers(texts, sheet.heading(column))


def of_long(sheet: Sheet, others: Sequence[str]) -> tuple[str, ...]:
    """Return the columns of remarks in a sheet with one column of values."""
    coded = [column for column in others if Codes(sheet, column)]
    if chosen := columns.configured(sheet, "remark"):
        return tuple(dict.fromkeys([chosen, *coded]))
    others = not_of_other_numbers(sheet, list(others))
    usual = [column for found in columns.candidates(sheet, "remark") for column in found]
    return tuple(
        column
        for column in others
        if column in (*coded, *usual)
        or _OF_LONG.fullmatch(key(sheet.heading(column)))
        or _marks_censoring(sheet, column)
    )


def is_remark(sheet: Sheet, column: str) -> bool:
    """Return whether a column of a wide sheet holds remarks, whichever values they are about."""
    has_unit = columns.is_unit(columns.unit_of(sheet, column))
    if _HEADING.fullmatch(key(sheet.heading(column))) and key(column) != "cd":
        return "cens" in column.lower() or not has_unit
    if has_unit or chemistry.species(column).element:
        return False
    codes = _codes(sheet, column)
    if key(sheet.heading(column)) == "q" and not numbers.share_numeric(sheet, column) > 0:
        return True
    if re.fullmatch(r"column \d+", column) and "U" in codes:
        return True
    if column == columns.configured(sheet, "remark"):
        return True
    return "<" in codes or vocabulary.answers(codes, sheet.heading(column))


def by_name(sheet: Sheet, others: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Return the kind and the column of values of each column named like `TP Q` or `MDL_TP`."""
    names = {column: key(columns.split(sheet.heading(column))[0]) for column in others}
    owners = {key(c): c for c in others} | {name: c for c, name in names.items()}
    found = {}
    for column, name in names.items():
        for kind, words in _WORDS.items():
            cuts = range(1, len(name)) if len(name) < _LONGEST_NAME else ()
            rests = [name[:n] for n in reversed(cuts) if words.fullmatch(name, n)]
            rests += [name[n:] for n in cuts if words.fullmatch(name, 0, n)]
            owner = next(filter(None, (_owner(rest, owners) for rest in rests)), None)
            if owner and owner != column and _suits(sheet, column, kind):
                found[column] = kind, owner
    return found


def _owner(name: str, owners: dict[str, str]) -> str | None:
    """Return the column that a name stands for: `NH4` and `Ammonium` for `NH4-N`."""
    if name in owners:
        return owners[name]
    if not (species := chemistry.species(name)).element:
        return None
    if column := owners.get(name + species.element.lower()):
        return column
    alike = {
        column
        for other, column in owners.items()
        if species.charge
        and chemistry.species(other).element == species.element
        and chemistry.species(other).charge == species.charge
        and chemistry.ion(other) == chemistry.ion(name)
    }
    return alike.pop() if len(alike) == 1 else None


def _suits(sheet: Sheet, column: str, kind: str) -> bool:
    """Return whether a column can be a companion. `TRP` is no remark on `RP`, nor `TPF` on `TP`."""
    if kind == "limit":
        words = re.findall(r"[^\W_]+", columns.split(column)[0].lower())
        if any(map(OTHER_LIMIT.fullmatch, words)) and not columns.holds_limits(sheet, column):
            return False
        return not chemistry.species(columns.split(column)[0]).element
    if kind == "unit" or is_remark(sheet, column):
        return True
    codes = _codes(sheet, column)
    is_measured = columns.unit_of(sheet, column) or chemistry.species(column).element
    has_fractions = any(numbers.read_cell(code).value % 1 > 0 for code in codes)
    is_stated = sheet.source.lookup("units", column) or column in sheet.source.options.get(
        "wanted", ()
    )
    return not (is_measured or has_fractions or is_stated) and len(codes) < _MOST_CODES


def not_of_other_numbers(sheet: Sheet, unread: list[str]) -> list[str]:
    """Leave out the companions of numbers that are not read themselves, such as `pH flag`."""
    owned = by_name(sheet, unread)
    return [
        c for c in unread if c not in owned or not numbers.share_numeric(sheet, owned[c][1]) > 0.5
    ]


def beside_each(sheet: Sheet, loose: Sequence[str], free: Sequence[str]) -> dict[str, list[str]]:
    """Return the remark of each column of values, if each has one on the same side."""
    order = list(sheet.cells)
    for step in (-1, 1):
        beside = dict(zip(order, order[1:] if step == 1 else [None, *order], strict=False))
        if len(free) > 1 and all(beside.get(column) in loose for column in free):
            return {column: [str(beside[column])] for column in free}
    return {}


def shared(sheet: Sheet, loose: Sequence[str], n_free: int) -> list[str]:
    """Return the remarks that hold for all the columns of values that have none of their own."""
    found = []
    for remark in loose:
        said = {
            Codes(sheet, remark).get(code) or vocabulary.meaning(code, sheet.heading(remark))
            for code in _codes(sheet, remark)
        }
        if "below" in said and n_free != 1 and not Codes(sheet, remark):
            is_unsure = re.fullmatch(r"column \d+", remark) and "<" not in _codes(sheet, remark)
            if not n_free or is_unsure:
                continue  # it stays unread, and is doubted as such
            raise InputError(
                f"the column {remark!r} marks censored values, but not of which column. Give it "
                "that column's name, as in NO3_remark."
            )
        found.append(remark)
    return found
