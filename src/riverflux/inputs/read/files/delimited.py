"""Text with commas, semicolons, tabs, bars or spaces between its cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from riverflux.core.errors import InputError
from riverflux.core.quantities import Bools
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.read import limits
from riverflux.inputs.read.files import aligned, header, tabs
from riverflux.inputs.read.shapes import headerless, kinds, transposed
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source

NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n|\Z)")
_CHUNK_CELLS = 500_000
_NO_END = "a cell has no end. Look for a quote that is never closed."

Records = list[tuple[list[str], int]]  # each with the number of lines up to its end


def read(
    data: bytes, source: Source, findings: Findings, encoding: str, row: int = 1
) -> list[Sheet]:
    """Return the sheets in UTF-8 text whose first line has the number `row`."""
    start, n_comments = _skip_comments(data)
    comments = [[line] for line in data[:start].decode().splitlines()[-limits.TITLE_ROWS :]]
    ends, lines = _first_lines(data, start)
    delimiter, position, records = _find_header(lines, source)
    head, row = [record for record, _ in records], row + n_comments
    header.check_title_rows(head, source)
    facts = {"form": f"text in {encoding} with {NAMES[delimiter]}", "delimiter": delimiter}
    maker = header.Maker(source, findings, facts)
    if transposed.date_row(head, source) or headerless.first_row(head, source) is not None:
        return maker.from_grid(_whole(data[start:].decode(), delimiter), row, comments)
    maker = maker.described(f"header on row {row + position}")
    (headings, n_lines), first_row = records[position], row + position + 1
    header.check_width(len(headings))
    above, body = [*comments, *head[:position]], memoryview(data)[ends[n_lines - 1] :]
    if delimiter == " ":
        above = [*comments, *([" ".join(record)] for record in head[:position])]
        if grid := _aligned(lines[n_lines - 1], body):
            table = pd.DataFrame(grid[1:], columns=range(len(grid[0])), dtype="str")
            return maker.from_table(above, grid[0], table, np.arange(len(table)) + first_row)
    spaced = delimiter == " " or any(f'{delimiter} "' in line for line in lines)
    extra: dict[int, list[str]] = {}
    table = None if spaced else _read_even(body, delimiter, len(headings))
    if table is None:
        table, extra = _read_uneven(body, delimiter, len(headings))
    if data.find(b'"', ends[n_lines - 1]) >= 0 and _n_lines(data, ends[n_lines - 1]) > len(table):
        _check_quotes(table, delimiter, first_row)
    rows: np.ndarray = np.arange(first_row, first_row + len(table), dtype=np.int32)
    short = rows[_short_rows(table)] if delimiter == " " and len(table) else rows[:0]
    if overlong := _overlong(extra, headings, first_row, maker):
        table, rows = table.drop(index=overlong), np.delete(rows, overlong)
    beside = [" ".join(filter(None, after)) for _, *after in extra.values()]
    sheets = [sheet.with_text(beside) for sheet in maker.from_table(above, headings, table, rows)]
    for sheet in sheets if len(short) else ():
        why = "a cell is missing, and spaces do not show which. It is taken for the last. Write NA."
        sheet.note("doubted", "short_row", np.isin(sheet.rows, short), why)
    return sheets


def _where(source: Source, rows: Any) -> pd.DataFrame:
    return pd.DataFrame({"file": source.name, "row": rows})


def _overlong(
    extra: dict[int, list[str]], headings: list[str], first_row: int, maker: header.Maker
) -> list[int]:
    """Report the rows that run past the header, and return those that are more than a comment."""
    aside = {}
    for position, (last, *after) in extra.items():
        text = " ".join(filter(None, after))
        is_apart = not after[0] or not (last or headings[-1])
        if is_apart and re.search(r"[^\W\d]{3}", text) and not kinds.is_value(text):
            aside[position] = text
    why = f"the text beside the table is not read: {quoted(aside.values())}."
    where = _where(maker.source, np.add(list(aside), first_row))
    maker.findings.note("read", "side_comment", where, why)
    overlong = [position for position in extra if position not in aside]
    maker.findings.problem(
        "long_row",
        _where(maker.source, np.add(overlong, first_row)),
        f"more cells than the {len(headings)} of the header. A decimal comma or a name with "
        f"{NAMES[maker.facts['delimiter']]} in it needs quotes round it.",
    )
    return overlong


def _aligned(heading: str, body: memoryview) -> list[list[str]] | None:
    """Return the cells by their positions, if the number of words does not give them."""
    lines = [heading.rstrip(), *map(str.rstrip, str(body, "utf-8").splitlines())]
    is_even = len({len(line.split()) for line in lines if line and line[0] != "#"}) == 1
    return None if is_even or any('"' in line for line in lines) else aligned.grid(lines)


def _short_rows(table: pd.DataFrame) -> Bools:
    """Return a mask of the rows that have some of the table's numbers, but lack the last."""
    is_number = table.apply(lambda column: column.str.fullmatch(kinds.NUMBER.pattern))
    numeric = is_number.sum() > (table != "").sum() / 2
    has_some = is_number.loc[:, numeric].iloc[:, :-1].any(axis=1)
    return ((table.loc[:, numeric] == "").any(axis=1) & has_some).to_numpy()


def _whole(text: str, delimiter: str) -> list[list[str]]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        return [tabs.trimmed([as_text(cell) for cell in record]) for record in reader]
    except csv.Error:
        raise InputError(_NO_END) from None


def _skip_comments(data: bytes) -> tuple[int, int]:
    """Return where the last opening comment starts (it may be the header) and the lines before."""
    start = count = 0
    for number, line in enumerate(_LINE.finditer(data)):
        if not line[0].startswith((b"#", b'"#')):
            break
        start, count = line.start(), number
    return start, count


def _first_lines(data: bytes, start: int) -> tuple[list[int], list[str]]:
    found = [line for line in islice(_LINE.finditer(data, start), header.HEAD_ROWS) if line[0]]
    if any(len(line[0]) > limits.LINE_BYTES for line in found):
        raise InputError(f"a line is over the limit of {limits.LINE_BYTES:,} bytes. Is it a table?")
    return [line.end() for line in found], [line[0].decode() for line in found]


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[list[str], int]]:
    """Yield each record and the number of lines up to its end."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for record in reader:
            yield [cell.strip() for cell in record], reader.line_num
    except csv.Error:
        return


def _find_header(lines: list[str], source: Source) -> tuple[str, int, Records]:
    """Choose the delimiter that gives the best header, and then the most even rows."""
    best, text, is_table = None, "".join(lines), False
    for delimiter in (delimiter for delimiter in NAMES if delimiter in text):
        records = list(_records(lines, delimiter))
        rows = [record for record, _ in records]
        widths = Counter(len(record) for record in rows if len(record) > 1)
        if not widths or (delimiter == " " and best and best[0][0]):
            continue
        (n_known, *_), position = header.locate(rows, source)
        width = len(rows[position])
        if delimiter == " " and is_table and best and best[1][1] >= position:
            continue
        is_even = widths[width] > max(0.8 * sum(map(any, rows[position:])), 1)
        # Decimal commas cut the rows of a table with semicolons, but not its header alike.
        if delimiter == "," and is_table and best and not (is_even and n_known):
            continue
        n_known = n_known if width > 1 and not _cuts_only_titles(rows[position + 1 :]) else 0
        if transposed.date_row(rows, source) or headerless.first_row(rows, source) is not None:
            n_known = max(n_known, 1)
        rank = (n_known, delimiter != " ", widths[width])
        if best is None or rank > best[0]:
            best = rank, (delimiter, position, records)
            is_table = is_even
    if best is None:
        header.check_title_rows([[line] for line in lines], source)
        cause = "it has no columns" if text.strip() else "it is empty"
        raise InputError(f"{cause}. Save the table as CSV, with a header.")
    return best[1]


def _cuts_only_titles(below: list[list[str]]) -> bool:
    """Return whether a delimiter leaves the data whole, as the comma of `Flow, 2020` does."""
    if any(len(row) > 1 and kinds.holds_data(row) for row in below):
        return False
    return any(len(row) == 1 and kinds.holds_data(row[0][:200].split()) for row in below)


def _read_even(body: memoryview, delimiter: str, width: int) -> pd.DataFrame | None:
    """Read quickly, if every row has as many cells as the header."""
    names = [str(number) for number in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(body)),
            pyarrow.csv.ReadOptions(column_names=names, block_size=2**24, use_threads=False),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    return table.to_pandas()


def _read_uneven(
    body: memoryview, delimiter: str, width: int
) -> tuple[pd.DataFrame, dict[int, list[str]]]:
    """Pad short rows. Of those that are too long, return the cells from the last column on."""
    lines = io.TextIOWrapper(io.BytesIO(body), "utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    chunks, extra, count = [pd.DataFrame(columns=range(width), dtype="str")], {}, 0
    try:
        while rows := list(islice(reader, _CHUNK_CELLS // width)):
            for position, row in enumerate(rows):
                if len(row) != width:
                    if any(map(as_text, row[width:])) and not row[0].startswith("#"):
                        extra[count + position] = list(map(as_text, row[width - 1 :]))
                    rows[position] = (row + [""] * width)[:width]
            count += len(rows)
            if count * width > max(limits.WORKBOOK_CELLS, 4 * len(body)):
                raise InputError("most rows are far shorter than the header. Is it one table?")
            chunks.append(pd.DataFrame(rows, dtype="str"))
    except csv.Error:
        raise InputError(_NO_END) from None
    return pd.concat(chunks, ignore_index=True), extra


def _n_lines(data: bytes, start: int) -> int:
    count = data.count(b"\n", start) + (not data.endswith((b"\n", b"\r")))
    if b"\r" in data:
        count += data.count(b"\r", start) - data.count(b"\r\n", start)
    return count


def _check_quotes(table: pd.DataFrame, delimiter: str, first_row: int) -> None:
    """Refuse a cell that has swallowed whole rows, which would otherwise vanish unseen."""
    mark = re.escape(delimiter) if delimiter in "|" else delimiter
    a_row = rf"[\r\n](?:[^\r\n{mark}]*{mark}){{{min(max(table.shape[1] - 2, 1), 20)}}}"
    for _, column in table.items():
        broken = column[column.str.contains(r"[\r\n]")]
        swallowed = broken[broken.str.contains(a_row) & broken.str.contains(r"[\r\n][^\r\n]*\d")]
        if len(swallowed):
            raise InputError(
                f"a quote opens in row {first_row + swallowed.index[0]} and runs on over the rows "
                "below. Close or remove it."
            )
