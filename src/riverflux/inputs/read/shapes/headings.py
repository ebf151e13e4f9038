"""Join a header of several rows: groups, names, units, statistics, and flags beside values."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from riverflux.inputs import units, variables
from riverflux.inputs.chemistry import key
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.shapes import kinds, matrix
from riverflux.inputs.read.shapes.kinds import Rows
from riverflux.inputs.read.sources import Source, folded

MOST_ABOVE, MOST_BELOW = 2, 4  # further rows of a header
_MEAN = r"mean|avg|average|smp|sample|inst|mittel(wert)?|moy(enne)?|media|m[eé]dio|平均值?"
_STATISTIC = re.compile(
    rf"(daily ?)?(?:(?P<mean>{_MEAN})|max(imum|imo)?|min(imum|imo)?|median|std?(dev)?|sd|tot"
    r"|最[大小高低]值?)"
)
_FRACTION = re.compile(r"total|dissolved|(un)?filtered|soluble|particulate|suspended|tot|diss")
_BASIS = re.compile(r"\(?as \w+\)?")
_FACTOR = re.compile(r"\(?(in )?([x×*] ?10.*|10\^.*|thousands?|millions?|'?000s?)\)?")
_LOGGER_UNITS = ("TS", "RN")  # of a time stamp and a record's number
_BESIDE_ROLES = ("remark", "quality", "limit", "unit")
BESIDE = re.compile(r"q|qual|qc|rmk|rq|f|cens|sign|lor|pql|mrl|notes?|comments?|[<>]+")


@dataclass
class Column:
    """What the rows of a header say of one column."""

    name: str = ""
    unit: str = ""
    groups: list[str] = field(default_factory=list)  # further labels, such as a site or a method
    beside: str = ""  # such as `Flag`, for a column that only accompanies the named one
    statistic: str = ""  # such as `Max`; empty for a mean
    lent_by: str = ""  # a label such as `Unit: mg/L` over a neighbour, if only that gives its unit

    @property
    def heading(self) -> str:
        if not self.beside and not self.statistic:
            return self.name
        return f"{columns.split(self.name)[0]} {self.beside or self.statistic}".strip()


def n_below(headings: Sequence[str], rows: Rows, source: Source) -> int:
    """Return how many of the rows under a header are part of it."""
    for count, row in enumerate(rows[:MOST_BELOW]):
        if _numbers_columns(row, headings, source):
            continue
        if any(kinds.is_date(cell) or kinds.is_value(cell) for cell in row):
            return count
        has_units = any(map(kinds.is_unit, row))
        if source.table not in kinds.SERIES:
            return int(has_units)
        labelled = [n for n, cell in enumerate(row) if _is_label(cell)]
        if not has_units and not any(_holds_values(rows[count + 1 :], n) for n in labelled):
            return count
        if not has_units and not any(row[n] != headings[n] for n in labelled if n):
            return count
    return min(len(rows), MOST_BELOW)


def _numbers_columns(row: Sequence[str], headings: Sequence[str], source: Source) -> bool:
    """Return whether a row only counts the columns, as forms do: (1), (2), (3)."""
    counted = [cell.strip("()[].") for cell in row if cell]
    if len(counted) < 3 or counted != [str(n + 1) for n in range(len(counted))]:
        return False
    return source.table in kinds.SERIES and not matrix.parts(list(headings))[0]


def is_stamped_at_end(below: Rows) -> bool:
    """Return whether the rows under a header are those of a logger's table of means or totals."""
    cells = {cell for row in below for cell in row}
    return _LOGGER_UNITS[0] in cells and bool(cells & {"Avg", "Tot"})


def mean_among(headings: list[str]) -> list[str]:
    """Return the mean if all headings are statistics, such as `Mean` and `Max`; or else all."""
    found = {h: _STATISTIC.fullmatch(folded(columns.split(h)[0]).rstrip(".")) for h in headings}
    means = [heading for heading, statistic in found.items() if statistic and statistic["mean"]]
    return means if means and all(found.values()) else headings


def _is_label(cell: str) -> bool:
    return bool(cell) and not numbers.MISSING.fullmatch(cell.lower())


def _holds_values(rows: Rows, position: int) -> bool:
    return any(kinds.is_value(row[position]) and not kinds.is_date(row[position]) for row in rows)


def n_above(headings: Sequence[str], rows: Rows, source: Source) -> int:
    """Return how many of the rows over a header label its columns, and are no title."""
    if source.table not in kinds.SERIES:
        return 0
    roles = [columns.role_of(heading, source) for heading in headings]
    side_by_side = roles.count("date") > 1
    for count, row in enumerate(reversed(rows[-MOST_ABOVE:])):
        filled = [n for n, cell in enumerate(row[: len(headings)]) if cell]
        if any(map(kinds.is_date, row)) or not any(filled) or len(filled) < sum(map(bool, row)):
            return count
        if filled == [len(headings) - 1] and _is_for_all(row[filled[0]], headings):
            return count
        over_first = filled[0] == 0 and row[0] != headings[0]
        is_row_label = over_first and columns.role_of(row[0], source) in ("unit", "site", "gauge")
        if over_first and not side_by_side and not (is_row_label and len(filled) > 2):
            return count
    return min(len(rows), MOST_ABOVE)


def _is_for_all(corner: str, headings: Sequence[str]) -> bool:
    """Return whether a table's top right corner gives its unit, as in `Unit: mg/L`."""
    found = re.fullmatch(r"([^:：]+)[:：](.+)", corner)
    if not found or any(columns.is_unit(columns.split(heading)[1]) for heading in headings):
        return False
    return bool(units.concentration(found[2].strip())) and not kinds.is_constituent(found[1])


def joined(above: Rows, main: Sequence[str], below: Rows, source: Source) -> list[Column]:
    """Return the columns of a header whose rows are equally long."""
    below = [row for row in below if not _numbers_columns(row, main, source)]
    if not above and not below:
        return [Column(heading) for heading in main]
    rows = _spread([list(row) for row in (*above, main, *below)], source)
    unit_rows = [n != len(above) and any(map(kinds.is_unit, row)) for n, row in enumerate(rows)]
    if source.table == "sensors":
        unit_rows = [
            known or (n != len(above) and any(map(variables.is_unit, row)))
            for n, (known, row) in enumerate(zip(unit_rows, rows, strict=True))
        ]
    found = [_column(labels, len(above), unit_rows, source) for labels in zip(*rows, strict=True)]
    counts = Counter(column.heading for column in found)
    for n, column in enumerate(found):
        for label in column.groups:
            is_lent = all(row[n] != label for row in (*above, main, *below))
            if is_lent and _is_unit_label(label, source) and column.unit == columns.split(label)[1]:
                column.lent_by = label
        fraction = next((g for g in column.groups if _FRACTION.fullmatch(folded(g))), None)
        # A name that is clear in the header's own row stays as it is.
        is_clear = counts[column.heading] == 1 and any(
            row[n] == fraction for row in rows[: len(above)]
        )
        if fraction and not is_clear and not columns.role_of(column.name, source):
            name, unit = columns.split(column.name)
            column.name, column.unit = f"{name} ({fraction.lower()})", column.unit or unit
            column.groups.remove(fraction)
    return found


def _spread(rows: list[list[str]], source: Source) -> list[list[str]]:
    """Repeat a label over the columns to its right, as it stood before its cells were unmerged."""
    for level, row in enumerate(rows[:-1]):
        for n in range(1, len(row)):
            left, lower = row[n - 1], [other[n] for other in rows[level + 1 :]]
            same_group = all(upper[n] == upper[n - 1] for upper in rows[:level])
            under_left = any(other[n - 1] not in ("", left) for other in rows[level + 1 :])
            if row[n] or not left or not any(lower) or not same_group or not under_left:
                continue
            is_key = columns.role_of(left, source) in (*kinds.TIME_ROLES, "site", "gauge")
            if not is_key and not kinds.is_unit(left):
                row[n] = left
    return rows


def _column(labels: Sequence[str], main: int, unit_rows: list[bool], source: Source) -> Column:
    """Sort one column's labels, from the top down. `main` is the level of the header's own row."""
    own = labels[main]
    own_role = columns.role_of(own, source)
    names = [label for label in labels if _is_name(label)]
    is_generic = own_role in ("value", *_BESIDE_ROLES) or (own == "Q" and source.table == "samples")
    is_own_name = bool(own_role) and not (is_generic and names)
    is_own_name |= len(set(filter(None, labels))) == 1
    column, names, unit_words = Column(), [], []
    for level, label in enumerate(labels):
        if not label or label in labels[:level] or (unit_rows[level] and label in _LOGGER_UNITS):
            continue
        (name, unit), role = columns.split(label), columns.role_of(label, source)
        statistic = _STATISTIC.fullmatch(folded(name).rstrip("."))
        in_unit_row = unit_rows[level] and own and (level > main or "/" in label)
        if label == own and is_own_name:
            names.append(label)
        elif _is_part_of_unit(label):
            unit_words.append(label)
        elif statistic:
            column.statistic = "" if statistic["mean"] else name
            unit_words.append(unit)
        elif names and (role in ("value", *_BESIDE_ROLES) or BESIDE.fullmatch(key(label) or label)):
            if own_role not in _BESIDE_ROLES or not is_own_name:
                column.beside = {"value": "", "limit": name, "unit": name}.get(role, "remark")
            unit_words.append(unit)
        elif in_unit_row and not _is_name(label) and not _FRACTION.fullmatch(folded(label)):
            unit_words.append(label)  # a unit that is not known
        else:
            names.append(label)
    column.name = max(names, key=lambda name: (_weight(name, source), name == own), default="")
    column.groups = [name for name in names if name != column.name]
    if column.beside != "remark":
        _set_unit(column, [word.strip("()[] -") for word in unit_words if word])
    return column


def _is_part_of_unit(label: str) -> bool:
    plain = folded(label)
    is_unit = kinds.is_unit(label) and not _is_name(label)
    return is_unit or bool(_FACTOR.fullmatch(plain) or _BASIS.fullmatch(plain))


def _set_unit(column: Column, words: list[str]) -> None:
    """Join a unit, its factor and its basis, from whichever rows give them."""
    factors = [word for word in words if _FACTOR.fullmatch(folded(word))]
    bases = [word for word in words if _BASIS.fullmatch(folded(word))]
    found = [word for word in dict.fromkeys(words) if word not in factors + bases]
    name, own = columns.split(column.name)
    if not found and own and (factors or bases or column.statistic):
        column.name, found = name, [own]
    elif not found and not own:
        found = [unit for group in column.groups if (unit := columns.split(group)[1])][:1]
    column.unit = " ".join([*factors, *found, *bases])


def _is_name(label: str) -> bool:
    name, unit = columns.split(label)
    is_unit = columns.is_unit(label) or units.temperature(label)
    return not is_unit and (columns.is_unit(unit) or (len(name) > 1 and kinds.is_constituent(name)))


def _is_unit_label(label: str, source: Source) -> bool:
    """Return whether a label only gives a unit, as `Unit: mg/L` does."""
    return columns.role_of(label, source) == "unit" and columns.is_unit(columns.split(label)[1])


def _weight(label: str, source: Source) -> int:
    """Return how surely a label is its column's name, and not a group or a remark."""
    name, unit = columns.split(label)
    if _is_unit_label(label, source):
        return 0
    if columns.role_of(label, source) or kinds.is_constituent(name):
        return 3
    if label in source.listed or _FRACTION.fullmatch(folded(label)):
        return 0
    return 2 if unit else 1
