"""Headings for a table that has none, from what its columns hold."""

import re
from collections.abc import Sequence

from riverflux.core.errors import InputError
from riverflux.inputs.read import columns
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.shapes.kinds import Rows
from riverflux.inputs.read.sources import Source

_CLOCK = re.compile(r"\d\d?:\d\d.*")
_SPLIT_DATE = re.compile(r"(1[89]|20)\d\d (0?[1-9]|1[0-2]) (0?[1-9]|[12]\d|3[01]) .+")


def first_row(rows: Rows, source: Source) -> int | None:
    """Return the position of the first row of data, if no header stands above it."""
    start = next((n for n, row in enumerate(rows) if _is_data(row)), None)
    if source.table not in kinds.SERIES or start is None:
        return None
    above = [row for row in rows[:start] if _n_filled(row) > 1 and not any(map(kinds.is_date, row))]
    if any(columns.role_of(cell, source) == "date" for row in above for cell in row):
        return None
    last = next((row for row in reversed(rows[:start]) if any(row)), ["#"])
    if not any(last[1:]):  # a title, or a label under a header with an unusual word for dates
        return None if any(_n_filled(row) == _n_filled(rows[start]) for row in above) else start
    is_prose = last[0].startswith("#") or _n_filled(last) > len(rows[start]) + 2
    has_roles = kinds.names_dates(last, source)
    return start if (is_prose and not has_roles) or any(map(kinds.is_date, last)) else None


def _n_filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _is_data(row: Sequence[str]) -> bool:
    dated = any(map(kinds.is_date, row[:2])) or _SPLIT_DATE.fullmatch(" ".join(row))
    return bool(dated) and any(kinds.is_value(c) and not kinds.is_date(c) for c in row[1:])


def headings(rows: Rows, source: Source) -> list[str]:
    """Return the headings of equally long rows. The config may name columns as `column 3`."""
    held = [_content([row[n] for row in rows if row[n]]) for n in range(len(rows[0]))]
    if "date" not in held:
        held[:3] = "year", "month", "day"
    if held[0] in ("number", "text"):
        held[0] = "gauge" if source.table == "discharge" else "site"
    value, mark = ("discharge", "quality") if source.table == "discharge" else ("value", "remark")
    found = [{"number": value, "text": mark}.get(content, content) for content in held]
    for n in range(len(found)):
        if role := columns.role_of(f"column {n + 1}", source):
            found = ["" if name == role else name for name in found]
            found[n] = f"column {n + 1}"
    if unclear := next((role for role in (value, "date") if found.count(role) > 1), None):
        raise InputError(
            f"it has no header, and several columns could be the {unclear}. Add a header, or set "
            f"`read.columns.{unclear}` to a position such as 'column {found.index(unclear) + 1}'."
        )
    return [name if found.count(name) == 1 else "" for name in found]


def _content(column: list[str]) -> str:
    for kind, test in (
        ("date", kinds.is_date),
        ("time", _CLOCK.fullmatch),
        ("number", kinds.is_value),
    ):
        if 2 * sum(bool(test(cell)) for cell in column) > len(column):
            return kind
    return "text" if column else ""
