"""Yearbook tables, whose columns are months, days of the month or years."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Ints
from riverflux.inputs import labels
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import each
from riverflux.inputs.read import calendar, columns, numbers
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.shapes.kinds import Rows
from riverflux.inputs.read.sheet import Sheet

_YEARS = re.compile(
    r"(?<![\d.,/-])((?:1[89]|2[01])\d\d)(?: ?[-/–] ?(\d{4}|\d\d))?(?![\d/-]|[.,]\d)"
)
_WATER_YEAR = re.compile(r"water.?year|\bwy", re.IGNORECASE)
_DAY = re.compile(r"(?:[^\W\d]+[ _]?)?(0?[1-9]|[12]\d|3[01])日?")


def parts(headings: list[str]) -> tuple[str, dict[str, int]]:
    """Return the part of the date that the headings count through, and each one's number."""
    months = {heading: number for heading in headings if (number := kinds.month(heading))}
    if len(set(months.values())) == len(months) >= 6:
        return "month", months
    days = {heading: int(found[1]) for heading in headings if (found := _DAY.fullmatch(heading))}
    if list(days.values()) == list(range(1, 32)):
        return "day", days
    if list(days.values()) == list(range(1, 13)) and all(map(str.isdigit, days)):
        return "month", days
    years = {h: int(h) for h in headings if h.isdigit() and len(h) == 4 and _YEARS.fullmatch(h)}
    return ("year", years) if years else ("", {})


def unfolded(sheet: Sheet, titles: Rows) -> Sheet:
    """Return a yearbook table with a row for each value. Any other sheet stays as it is."""
    part, across = parts(list(sheet.cells)) if sheet.source.table in kinds.SERIES else ("", {})
    sheet = _with_months(sheet, across) if part == "day" else sheet
    keys = _keys(sheet, part, across) if part else {}
    if not keys:
        return sheet
    sheet, years = _dated_rows(sheet, keys, across, titles)
    long = kinds.repeated(sheet, np.tile(np.arange(len(sheet)), len(across)))
    number = np.repeat(list(across.values()), len(sheet))
    table = {role: long.text(column) for role, column in keys.items()}
    table[part] = labels.from_codes(number, list(map(str, range(number.max(initial=0) + 1))))
    if part != "year":
        year = np.tile(years, len(across))
        if part == "month":  # a table from October to September ends in the year that names it
            first = next(iter(across.values()))
            year = year - ((number >= first) & (first > min(across.values())))
        table["year"] = pd.Series(year).astype("str").astype("category")
    value = labels.joined([sheet.text(column) for column in across])
    others = [c for c in sheet.cells if c not in across and c not in keys.values()]
    kept = [
        c
        for c in others
        if columns.role_of(c, sheet.source) or not numbers.share_numeric(sheet, c) > 0.5
    ]
    if summaries := [column for column in others if column not in kept]:
        why = f"the columns {quoted(summaries)} belong to no {part}, and are left out."
        sheet.note("dropped", "totals", None, why)
    table |= {column: long.cells[column] for column in kept}
    heading = "discharge" if sheet.source.table == "discharge" else "value"
    unit = {heading: columns.unit_of(sheet, next(iter(across)))}
    form = f"{sheet.form}, a column for each {part}"
    long = replace(long, cells=pd.DataFrame(table | {heading: value}), units=unit, form=form)
    # The cells of 30 February and the like are empty or struck through.
    return long.only(each(value, lambda text: bool(re.search(r"[^\W_xX]", text))))


def _with_months(sheet: Sheet, across: dict[str, int]) -> Sheet:
    """Turn a column such as `2022-03` or `01/03/2022` into one of years and one of months."""
    others = [column for column in sheet.cells if column not in across]
    if any(columns.role_of(column, sheet.source) == "year" for column in others):
        return sheet
    for column in others:
        texts = sheet.text(column)
        days = {text: calendar.read_day(text).readings for text in labels.distinct(texts) if text}
        for order in calendar.ORDERS if len(days) > 1 else ():
            if all(order in day and day[order][2] <= 1 for day in days.values()):
                dated = {
                    role: texts.astype("str").map({t: str(d[order][n]) for t, d in days.items()})
                    for n, role in enumerate(("year", "month"))
                }
                sheet.note("read", "layout", None, f"{column!r} gives the year and the month.")
                return replace(sheet, cells=sheet.cells.drop(columns=column).assign(**dated))
    return sheet


def _keys(sheet: Sheet, part: str, across: dict[str, int]) -> dict[str, str]:
    """Return the columns that give the rest of the date. There are none if this is no matrix."""
    roles = {c: columns.role_of(c, sheet.source) for c in sheet.cells if c not in across}
    found = {role: c for c, role in roles.items() if role in ("year", "month", "day")}
    if water_year := next((c for c in roles if _WATER_YEAR.match(c)), None):
        found.setdefault("year", water_year)
    wanted = {"month": "day", "day": "month"}.get(part)
    if wanted and wanted not in found:
        fits = _day_number if wanted == "day" else _month_number
        for column in (c for c, role in roles.items() if role in ("", "date")):
            if sum(map(bool, map(fits, sheet.text(column).cat.categories[:100]))) >= 12:
                found[wanted] = column
                break
    needed = {"month": [{"day"}, {"year"}], "day": [{"month"}], "year": [{"month"}]}[part]
    is_dated = any(role == "date" and c not in found.values() for c, role in roles.items())
    fits_part = part not in found and any(roles <= set(found) for roles in needed)
    return found if fits_part and not is_dated else {}


def _day_number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[0-9]{1,2}", text) and 1 <= int(text) <= 31 else None


def _month_number(text: str) -> int | None:
    return number if (number := _day_number(text)) and number <= 12 else kinds.month(text)


def _is_year(text: str) -> int | None:
    return bool(_YEARS.fullmatch(text))


def _dated_rows(
    sheet: Sheet, keys: dict[str, str], across: dict[str, int], titles: Rows
) -> tuple[Sheet, Ints]:
    """Return the rows that hold values, and each one's year. Text between blocks may name it."""
    role = next(role for role in ("day", "month", "year") if role in keys)
    fits = {"day": _day_number, "month": _month_number, "year": _is_year}[role]
    dated = each(sheet.text(keys[role]), lambda text: bool(fits(text)))
    numbered = list(across.values())
    spans_new_year = numbered != sorted(numbered) and numbered[0] <= 12
    above = [" ".join(row) for row in titles]
    said = " ".join([*above, *sheet.cells, sheet.title])
    by_end = bool(_WATER_YEAR.search(said)) or not spans_new_year
    year = _only_year(above, by_end) or _only_year([sheet.title], by_end)
    year = year or sheet.source.options.get("year")
    own, years = sheet.text(keys.get("year")), np.zeros(len(sheet), np.int64)
    for position, row in enumerate(kinds.head(sheet.cells, len(sheet))):
        # Among columns lined up with spaces, a title's words fall into several cells.
        is_title = not dated[position] and (
            len(set(filter(None, row))) <= 2 or sum(map(kinds.is_value, row)) <= 1
        )
        text = " ".join(dict.fromkeys(row)) if is_title else own.iloc[position]
        if is_title or (dated[position] and text):
            year = _only_year([text], by_end) or (year if is_title else None)
        years[position] = year or 0
    if numbered[0] <= 31 and not years[dated].all():
        if spans_new_year:
            raise InputError(
                "its months run over New Year, so which years are they? Write both above the "
                "table, as in 2009/10, or set `read.year` to the one in which they end."
            )
        raise InputError("it is a table of days and months, but of which year? Set `read.year`.")
    labelled = ~dated & ~sheet.blank(~dated)
    why = f"no {role} ({sheet.examples(keys[role], labelled)}): a title or a summary."
    sheet.note("dropped", "totals", labelled, why)
    return sheet.only(dated), years[dated]


def _only_year(texts: list[str], by_end: bool) -> int | None:
    """Return the one year that some texts name; of `2009/10`, the second."""
    found = set()
    for first, second in (pair for text in texts for pair in _YEARS.findall(text)):
        if second and int(second) % 100 == (int(first) + 1) % 100:
            found.add(int(first) + 1)
        elif not second and by_end:
            found.add(int(first))
    return found.pop() if len(found) == 1 else None
