"""The sheets of an xlsx workbook, with what its formatting adds to their meaning."""

import datetime as dt
import html
import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from riverflux.inputs.read import limits
from riverflux.inputs.read.files import header, number_formats, tabs
from riverflux.inputs.read.files.tabs import Tab

_BARE_FORMULA = re.compile(rb'(?<!t="str")><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]{2,3}\d+"[^<>]*(?:/>|></c>)')
_RAISED = re.compile(rb'(<vertAlign val="superscript" ?/>(?:<[^<>]*/>)*</rPr><t[^<>]*>)([^<]*)')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^<>]* hidden="(?:1|true)"')
_COMMENTS = re.compile(rb'Target="[^"]*?(comments[^"]*\.xml)"')
_COMMENTED = re.compile(rb'<comment [^<>]*?ref="([A-Z]+\d+)"')
_COMMENT = re.compile(rb"(?s)<text>(.*?)</text>")
_SUPERSCRIPTS = str.maketrans("0123456789+-−()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁽⁾")


def read(data: bytes) -> tuple[list[Tab], str]:
    """Return the sheets, and the day from which the workbook counts its dates."""
    import openpyxl  # slow to import, and most runs have no workbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: _prepared(archive.read(name)) for name in archive.namelist()}
    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w") as plain:
        for name, content in parts.items():
            plain.writestr(name, content)
    book = openpyxl.load_workbook(stored, read_only=True, data_only=True)
    found = [
        Tab(sheet.title, sheet.sheet_state == "visible", partial(_rows, sheet, parts))
        for sheet in book.worksheets
    ]
    return found, f"{book.epoch:%Y-%m-%d}"


def _prepared(xml: bytes) -> bytes:
    """Keep superscripts, which openpyxl flattens, and drop far cells that only have a format."""

    def raised(found: re.Match[bytes]) -> bytes:
        text = found[2].decode().translate(_SUPERSCRIPTS)
        is_suffix = text.strip() in ("", "st", "nd", "rd", "th", "o", "*", "**")
        return (
            found[1]
            + (text if is_suffix or not re.search("[A-Za-z]", text) else f"^{text}").encode()
        )

    return (
        _EMPTY_CELL.sub(b"", _RAISED.sub(raised, xml)) if xml.startswith((b"<", b"\xef")) else xml
    )


def _rows(sheet: Any, parts: dict[str, bytes], tab: Tab) -> Iterator[list[str]]:
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    path = sheet._worksheet_path  # a read-only sheet offers no merged cells or hidden rows
    xml = parts[path]
    tab.merged = [
        (top - 1, left - 1, bottom - 1, right - 1)
        for left, top, right, bottom in (range_boundaries(r.decode()) for r in _MERGED.findall(xml))
    ]
    tab.marks = {"hidden_rows": [int(row) for row in _HIDDEN_ROW.findall(xml)]}
    tab.has_bare_formulas = bool(_BARE_FORMULA.search(xml))
    folder, _, name = path.rpartition("/")
    linked = _COMMENTS.findall(parts.get(f"{folder}/_rels/{name}.rels", b""))
    comments = b"".join(parts.get(f"xl/{target.decode()}", b"") for target in linked)
    commented = {coordinate_to_tuple(cell.decode()) for cell in _COMMENTED.findall(comments)}
    tab.comments = [
        html.unescape(re.sub(rb"<[^<>]*>", b"", text).decode())
        for text in _COMMENT.findall(comments)
    ]
    may_be_struck = b"<strike" in parts.get("xl/styles.xml", b"")
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    n_cells, shown = 0, _Formats()
    for number, row in enumerate(sheet.iter_rows(), 1):
        n_cells += len(row)
        if number > limits.WORKBOOK_ROWS or n_cells > limits.WORKBOOK_CELLS:
            raise tabs.too_large()
        texts = tabs.trimmed(["" if cell.value is None else _shown(cell) for cell in row])
        header.check_width(len(texts))
        if shown.mislead(row, texts, number):
            tab.marks.setdefault("number_shown", []).append(number)
        if may_be_struck and any(cell.value is not None and cell.font.strike for cell in row):
            tab.marks.setdefault("struck_out", []).append(number)
        if commented and any(
            (number, n) in commented and cell.data_type == "n" for n, cell in enumerate(row, 1)
        ):
            tab.marks.setdefault("cell_comment", []).append(number)
        yield texts


class _Formats:
    """Judges each column's number formats once, beside the text above them and in their row."""

    def __init__(self) -> None:
        self._above: dict[int, list[str]] = {}
        self._verdicts: dict[tuple[int, str], bool] = {}

    def mislead(self, row: Any, texts: list[str], number: int) -> bool:
        """Return whether a format says something of a number in this row that was not read."""
        found = False
        for n, (cell, text) in enumerate(zip(row, texts, strict=False)):
            if isinstance(cell.value, str) and number <= header.HEAD_ROWS:
                self._above.setdefault(n, []).append(text)
            elif cell.data_type == "n" and text and text[0] not in "<>":
                part = number_formats.section(cell.number_format, cell.value)
                if (n, part) not in self._verdicts:
                    beside = [*self._above.get(n, ()), *texts]
                    self._verdicts[n, part] = number_formats.changes_meaning(part, beside)
                found |= self._verdicts[n, part]
        return found


def _shown(cell: Any) -> str:
    """Return a cell as text, with what its number format adds to its meaning."""
    value = cell.value
    if value == dt.datetime(1900, 1, 1) and not re.search("[dy]", cell.number_format.lower()):
        return "24:00"
    if isinstance(value, int | float) and (style := cell.number_format) != "General":
        if style.endswith("%") and not style.endswith("\\%"):
            return f"{value * 100:.12g}%"
        if (sign := style.lstrip('"\\')[:1]) in ("<", ">"):
            return f"{sign}{value}"
        if isinstance(value, int) and not style.strip("0"):
            return str(value).zfill(len(style))
    return tabs.text(value)
