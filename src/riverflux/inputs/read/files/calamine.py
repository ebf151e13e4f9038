"""The sheets of xls, xlsb and OpenDocument workbooks. Their formatting cannot be read."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from riverflux.core.errors import InputError
from riverflux.inputs.read import limits
from riverflux.inputs.read.files import tabs
from riverflux.inputs.read.files.tabs import Tab
from riverflux.inputs.read.shapes import kinds

# A number format that shows `<` before a number, as xls stores it and as OpenDocument shows it.
_SIGN_IN_XLS = re.compile(rb'(?s)\x1e\x04.{7}["\\]\x00?<')
_SIGN_IN_ODS = re.compile(rb'office:value="[^<>]*>\s*<text:p>&lt;')


def read(data: bytes, kind: str) -> list[Tab]:
    import python_calamine as calamine

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except calamine.CalamineError as error:
        if (
            isinstance(error, calamine.PasswordError)
            or "EncryptedPackage".encode("utf-16-le") in data
        ):
            raise InputError("the workbook has a password. Save it without one.") from None
        raise
    if kind == "ods":
        has_signs = _SIGN_IN_ODS.search(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))
    else:
        has_signs = _SIGN_IN_XLS.search(data)
    return [
        Tab(
            one.name,
            one.visible == calamine.SheetVisibleEnum.Visible,
            partial(_rows, book, bool(has_signs)),
        )
        for one in book.sheets_metadata
        if one.typ == calamine.SheetTypeEnum.WorkSheet
    ]


def _rows(book: Any, has_signs: bool, tab: Tab) -> Iterator[list[str]]:
    sheet = book.get_sheet_by_name(tab.title)
    if (sheet.total_height + 1) * (sheet.total_width + 1) > limits.WORKBOOK_CELLS:
        raise tabs.too_large()
    values = sheet.to_python(skip_empty_area=False)
    tab.merged = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    tab.marks = {"number_as_text": _raised_digits(values)}
    if has_signs:
        tab.marks["number_format"] = list(range(1, len(values) + 1))
    for row in values:
        yield tabs.trimmed(list(map(tabs.text, row)))


def _raised_digits(values: list[list[Any]]) -> list[int]:
    """Return the rows in which digits typed as text exceed every true number of their column."""
    found = []
    for column in zip(*values, strict=True):
        true = [value for value in column if isinstance(value, int | float)]
        texts = {n: v for n, v in enumerate(column, 1) if isinstance(v, str) and v.isdecimal()}
        if len(true) > len(texts):
            found += [
                n
                for n, text in texts.items()
                if kinds.is_value(text) and int(text[:20]) > max(true)
            ]
    return found
