"""Text whose columns are lined up with spaces, so that a cell may be empty or hold spaces."""

import re

import numpy as np

from riverflux.inputs.read import columns
from riverflux.inputs.read.shapes import kinds

Span = tuple[int, int]
_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_TWO_VALUES = re.compile(rf"(?:{kinds.DATE.pattern}|[\d.,]*\d) +-?[\d.,]+")


def grid(lines: list[str]) -> list[list[str]] | None:
    """Return the cells of a header and the lines below it, or None if they are not lined up."""
    data = [line for line in lines[1:] if _is_data(line)]
    spans = _spans(data)
    if len(spans) < 2 or not any("  " in line.strip() for line in [lines[0], *data]):
        return None
    headings, words = _placed(lines[0], spans), lines[0].lstrip("# ").split()
    if len(words) == len(spans) and not all(headings) and _has_numbers(data, spans, headings):
        headings = words  # the header is not lined up with its columns
    spans, headings = _without_unheaded(spans, headings, data)
    if _has_numbers(data, spans, headings):
        return None
    rows, has_begun = [], False
    for line in lines[1:]:
        if _is_data(line):
            rows.append([line[start:end].strip() for start, end in spans])
            has_begun = True
        elif has_begun and _is_prose(line) and line.split() != words:
            rows.append([line.strip(), *[""] * (len(spans) - 1)])
        else:
            rows.append(_placed(line, spans))
    run_together = any(_TWO_VALUES.fullmatch(cell) for row in rows for cell in row)
    return None if run_together else [headings, *rows]


def _is_data(line: str) -> bool:
    """Return whether a line has a date or a number where a table's keys stand."""
    first = line.split()[:4]
    is_dated = any(kinds.DATE.match(word) for word in first)
    return not line.startswith("#") and (is_dated or sum(map(kinds.is_value, first)) > 1)


def _is_prose(line: str) -> bool:
    """Return whether a line runs on across the columns, as a footer does."""
    words = line.split()
    return (
        len(words) > 2 and bool(_PHRASE.fullmatch(line.strip())) and not kinds.is_value(words[-1])
    )


def _spans(lines: list[str]) -> list[Span]:
    """Return the stretches of positions that some line fills."""
    filled = np.zeros(max(map(len, lines), default=0) + 1, np.int8)
    for start, end in {word.span() for line in lines for word in _WORD.finditer(line)}:
        filled[start:end] = 1
    edges = np.flatnonzero(np.diff(filled, prepend=0)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _has_numbers(data: list[str], spans: list[Span], headings: list[str]) -> bool:
    """Return whether a column without a heading holds numbers."""
    unheaded = [span for span, heading in zip(spans, headings, strict=True) if not heading]
    return any(kinds.is_value(line[a:b].strip()) for a, b in unheaded for line in data[:100])


def _placed(line: str, spans: list[Span]) -> list[str]:
    """Return the words of a line of text, each in the column that it stands over or next to."""
    row, phrases = [""] * len(spans), list(_PHRASE.finditer(line))
    covered = [any(_overlap(phrase.span(), span) > 0 for phrase in phrases) for span in spans]
    for phrase in phrases:
        under = [n for n, span in enumerate(spans) if _overlap(phrase.span(), span) > 0]
        for piece in _WORD.finditer(line, *phrase.span()) if len(under) > 1 else [phrase]:
            n = max(under or range(len(spans)), key=lambda n: _overlap(piece.span(), spans[n]))
            if under or not (covered[n] or row[n]):  # or else it heads a column with no values
                row[n] = f"{row[n]} {piece[0]}".strip()
    return row


def _overlap(one: Span, other: Span) -> int:
    return min(one[1], other[1]) - max(one[0], other[0])


def _without_unheaded(
    spans: list[Span], headings: list[str], data: list[str]
) -> tuple[list[Span], list[str]]:
    """Join a column to its neighbour: `<` to its number, or an unheaded time to its date."""
    joined: list[Span] = []
    names: list[str] = []
    after_sign = False
    for (start, end), heading in zip(spans, headings, strict=True):
        is_close = bool(joined) and start - joined[-1][1] == 1
        is_sign = {line[start:end].strip() for line in data} <= {"", "<", ">"}
        completes = not heading or columns.is_unit(heading) or (names and not names[-1])
        if (after_sign and completes) or (is_close and not heading and not is_sign):
            joined[-1], names[-1] = (joined[-1][0], end), f"{names[-1]} {heading}".strip()
        else:
            joined.append((start, end))
            names.append(heading)
        after_sign = is_sign
    return joined, names
