"""Several tables on one sheet: side by side, one below the other, or under labels."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from riverflux.core.errors import InputError
from riverflux.core.quantities import Ints
from riverflux.inputs import identifiers
from riverflux.inputs.findings import quoted
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.shapes.headings import Column
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source, folded

_MOST_LABELS = 5000  # lone cells that are looked at
_MOST_FOOTNOTES = 100
_PERIOD_WORDS = {"year", "water", "wy", "page", "of", "continued", "spring", "summer", "autumn"}
_PERIOD_WORDS |= {"fall", "winter"}


def place_role(source: Source) -> str:
    return "gauge" if source.table == "discharge" else "site"


def place_in(text: str, source: Source) -> str | None:
    """Return the site or gauge that a label names, if the basin or the config has it."""
    return identifiers.within(source.renamed(text), source.places(place_role(source)))


def side_by_side(found: list[Column], source: Source) -> list[tuple[str, list[int]]]:
    """Return the site or gauge, and the columns, of each table in a header."""
    everything = [("", list(range(len(found))))]
    counts = Counter(column.heading for column in found if column.heading)
    if source.table not in kinds.SERIES or max(counts.values(), default=0) < 2:
        return everything
    roles = [columns.role_of(column.heading, source) for column in found]
    labels = [" ".join(column.groups) for column in found]
    again = [n for n, column in enumerate(found) if counts[column.heading] > 1]
    places = {label: place_in(label, source) for label in {labels[n] for n in again}}
    if any(places.values()) and not {"site", "gauge"} & set(roles):
        shared = [n for n, label in enumerate(labels) if label not in places or not label]
        return [
            (
                places[label] or label,
                sorted(shared + [n for n, own in enumerate(labels) if own == label]),
            )
            for label in dict.fromkeys(labels[n] for n in again)
            if label
        ]
    starts = [n for n in again if found[n].heading == found[again[0]].heading]
    tables = [list(range(a, b)) for a, b in zip(starts, [*starts[1:], len(found)], strict=True)]
    is_dated = all(any(roles[n] == "date" for n in table) and len(table) > 1 for table in tables)
    titles = set(filter(None, places))
    if (
        is_dated
        and not any(c.heading for c in found[: starts[0]])
        and all(t.isdigit() for t in titles)
    ):
        return [("", table) for table in tables]
    values = [n for n in again if roles[n] not in kinds.TIME_ROLES and not found[n].beside]
    if len({labels[n] for n in values}) > 1:
        role = place_role(source)
        raise InputError(
            f"several columns are headed {quoted(found[n].heading for n in values)}, under "
            f"{quoted(labels[n] for n in values)}. If those are {role}s, list them in the {role}s "
            f"table or choose one with `read.{role}`. If not, give each column its own heading."
        )
    for n in again:  # such as `Sample` and `Analysis`, each over `Date`
        if roles[n] in kinds.TIME_ROLES:
            found[n].name = f"{labels[n]} {found[n].name}".strip()
    return everything


def further_headers(table: pd.DataFrame, headings: list[str], source: Source) -> Ints:
    """Return the positions of rows that repeat the heading of the dates."""
    dated = [h for h in headings if columns.role_of(h, source) == "date"][:1]
    if source.table not in kinds.SERIES or not dated:
        return np.empty(0, np.int64)
    spellings = {dated[0], dated[0].lower(), dated[0].upper(), dated[0].title()}
    # A table with other columns may have its dates elsewhere, but a large file is one table.
    searched = range(table.shape[1]) if len(table) < 100_000 else [headings.index(dated[0])]
    again, wanted = np.zeros(len(table), bool), pa.array(spellings, pa.large_string())
    for n, (_, column) in enumerate(table.items()):
        if n in searched and column.dtype == "str":
            again |= pc.is_in(pa.array(column), wanted).to_numpy(zero_copy_only=False)
    return np.flatnonzero(again)


def lone_labels(sheet: Sheet) -> dict[int, str]:
    """Return the text of each row that has only words at its start, by the row's position."""
    table, source = sheet.cells, sheet.source
    if source.table not in kinds.SERIES or table.shape[1] < 2 or (table.dtypes != "str").any():
        return {}
    if table.shape[1] > 2 and not (table.iloc[:, -1] == "").any():
        return {}
    positions = np.arange(len(table))
    # The second cell may complete the first. The fullest column rules out most rows at once.
    for n in sorted(range(2, table.shape[1]), key=lambda n: (table.iloc[:100, n] == "").sum()):
        column = table.iloc[:, n]
        empty = (column if len(positions) == len(table) else column.iloc[positions]) == ""
        positions = positions[empty.to_numpy()]
        if not len(positions):
            return {}
    first = table.iloc[:, 0] if len(positions) == len(table) else table.iloc[positions, 0]
    positions = positions[first.str.contains(r"^\s*[^\d\s#]").to_numpy()][:_MOST_LABELS]
    starts = kinds.head(table.iloc[positions, :2], len(positions))
    found = {}
    for position, (label, beside) in zip(positions.tolist(), starts, strict=True):
        is_pair = label.endswith(":") or columns.role_of(label, source) in ("site", "gauge")
        if label and (not beside or is_pair) and not kinds.is_date(label):
            found[position] = f"{label} {beside}".strip()
    return found


def footnotes(sheet: Sheet) -> list[str]:
    """Return the lines of text after the last row of data, and the `#` comments among the rows."""
    table = sheet.cells
    if sheet.source.table not in kinds.SERIES or not len(table) or table.iloc[:, 0].dtype != "str":
        return []
    lines, cells = [], [column.array for _, column in table.items()]
    for n in range(len(table) - 1, max(len(table) - _MOST_FOOTNOTES, 0), -1):
        row = [as_text(column[n]) for column in cells]
        if any(kinds.is_date(cell) and len(cell) < 30 for cell in row) or kinds.holds_data(row):
            break
        lines.append(row)
    comments = table.iloc[:, 0].str.startswith("#").to_numpy(bool)
    lines += kinds.head(table[comments], _MOST_FOOTNOTES) if comments.any() else []
    return ["; ".join(filter(None, row)) for row in lines]


def under_labels(
    sheet: Sheet, labels: dict[int, str], titles: list[str], is_further: bool
) -> Sheet:
    """Give rows the site that a label above them names, and doubt those under any other label.

    `titles` stand above the header. They are labels too if this table follows another.
    """
    source, role = sheet.source, place_role(sheet.source)
    roles = [columns.role_of(column, source) for column in sheet.cells]
    if roles[0] in ("constituent", "site", "gauge"):
        labels = {}  # every row names its own
    is_label = np.isin(np.arange(len(sheet)), list(labels))
    filled = ~is_label & ~sheet.blank(np.ones(len(sheet), bool))
    last = np.flatnonzero(filled).max(initial=-1)
    between = [(at, text) for at, text in labels.items() if at < last]
    above = [(0, text) for text in titles]
    unexplained = [*above, *between] if is_further else between
    if not {"site", "gauge"} & set(roles):
        names = np.full(len(sheet), "", object)
        places = {label: _place_named(label[1], source) for label in (*above, *between)}
        for (at, _), name in places.items():
            names[at:] = name or names[at:]
        if (is_further or not between or any(map(places.get, between))) and all(names[filled]):
            sheet.note("read", "section", None, f"labels give the {role}: {quoted(names[filled])}.")
            sheet = replace(sheet, cells=sheet.cells.assign(**{role: pd.array(names, "str")}))
            unexplained = [label for label in between if not places[label]]
    unexplained = [(at, text) for at, text in unexplained if not _is_harmless(text, source)]
    if unexplained:
        why = (
            f"these rows stand under the text {quoted(text for _, text in unexplained)}, and are "
            f"read like the rest. If it names a {role} or another kind of sample, give that in a "
            "column. If it changes nothing, list it in `read.missing`."
        )
        sheet.note("doubted", "section", filled & (np.arange(len(sheet)) >= unexplained[0][0]), why)
    return sheet.without(is_label, "section", f"only text ({quoted(labels.values())}).", "read")


def _is_harmless(text: str, source: Source) -> bool:
    """Return whether a label only names a period, or says that there is no value."""
    listed = {folded(str(word)) for word in source.options.get("missing", ())}
    words = [word for word in re.findall(r"[^\W\d_]+", folded(text)) if not kinds.month(word)]
    is_period = set(words) <= _PERIOD_WORDS and (len(text) > 3 or not text.isalpha())
    return is_period or folded(text) in listed or bool(numbers.MISSING.fullmatch(text.lower()))


def _place_named(text: str, source: Source) -> str:
    """Return the site in a label such as `Station: 12`, or in one that holds a listed name."""
    word, name = [*re.split(r"[\s:=]+", text.lstrip("# "), maxsplit=1), ""][:2]
    if columns.role_of(word, source) in ("site", "gauge") and name:
        return place_in(name, source) or name
    return (len(text.split()) <= 4 and place_in(text, source)) or ""
