"""Text with commas, semicolons, tabs, bars or spaces between its cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from riverflux.core.errors import InputError
from riverflux.inputs.findings import Findings
from riverflux.inputs.read import limits
from riverflux.inputs.read.files import header
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source

NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n|\Z)")
_CHUNK_CELLS = 500_000


def read(data: bytes, source: Source, findings: Findings, encoding: str, row: int = 1) -> Sheet:
    """Return the sheet in UTF-8 text whose first line has the number `row`."""
    start, n_comments = _skip_comments(data)
    ends, lines = _first_lines(data, start)
    delimiter, position, headings, n_lines = _find_header(lines, source)
    header.check_width(len(headings))
    body = memoryview(data)[ends[n_lines - 1] :]
    first_row = row + n_comments + position + 1
    spaced = delimiter == " " or any(f'{delimiter} "' in line for line in lines)
    overlong: list[int] = []
    cells = None if spaced else _read_even(body, delimiter, len(headings))
    if cells is None:
        cells, overlong = _read_uneven(body, delimiter, len(headings))
    if overlong:
        findings.problem(
            "long_row",
            pd.DataFrame({"file": source.name, "row": np.add(overlong, first_row)}),
            f"more cells than the {len(headings)} of the header. A decimal comma or a name with "
            f"{NAMES[delimiter]} in it needs quotes round it.",
        )
    if data.find(b'"', ends[n_lines - 1]) >= 0 and _n_lines(data, ends[n_lines - 1]) > len(cells):
        _check_quotes(cells, delimiter, first_row)
    form = f"text in {encoding} with {NAMES[delimiter]}, header on row {first_row - 1}"
    sheet = header.make_sheet(
        source, findings, headings, cells, first_row, form=form, delimiter=delimiter
    )
    return sheet.only(~np.isin(sheet.rows - first_row, overlong)) if overlong else sheet


def _skip_comments(data: bytes) -> tuple[int, int]:
    """Return where the last opening comment starts (it may be the header) and the lines before."""
    start = count = 0
    for number, line in enumerate(_LINE.finditer(data)):
        if not line[0].startswith((b"#", b'"#')):
            break
        start, count = line.start(), number
    return start, count


def _first_lines(data: bytes, start: int) -> tuple[list[int], list[str]]:
    found = [line for line in islice(_LINE.finditer(data, start), limits.TITLE_ROWS) if line[0]]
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


def _find_header(lines: list[str], source: Source) -> tuple[str, int, list[str], int]:
    """Choose the delimiter that gives the best header, and then the most even rows."""
    best, text = None, "".join(lines)
    for delimiter in (delimiter for delimiter in NAMES if delimiter in text):
        if delimiter == " " and best and best[0][0]:
            break
        records = list(_records(lines, delimiter))
        widths = Counter(len(cells) for cells, _ in records if len(cells) > 1)
        if widths:
            (n_known, *_), position = header.locate([cells for cells, _ in records], source)
            headings, n_lines = records[position]
            rank = (n_known * (len(headings) > 1), delimiter != " ", widths[len(headings)])
            if best is None or rank > best[0]:
                best = rank, (delimiter, position, headings, n_lines)
    if best is None:
        cause = "it has no columns" if text.strip() else "it is empty"
        raise InputError(f"{cause}. Save the table as CSV, with a header.")
    return best[1]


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


def _read_uneven(body: memoryview, delimiter: str, width: int) -> tuple[pd.DataFrame, list[int]]:
    """Pad short rows, and return the positions of those that are too long."""
    lines = io.TextIOWrapper(io.BytesIO(body), "utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    chunks, overlong, count = [pd.DataFrame(columns=range(width), dtype="str")], [], 0
    try:
        while rows := list(islice(reader, _CHUNK_CELLS // width)):
            for position, row in enumerate(rows):
                if len(row) != width:
                    if any(map(as_text, row[width:])) and not row[0].startswith("#"):
                        overlong.append(count + position)
                    rows[position] = (row + [""] * width)[:width]
            count += len(rows)
            if count * width > max(limits.WORKBOOK_CELLS, 4 * len(body)):
                raise InputError("most rows are far shorter than the header. Is it one table?")
            chunks.append(pd.DataFrame(rows, dtype="str"))
    except csv.Error:
        raise InputError("a cell has no end. Look for a quote that is never closed.") from None
    return pd.concat(chunks, ignore_index=True), overlong


def _n_lines(data: bytes, start: int) -> int:
    count = data.count(b"\n", start) + (not data.endswith((b"\n", b"\r")))
    if b"\r" in data:
        count += data.count(b"\r", start) - data.count(b"\r\n", start)
    return count


def _check_quotes(cells: pd.DataFrame, delimiter: str, first_row: int) -> None:
    """Refuse a cell that has swallowed whole rows, which would otherwise vanish unseen."""
    mark = re.escape(delimiter) if delimiter in "|" else delimiter
    a_row = rf"[\r\n](?:[^\r\n{mark}]*{mark}){{{min(max(cells.shape[1] - 2, 1), 20)}}}"
    for _, column in cells.items():
        broken = column[column.str.contains(r"[\r\n]")]
        swallowed = broken[broken.str.contains(a_row) & broken.str.contains(r"[\r\n][^\r\n]*\d")]
        if len(swallowed):
            raise InputError(
                f"a quote opens in row {first_row + swallowed.index[0]} and runs on over the rows "
                "below. Close or remove it."
            )
