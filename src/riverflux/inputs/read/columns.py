"""Which column of a sheet has which role, and in what unit."""

import re
from collections.abc import Iterable, Sequence

from riverflux.core.errors import InputError
from riverflux.inputs import units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.read.heading_words import (
    ALIASES,
    MAX_HEADING,
    OTHER_LIMIT,
    PHRASES,
    ROLE_OF,
    bare_name,
    is_unit,
    split,
    usual_role,
)
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source, folded

# The roles that a table has no use for. A heading that the config gives them stays free there.
_NOT_IN = {
    "samples": {"discharge", "quality", "area"},
    "discharge": {"constituent", "remark", "limit", "limit_unit", "fraction", "basis", "area"},
}
_LENGTH = re.compile(r"(?i)([cm]?m|ft|feet|met(er|re)s?|in(ches)?)\b.*")


def role_of(heading: str, source: Source) -> str:
    """Return the role that a heading has by the config or by its words, or ""."""
    if not 0 < len(heading) <= MAX_HEADING or heading[0].isdigit():
        return ""
    stated = {name: [name] for name in source.options.get("expected", ())} | _configured(source)
    for role, names in stated.items():
        if folded(heading) in map(folded, names):
            return role
    return usual_role(bare_name(heading))


def _configured(source: Source) -> dict[str, list[str]]:
    given = source.options.get("columns", {})
    return {role: [names] if isinstance(names, str) else names for role, names in given.items()}


def n_known(cells: Iterable[str], source: Source) -> int:
    """Count the roles that a row would have if it were the header."""
    return len({role_of(cell, source) for cell in cells} - {""})


def named(sheet: Sheet, *names: str) -> str | None:
    """Return the column with the first of these headings, whatever its case and punctuation."""
    by_key = {key(column): column for column in reversed(sheet.cells.columns)}
    return next((by_key[key(name)] for name in names if key(name) in by_key), None)


def configured(sheet: Sheet, role: str) -> str | None:
    """Return the column that the config names for a role, if the sheet has it."""
    for name in _configured(sheet.source).get(role, []):
        for column in sheet.cells:
            if folded(name) in (folded(column), folded(split(column)[0])):
                sheet.source.used.add(("columns", role))
                return column
    return None


def find(sheet: Sheet, role: str, *others: str) -> str | None:
    """Return the column of a role, or else of one of the other roles."""
    for wanted in (role, *others):
        if column := configured(sheet, wanted) or _usual(sheet, wanted):
            return column
    return None


def candidates(sheet: Sheet, role: str) -> list[list[str]]:
    """Return the columns whose headings suit a role: a list for each heading, the surest first."""
    idle = _NOT_IN.get(sheet.source.table, set())
    stated = (names for other, names in _configured(sheet.source).items() if other not in idle)
    taken = {folded(name) for names in stated for name in names}
    by_key: dict[str, list[str]] = {}
    for column in sheet.cells:
        if folded(column) not in taken:
            by_key.setdefault(bare_name(sheet.heading(column)), []).append(column)
    if {"date", "month"} <= set(by_key) and _holds_days(sheet, by_key["date"][0]):
        by_key.setdefault("day", by_key.pop("date"))
    names = [name for name in ALIASES.get(role, [key(role)]) if name in by_key]
    if role in PHRASES:
        names += [name for name in by_key if name not in names and usual_role(name) == role]
    if role == "limit":
        names += [
            n for n in by_key if OTHER_LIMIT.fullmatch(n) and holds_limits(sheet, by_key[n][0])
        ]
    if role == "gauge":  # `Gauge (ft)` is a water level
        names = [n for n in names if not _LENGTH.fullmatch(unit_of(sheet, by_key[n][0]))]
    if role == "fraction":  # unlike a sand fraction, it is no number
        names = [name for name in names if name in ROLE_OF or _holds_words(sheet, by_key[name][0])]
    if role == "date" and len(names) > 1:  # `Sampled at` may be a place or a time
        names = [n for n in names if n in ROLE_OF or _holds_dates(sheet, by_key[n][0])] or names
        sampled = next(filter(PHRASES["date"].fullmatch, names), names[0])
        if not _same_days(sheet, by_key[names[0]][0], by_key[sampled][0]):
            names.sort(key=lambda name: name != sampled)
    return [by_key[name] for name in names]


def holds_limits(sheet: Sheet, column: str) -> bool:
    """Return whether a column has a few numbers, as limits do, and no codes."""
    texts = [text for text in sheet.text(column).cat.categories[:500] if text]
    is_numeric = sum(bool(re.match(r"<? ?[.,]?\d", text)) for text in texts) > len(texts) / 2
    return is_numeric and len(texts) <= max(len(sheet) / 2, 1)


def _holds_dates(sheet: Sheet, column: str) -> bool:
    texts = (as_text(cell) for cell in sheet.cells[column].head(50))
    return any(re.search(r"\d[-/. ]\w+[-/., ]+\d|\d, \d{4}|^\d{5,8}$|年", text) for text in texts)


def _holds_words(sheet: Sheet, column: str) -> bool:
    return not any(as_text(cell)[:1].isdigit() for cell in sheet.cells[column].head(50))


def _holds_days(sheet: Sheet, column: str) -> bool:
    return all(len(as_text(cell)) <= 2 for cell in sheet.cells[column].head(50))


def _same_days(sheet: Sheet, first: str, second: str) -> bool:
    """Return whether the first column repeats the second's dates, perhaps with a time."""
    pairs = zip(sheet.cells[first].head(1000), sheet.cells[second].head(1000), strict=True)
    return all(as_text(one).startswith(as_text(other)[:10]) for one, other in pairs)


def _usual(sheet: Sheet, role: str) -> str | None:
    found = next(iter(candidates(sheet, role)), [])
    tidy = [column for column in found if key(column) in ("dischargem3s", "areakm2")]
    if role == "discharge" and len(found) > 1 and all(unit_of(sheet, c) for c in found):
        # Beside `Q (m3/s)`, `q (L/s/km2)` cannot be the flow.
        tidy = tidy or [column for column in found if units.flow(unit_of(sheet, column))]
    if len(found) > 1 and len(tidy) != 1 and role not in ("quality", "remark"):
        raise InputError(
            f"the columns {quoted(found)} could each be the {role}. Remove one, or name the "
            f"right one with `read.columns.{role}`."
        )
    return next(iter(tidy or found), None)


def need(sheet: Sheet, role: str, *others: str) -> str:
    if column := find(sheet, role, *others):
        return column
    raise absent(sheet, role)


def absent(sheet: Sheet, role: str) -> InputError:
    heading = {"area": "area_km2", "discharge": "discharge_m3s"}.get(role, role)
    return InputError(
        f"no column `{heading}` among {quoted(sheet.cells, 12)}. Add it, or name the column with "
        f"`read.columns.{role}`."
    )


def unit_of(sheet: Sheet, column: str) -> str:
    """Return the unit in a column's heading or below it."""
    above, below = split(sheet.heading(column))[1], sheet.units.get(column, "")
    if is_unit(above) and is_unit(below):
        for parse in (units.flow, units.area, size):
            if parse(above) != parse(below):
                raise InputError(f"{column!r} has the unit {below!r} below it. Correct one.")
        return max(above, below, key=len)
    return above if is_unit(above) else below or above


def refuse_scaled(sheet: Sheet, column: str) -> None:
    """Refuse a heading with a factor outside its unit, which may multiply or divide."""
    name = split(sheet.heading(column))[0]
    is_known = name in sheet.source.listed or sheet.source.lookup("rename", column, name)
    if (scaling := units.scaling(name)) and not is_known:
        if scaling.lower().startswith(("ln", "log")):
            raise InputError(
                f"the heading {column!r} says that its values are logarithms. Give them as "
                "measured. If they are, rename the column with `read.rename`."
            )
        raise InputError(
            f"the heading {column!r} scales its values by {scaling!r}, and it is unclear which "
            "way. Write the unit of the numbers as they stand, as in (1000 m3/day) or (µg/L)."
        )


def size(text: str) -> tuple[float, str] | None:
    """Return what a unit of concentration says, but for its basis."""
    unit = units.concentration(text)
    return (unit.scale, unit.amount) if unit else None


def distinct(headings: Sequence[str]) -> list[str]:
    """Return headings that are all different and none empty."""
    names: dict[str, None] = {}
    for number, heading in enumerate(headings, 1):
        name = heading or f"column {number}"
        while name in names:
            name += f" #{number}"
        names[name] = None
    return list(names)
