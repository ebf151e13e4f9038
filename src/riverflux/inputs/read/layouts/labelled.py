"""Rows that have a label in place of a date: summaries, limits and standards."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from riverflux.inputs import labels
from riverflux.inputs.findings import quoted
from riverflux.inputs.read import calendar, columns, numbers
from riverflux.inputs.read.layouts import statements
from riverflux.inputs.read.sheet import Sheet, as_text, categories
from riverflux.inputs.read.sources import folded

_STATISTIC = (
    r"(sub)?totals?|sum(me|a)?|mean|average|avg|median[ae]?|min(im(um|o))?|max(im(um|o))?|count|n"
    r"|st(an)?d(ard)? ?(dev(iation)?|err(or)?)?|stdev|s ?[de]|cv|variance|range|geomean|percentile"
    r"|(no|number) of \w+|mittel(wert)?|moyenne|m[eé]dia|promedio|anzahl|平均值?|[合總总][計计]"
    r"|最[大小]值?|guidelines?|standard|criteri(on|a)|objective|threshold|target"
)
_SUMMARY = re.compile(
    r"((grand|annual|monthly|yearly|overall|geometric|arithmetic|year|wy|th|water quality) )*"
    rf"({_STATISTIC})( (value|of|for|all|year|wy|samples))*"
)
_ALL_ROWS, _END_ROWS = 100_000, 30  # of a longer sheet, only both ends are looked at
_MOST_LABELS = 2000


def without_labelled(sheet: Sheet, when: Mapping[str, str]) -> Sheet:
    """Drop the rows that sum a sheet up, and keep a row of limits as `Sheet.limits`."""
    column = when.get("date") or when.get("month") or when["day_of_year"]
    if sheet.cells[column].dtype.kind == "M" and not sheet.cells[column].hasnans:
        return sheet
    cells, undated = sheet.cells[column], np.zeros(len(sheet), bool)
    ends = (slice(_END_ROWS), slice(-_END_ROWS, None))
    for rows in ends if len(sheet) > _ALL_ROWS else (slice(None),):
        part = cells.iloc[rows]
        worded = np.ones(len(part), bool)
        if part.dtype == "str":  # dates are many and all different, so they are ruled out at once
            worded = ~part.str.contains(r"^\d.*\d$").to_numpy(bool)
        if worded.any():
            undated[rows][worded] = labels.each(categories(part[worded]), _is_undated)
    if not undated.any():
        return sheet
    foot = np.flatnonzero(~undated).max(initial=-1)
    positions = np.flatnonzero(undated)[-_MOST_LABELS:]
    summary, is_limit = np.zeros(len(sheet), bool), np.zeros(len(sheet), bool)
    limits: dict[str, str] = {}
    for position, written in zip(
        positions, sheet.cells.iloc[positions].to_numpy(object), strict=True
    ):
        row = dict(zip(sheet.cells, map(as_text, written), strict=True))
        if any(_names_limit(text, sheet) for text in row.values()):
            is_limit[position] = True
            given = {c: text for c, text in row.items() if numbers.read_cell(text).value > 0}
            limits = given | limits
        elif _is_standard(row[column]) or _names_statistic(row):
            summary[position] = True
        elif position > foot >= 0 and (row[column] or summary[foot:position].any()):
            summary[position] = _sums_up(sheet.only(~undated), row)
    if is_limit.sum() > 1:
        why = (
            f"of the rows of limits, the first is used for non-detects: {quoted(limits.values())}."
        )
        sheet.note("kept", "two_candidates", is_limit, why)
    sheet.note("read", "limit_row", is_limit, "a row of limits.")
    sheet.note("dropped", "totals", summary, "a row of totals, statistics or standards.")
    return replace(sheet.only(~summary & ~is_limit), limits=limits)


def _words(text: str) -> str:
    plain = re.sub(r"\(.*\)", "", folded(text[:60]))
    return " ".join(w for w in re.findall(r"[^\W\d_]+", plain) if not calendar.month_number(w))


def _is_undated(text: str) -> bool:
    if text[:1].isdigit() and text[-1].isdigit():
        return False
    has_digit = any(map(str.isdigit, text))
    if has_digit:
        return bool(_SUMMARY.fullmatch(_words(text))) or _is_standard(text)
    return not calendar.month_number(text)


def _is_standard(label: str) -> bool:
    """Return whether a label names a level to be met, whoever set it and in whatever year."""
    return statements.is_of_standard(label) and not re.search(r"\d[-/.:]\d+[-/.:]|(?i:time)", label)


def _names_statistic(row: Mapping[str, str]) -> bool:
    return any(_SUMMARY.fullmatch(_words(text)) for c, text in row.items() if _may_label(c, row))


def _may_label(column: str, row: Mapping[str, str]) -> bool:
    """A lone N is a label only at the start of a row: elsewhere it is nitrogen, or a flag."""
    return len(row[column]) > 2 or column == next(filter(row.get, row), None)


def _names_limit(text: str, sheet: Sheet) -> bool:
    if text.startswith(("<", "≤")):  # a result, whose date may stand in a row above
        return False
    return sheet.source.table == "samples" and columns.role_of(text, sheet.source) == "limit"


def _sums_up(dated: Sheet, row: Mapping[str, str]) -> bool:
    """Return whether every number in a row is one statistic of its column, in any language."""
    fits = []
    for column, text in row.items():
        if not np.isnan(number := numbers.read_cell(text).value):
            values = numbers.read(dated.muted(), column).value
            values = values[~np.isnan(values)]
            if len(values) < 2:
                return False
            usual = [values.mean(), values.sum(), np.median(values), values.min(), values.max()]
            fits.append(np.isclose([*usual, len(values), values.std(ddof=1)], number, rtol=0.02))
    return bool(fits) and bool(np.all(fits, axis=0).any())
