"""Read the chosen sheets of a workbook, and account for the others."""

import warnings
from dataclasses import replace

import numpy as np

from riverflux.core.errors import InputError
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.read import columns
from riverflux.inputs.read.files import calamine, choosing, header, xlsx
from riverflux.inputs.read.files.tabs import Tab
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import Source

_MARKS = {
    "hidden_rows": ("read", "these rows are hidden, and are read like the rest."),
    "struck_out": ("doubted", "a cell is struck out, and is used all the same. Empty it if wrong."),
    "cell_comment": ("doubted", "a number has a comment, which is not read. Put it in a column."),
    "number_as_text": ("doubted", "a large number is text, and may end in a footnote's digit."),
    "number_shown": (
        "doubted",
        "a number format shows another size, a unit or a mark, but the stored number is used. If "
        "what is shown holds, type it in. If not, clear the format.",
    ),
    "number_format": (
        "doubted",
        "a number format shows `<`, which cannot be read from this kind of file. Save it as xlsx.",
    ),
}


def read(data: bytes, kind: str, source: Source, findings: Findings) -> list[Sheet]:
    """Return the sheets that hold the source's table."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that are skipped
            tabs, day_zero = xlsx.read(data) if kind == "xlsx" else (calamine.read(data, kind), "")
            chosen, rivals = choosing.choose(tabs, source)
            grids = [tab.grid() for tab in chosen]
            unread = [tab for tab in tabs if tab not in chosen]
            notes = choosing.notes(unread, source)
            loose = choosing.loose_rows([tab for tab in unread if tab not in rivals], source)
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a damaged workbook can fail anywhere, in Rust with a panic
        cause = " ".join(str(error).split())[:100]
        raise InputError(f"the .{kind} workbook is damaged ({cause}). Save it again.") from None
    sheets = []
    for tab, grid in zip(chosen, grids, strict=True):
        name = f"{source.name} [{tab.title}]" if len(tabs) > 1 else source.name
        facts = {"name": name, "form": f"workbook, sheet {tab.title!r}", "title": tab.title}
        facts |= {"day_zero": day_zero} if day_zero else {}
        for sheet in header.Maker(source, findings, facts).from_grid(grid):
            _note_marks(sheet, tab)
            sheet = replace(sheet, elsewhere=tuple(loose))
            sheets.append(_with_constituent(sheet).with_text([*notes, *tab.comments]))
    if others := [tab.title for tab in tabs if tab not in chosen and tab not in rivals]:
        why = f"the sheets {quoted(others, 8)} are not read for the {source.table}."
        findings.note("read", "other_sheets", source.name, why)
    for sheet in sheets if rivals else ():
        why = (
            f"{quoted((tab.title for tab in rivals), 8)} may hold {source.table} too, and is not "
            "read. Name the sheet, or a list of all that count, with `read.sheet`."
        )
        kinds.doubt(sheet, "other_sheets", why)
    return sheets


def _note_marks(sheet: Sheet, tab: Tab) -> None:
    if tab.has_bare_formulas:
        why = (
            "it has formulas without stored results, and these cells count as empty. Open it in a "
            "spreadsheet and save it."
        )
        sheet.note("doubted", "formulas", None, why)
    for check, rows in tab.marks.items():
        what, why = _MARKS[check]
        sheet.note(what, check, np.isin(sheet.rows, rows), why)


def _with_constituent(sheet: Sheet) -> Sheet:
    """Take a title such as `TP` for the constituent of a sheet that names none."""
    source = sheet.source
    roles = {columns.role_of(column, source) for column in sheet.cells}
    if "value" not in roles or "constituent" in {*roles, *source.options}:
        return sheet
    name = source.renamed(sheet.title)
    if source.table != "samples" or not kinds.is_constituent(name):
        return sheet
    return replace(sheet, source=replace(source, options={**source.options, "constituent": name}))
