"""Laboratory reports with a column for each sample and a row for each constituent."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from riverflux.inputs.chemistry import key
from riverflux.inputs.read import columns
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.shapes.headings import BESIDE
from riverflux.inputs.read.shapes.kinds import Rows
from riverflux.inputs.read.sources import Source

_MOST_HEAD_ROWS, _MOST_DATED_ROWS = 40, 10
_IDENTIFIER = re.compile(r"\b(id|no\.?|number|#)$|\bdepth|\bdilution", re.IGNORECASE)
_OF_A_SAMPLE = ("site", "gauge", "zone", *kinds.TIME_ROLES)


@dataclass(frozen=True)
class Report:
    """A report with a row for each value."""

    headings: list[str]
    rows: list[list[str]]
    positions: list[int]  # of each row in the report
    titles: Rows
    undated: list[str]  # the headings of columns that belong to no sample, such as a mean


def date_row(rows: Rows, source: Source) -> tuple[int, int] | None:
    """Return the row and first column of the dates, if they run across the table."""
    if source.table not in kinds.SERIES:
        return None
    dated = {}
    for position, row in enumerate(rows):
        if at := _dates_in(row):
            dated[position] = at
        if len(dated) > _MOST_DATED_ROWS or (at and position > _MOST_HEAD_ROWS):
            return None
    if not dated:
        return None
    position = max(dated, key=lambda n: len(dated[n]))
    at, last = dated[position], max(dated)
    results = [n for n, row in enumerate(rows) if n > last and _is_analyte(row, at, source)]
    if not results:
        return None
    # An ordinary table under a title with a date in it has a heading for its own dates.
    roles = {columns.role_of(cell, source) for row in rows[: results[-1]] for cell in row[at[0] :]}
    roles |= {columns.role_of(row[0], source) for row in rows[last + 1 :] if row} - {"time"}
    return None if roles & set(kinds.TIME_ROLES) else (position, at[0])


def _dates_in(row: Sequence[str]) -> list[int]:
    return [n for n, cell in enumerate(row) if kinds.is_date(cell)]


def unfolded(rows: list[list[str]], position: int, start: int, source: Source) -> Report:
    """Return the report in equally long rows whose dates begin at a position and a column."""
    at = _dates_in(rows[position])
    first = next(n for n in range(position + 1, len(rows)) if _is_analyte(rows[n], at, source))
    head, body = rows[:first], rows[first:]
    header = max(head, key=lambda row: _n_label_roles(row[:start], source))
    if not _n_label_roles(header[:start], source):
        header = head[position]
    parts = next((row for row in head if _has_values_label(row[start:], source)), None)
    described = _described(head, position, header, parts, source)
    samples, undated = _samples(rows, first, position, start, parts, source)
    beside = list(dict.fromkeys(name for sample in samples for name in sample))
    label_headings = _label_headings(body, header[:start], source)
    roles = [columns.role_of(heading, source) for heading in label_headings + beside]
    unit_in_name = "unit" not in roles and "constituent" in roles[:start]
    found, positions = [], []
    for n, row in enumerate(body, first):
        own = row[:start]
        if unit_in_name:
            own[roles.index("constituent")], unit = columns.split(own[roles.index("constituent")])
            own.append(unit)
        for sample in samples:
            values = [row[sample[name]] if name in sample else "" for name in beside]
            if any(values):
                column = min(sample.values())
                found.append([*(cells[column] for _, cells in described), *own, *values])
                positions.append(n)
    headings = [name for name, _ in described] + label_headings
    headings += ["unit", *beside] if unit_in_name else beside
    titles = [row for row in rows if row is not header and not any(row[start + 1 :])]
    return Report(headings, found, positions, titles, undated)


def _described(
    head: list[list[str]], position: int, header: list[str], parts: list[str] | None, source: Source
) -> list[tuple[str, list[str]]]:
    """Return the heading and the cells of each row that says something of the samples."""
    at = _dates_in(head[position])
    full = [row for row in head if len(_dates_in(row)) == len(at)]
    found = []
    for row in head:
        label = "" if row is header and len(full) == 1 else _label(row, at[0])
        over = [row[column] for column in at]
        if row in full:
            found.append((label if len(full) > 1 else "date", row))
        elif row is parts or _dates_in(row) or not any(over):
            continue
        elif columns.role_of(label, source) in ("site", "gauge") or _names_sites(
            over, label, source
        ):
            # A site's name may stand once over all its samples.
            found.append(("site", list(accumulate(row, _own_or_left))))
        elif any(over[1:]) or (label and len(at) == 1) or head.index(row) > position:
            found.append((label or "sample", row))
    return found


def _label(row: Sequence[str], start: int) -> str:
    return next((cell for cell in reversed(row[:start]) if cell), "").rstrip(": ")


def _is_analyte(row: Sequence[str], at: list[int], source: Source) -> bool:
    """Return whether a row holds results, and not the samples' times, sites or numbers."""
    label = _label(row, at[0])
    describes = columns.role_of(label, source) in _OF_A_SAMPLE or _IDENTIFIER.search(label)
    is_named = any(cell and not kinds.is_value(cell) for cell in row[: at[0]])
    has_values = any(kinds.is_value(row[n]) for n in at if n < len(row))
    return is_named and has_values and not describes and not _dates_in(row)


def _n_label_roles(row: list[str], source: Source) -> int:
    return sum(columns.role_of(cell, source) in ("constituent", "unit", "limit") for cell in row)


def _has_values_label(row: list[str], source: Source) -> bool:
    return any(columns.role_of(cell, source) == "value" for cell in row)


def _names_sites(over: list[str], label: str, source: Source) -> bool:
    known = set(source.places("site"))
    return not columns.role_of(label, source) and any(cell in known for cell in over)


def _label_headings(rows: Rows, written: list[str], source: Source) -> list[str]:
    """Return the headings of the columns before the samples. Missing ones go by their content."""
    roles = [columns.role_of(heading, source) for heading in written]
    headings = ["" if role == "date" else text for text, role in zip(written, roles, strict=True)]
    for n in range(len(headings)):
        filled = [row[n] for row in rows if row[n]]
        if roles[n] in ("", "date") and "unit" not in roles and any(map(columns.is_unit, filled)):
            headings[n] = roles[n] = "unit"
    named = "constituent" if source.table == "samples" else "gauge"
    if not {named, "site"} & set(roles):
        free = [n for n, role in enumerate(roles) if role in ("", "date")]
        known = [n for n in free if any(kinds.is_constituent(columns.split(r[n])[0]) for r in rows)]
        for n in (known or free)[:1]:
            headings[n] = named
    return headings


def _samples(
    rows: Rows, first: int, position: int, start: int, parts: list[str] | None, source: Source
) -> tuple[list[dict[str, int]], list[str]]:
    """Return each sample's columns by their headings, and the columns of no sample."""
    samples: list[dict[str, int]] = []
    undated, dates = [], rows[position]
    for column in range(start, len(dates)):
        filled = [row[column] for row in rows[first:] if row[column]]
        # Under a date of its own, a column of `ND` is a sample. Under none it holds remarks.
        is_result = kinds.is_value if dates[column] else kinds.NUMBER.fullmatch
        is_marks = bool(filled) and not any(map(is_result, filled))
        name = parts[column] if parts and parts[column] else "remark" if is_marks else "value"
        if BESIDE.fullmatch(key(name)) or (is_marks and not columns.role_of(name, source)):
            name = "remark"
        goes_on = bool(samples) and dates[column] in ("", dates[column - 1])
        if goes_on and name not in samples[-1] and max(samples[-1].values()) == column - 1:
            samples[-1][name] = column
        elif kinds.is_date(dates[column]):
            samples.append({name if parts else "value": column})
        elif filled:
            undated.append(
                next((row[column] for row in rows[:first] if row[column]), f"column {column + 1}")
            )
    return samples, undated


def _own_or_left(left: str, cell: str) -> str:
    return cell or left
