"""Choose the sheets of a workbook that hold a table."""

import re
from itertools import pairwise

from riverflux.core.errors import InputError
from riverflux.inputs import identifiers, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.read import calendar, columns
from riverflux.inputs.read.files import header
from riverflux.inputs.read.files.tabs import Grid, Tab
from riverflux.inputs.read.shapes import kinds, matrix, transposed
from riverflux.inputs.read.sources import Source, folded

_TITLES = {"discharge": ("discharge", "flow", "flows"), "gauges": ("gauges", "gages")}
_OF_A_TABLE = {"sites", "samples", *_TITLES["discharge"], *_TITLES["gauges"]}
_OF_CHECKS = re.compile(
    r"(lab(oratory)?|field)?(q[ac]|qaqc|quality(control|assurance)|blanks|spikes)"
    r"(results|data|samples|report|summary)?"
)
_PERIOD = re.compile(r"\D{0,3}\d{4}( ?[-–_] ?(\d\d){1,2})?")
_PART_OF_YEAR = re.compile(
    r"[qht]|qtr|quart(er|al)|trimestre|half|st|nd|rd|th|to|spring|summer|autumn|fall|winter|wet|dry"
    r"|season|round|week"
)
_GOES_ON = re.compile(r"\d{1,8}|cont(d|inued)?\d*|(part|page|p)\d+")  # after a sheet's title
_KEY_ROLES = ("site", "gauge", "constituent", *kinds.TIME_ROLES)


def choose(tabs: list[Tab], source: Source) -> tuple[list[Tab], list[Tab]]:
    """Return the sheets to read, and those left out that seem to hold the same kind of table."""
    if len(tabs) == 1:
        return tabs, []
    if source.options.get("sheet"):
        return _stated(tabs, source.options["sheet"]), []
    shown = [tab for tab in tabs if tab.visible]
    own = [t for t in shown if key(t.title) in _TITLES.get(source.table, (source.table,))][:1]
    if own and source.table not in kinds.SERIES:
        return own, []
    holds = {tab.title: _content(tab.grid(header.HEAD_ROWS), source) for tab in shown}
    tables = [tab for tab in shown if holds[tab.title]]
    tables = [tab for tab in tables if not _OF_CHECKS.fullmatch(key(tab.title))] or tables
    sure = [tab for tab in tables if holds[tab.title] == source.table]
    unclear = [t for t in tables if holds[t.title] == "unclear" and key(t.title) not in _OF_A_TABLE]
    possible = [tab for tab in tables if tab in sure + unclear]
    chosen = own or _by_title(possible, source) or _by_title(sure, source)
    chosen = chosen or _by_title(tables, source)
    if not chosen and not (sure and all(_continues(sure[0], tab, source) for tab in sure[1:])):
        titles = [tab.title for tab in possible or tables or tabs]
        raise InputError(
            f"which of the sheets {quoted(titles, 12)} holds the {source.table}? Name it, or a "
            "list of them, with `read.sheet`."
        )
    chosen = chosen or sure
    if source.table not in kinds.SERIES:
        return chosen, []
    rest = [tab for tab in possible if tab not in chosen]
    chosen = chosen + [tab for tab in rest if any(_continues(one, tab, source) for one in chosen)]
    return chosen, [tab for tab in rest if tab not in chosen]


def notes(others: list[Tab], source: Source) -> list[str]:
    """Return the lines of the sheets that hold text, and none of a basin's tables."""
    lines = []
    for tab in others if source.table in kinds.SERIES else ():
        rows = [] if key(tab.title) in _OF_A_TABLE else tab.grid(header.HEAD_ROWS)
        if sum(map(kinds.holds_data, rows)) <= sum(map(any, rows)) / 2 and not _content(
            rows, source
        ):
            lines += ["; ".join(dict.fromkeys(filter(None, row))) for row in rows]
    return lines


def loose_rows(others: list[Tab], source: Source) -> list[tuple[str, str]]:
    """Return the first rows of the sheets that hold none of a basin's tables, with their heads."""
    found = []
    for tab in others if source.table in kinds.SERIES else ():
        if not tab.visible or key(tab.title) in _OF_A_TABLE or _OF_CHECKS.fullmatch(key(tab.title)):
            continue
        rows = [row for row in tab.grid(header.HEAD_ROWS) if any(row)]
        if rows and _content(rows, source) not in kinds.SERIES:
            lines = ["; ".join(filter(None, row)) for row in rows]
            head = tab.title if kinds.holds_data(rows[0]) else f"{tab.title}; {lines[0]}"
            found += [(head, line) for line in lines]
    return found


def _stated(tabs: list[Tab], stated: str | list[str]) -> list[Tab]:
    wanted = [folded(title) for title in ([stated] if isinstance(stated, str) else stated)]
    chosen = [tab for tab in tabs if folded(tab.title) in wanted]
    if len(chosen) < len(wanted):
        titles = quoted((tab.title for tab in tabs), 12)
        raise InputError(f"`sheet` is {stated!r}, but its sheets are {titles}.")
    return chosen


def _by_title(tables: list[Tab], source: Source) -> list[Tab]:
    """Return the only table, or those that are each of one site, period or constituent."""
    names = [identifiers.within(tab.title, source.listed) for tab in tables]
    if any(names) and len(set(filter(None, names))) == sum(map(bool, names)):
        return [tab for tab, name in zip(tables, names, strict=True) if name]
    tests = (_PERIOD.fullmatch, kinds.is_constituent, _is_month)
    is_series = any(all(test(tab.title) for tab in tables) for test in tests)
    return tables if len(tables) == 1 or is_series or _are_periods(tables, source) else []


def _are_periods(tables: list[Tab], source: Source) -> bool:
    """Return whether sheets such as `Q1` or `Jan-Jun` are periods. Sites would overlap in time."""
    words = [word for tab in tables for word in re.findall(r"[^\W\d_]+", folded(tab.title))]
    if not words or not all(_PART_OF_YEAR.fullmatch(word) or _is_month(word) for word in words):
        return False
    dates = []
    for tab in tables:
        cells = (cell for row in _keys(tab, source)[1] for cell in row if kinds.is_date(cell))
        days = (re.sub(r"[T\s,]+\d\d?:\d\d.*", "", cell) for cell in cells)
        dates.append([calendar.read_day(day).readings for day in days])
    for order in calendar.ORDERS:
        if all(own and all(order in day and day[order][1] <= 12 for day in own) for own in dates):
            spans = sorted(sorted(day[order] for day in own) for own in dates)
            return all(one[-1] < other[0] for one, other in pairwise(spans))
    return False


def _is_month(title: str) -> bool:
    name = title.rstrip("0123456789 -_")
    return len(name) > 2 and bool(kinds.month(name))


def _content(rows: Grid, source: Source) -> str:
    """Return what a sheet holds: `samples`, `discharge`, `other`, `unclear`, or no table."""
    (n_known, _, n_cells), position = header.locate(rows, source)
    if source.table not in kinds.SERIES:
        return "unclear" if n_known and n_cells > 1 else ""
    body = rows[position + 1 :]
    if transposed.date_row(rows, source):
        labels = [cell for row in rows for cell in row[:4]]
    elif n_cells > 1 and _is_dated(rows[position], body, source):
        around = rows[max(position - 1, 0) : position + 3]
        labels = [cell for row in around if not kinds.holds_data(row) for cell in row]
    else:
        return ""
    parts = {part for label in labels for part in columns.split(label) if len(part) > 1}
    roles = {columns.role_of(label, source) for label in labels}
    if "constituent" in roles or any(map(units.concentration, parts - {"mm"})):
        return "samples"
    if any(map(kinds.is_constituent, parts)):
        return "samples"
    if "discharge" in roles or any(map(units.flow, parts - {"mm"})):
        return "discharge"
    has_values = any(kinds.is_value(c) and not kinds.is_date(c) for row in body for c in row)
    has_other_units = any(units.is_other(part) or units.temperature(part) for part in parts)
    return "unclear" if has_values and not has_other_units else "other"


def _is_dated(names: list[str], body: Grid, source: Source) -> bool:
    if kinds.names_dates(names, source) or matrix.parts(names)[0] == "month":
        return any(re.search(r"\d", "".join(row)) for row in body)
    return sum(any(map(kinds.is_date, row)) for row in body) > 2


def _continues(first: Tab, second: Tab, source: Source) -> bool:
    """Return whether a sheet such as `Samples (2)` goes on from another, and is no copy of it."""
    stem, title = key(first.title), key(second.title)
    if not title.startswith(stem) or not _GOES_ON.fullmatch(title.removeprefix(stem)):
        return False
    (names, keys), (other_names, other_keys) = _keys(first, source), _keys(second, source)
    return names == other_names and bool(other_keys) and not keys & other_keys


def _keys(tab: Tab, source: Source) -> tuple[list[str], set[tuple[str, ...]]]:
    """Return a sheet's headings, and the site, date and constituent of each row."""
    grid = tab.grid() or [[]]
    position = header.locate(grid, source)[1]
    at = [n for n, name in enumerate(grid[position]) if columns.role_of(name, source) in _KEY_ROLES]
    keys = {tuple(row[n] for n in at if n < len(row)) for row in grid[position + 1 :]}
    return list(map(folded, grid[position])), {k for k in keys if re.search(r"\d", "".join(k))}
