"""Excel workbooks."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import identifiers
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.read import columns, limits
from riverflux.inputs.read.files import header
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.read.sources import Source, folded

_TITLES = {"discharge": ("discharge", "flow", "flows"), "gauges": ("gauges", "gages")}
_BARE_FORMULA = re.compile(rb'(?<!t="str")><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
Grid = list[list[str]]


def read(data: bytes, source: Source, findings: Findings) -> list[Sheet]:
    """Return the sheets that hold the source's table."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it skips
            grids, skipped, day_zero = _grids(data, source)
        uncalculated = _has_bare_formulas(data)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in openpyxl
        cause = " ".join(str(error).split())[:100]
        raise InputError(f"the workbook is damaged ({cause}). Save it again.") from None
    if uncalculated:
        why = (
            "it has formulas without stored results, and these cells count as empty. Open it in a "
            "spreadsheet and save it."
        )
        findings.note("doubted", "formulas", source.name, why)
    if skipped:
        why = f"the sheets {quoted(skipped, 8)} are not read for the {source.table}."
        findings.note("read", "other_sheets", source.name, why)
    sheets = []
    for title, grid in grids.items():
        position = header.locate(grid, source)[1]
        width = max(map(len, grid), default=0)
        if width * len(grid) > limits.WORKBOOK_CELLS:
            raise _too_large()
        headings, *rows = [row + [""] * (width - len(row)) for row in grid[position:]] or [[]]
        facts = {
            "name": f"{source.name} [{title}]" if skipped or len(grids) > 1 else source.name,
            "form": f"workbook, header on row {position + 1} of {title!r}",
            "title": title,
            "day_zero": day_zero,
        }
        cells = pd.DataFrame(rows, columns=range(width), dtype="str")
        sheets.append(header.make_sheet(source, findings, headings, cells, position + 2, **facts))
    return sheets


def _has_bare_formulas(data: bytes) -> bool:
    """Return whether a program wrote formulas that no spreadsheet has calculated."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
    return any(_BARE_FORMULA.search(archive.read(name)) for name in names)


def _grids(data: bytes, source: Source) -> tuple[dict[str, Grid], list[str], str]:
    import openpyxl  # slow to import, and most runs have no workbook

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    tabs = {tab.title: tab for tab in book.worksheets}
    grids = {title: list(_rows(tabs[title])) for title in _choose(tabs, source)}
    for grid in grids.values():
        while grid and not grid[-1]:
            grid.pop()
    return grids, [title for title in tabs if title not in grids], f"{book.epoch:%Y-%m-%d}"


def _choose(tabs: dict[str, Any], source: Source) -> list[str]:
    if len(tabs) == 1:
        return list(tabs)
    stated = source.options.get("sheet", [])
    if wanted := [folded(title) for title in ([stated] if isinstance(stated, str) else stated)]:
        chosen = [title for title in tabs if folded(title) in wanted]
        if len(chosen) < len(wanted):
            raise InputError(f"`sheet` is {stated!r}, but its sheets are {quoted(tabs, 12)}.")
        return chosen
    shown = [title for title, tab in tabs.items() if tab.sheet_state == "visible"]
    if own := [t for t in shown if key(t) in _TITLES.get(source.table, (source.table,))]:
        return own[:1]
    tables = [title for title in shown if _may_hold(tabs[title], source)]
    names = [identifiers.within(title, source.listed) for title in tables]
    one_each = any(names) and len(set(filter(None, names))) == sum(map(bool, names))
    if one_each:
        return [title for title, name in zip(tables, names, strict=True) if name]
    if len(tables) == 1 or (tables and all(re.fullmatch(r"\D{0,3}\d{4}", t) for t in tables)):
        return tables
    raise InputError(
        f"which of the sheets {quoted(tables or tabs, 12)} holds the {source.table}? Name it, or "
        "a list of them, with `read.sheet`."
    )


def _may_hold(tab: Any, source: Source) -> bool:
    rows = list(islice(_rows(tab), limits.TITLE_ROWS))
    (n_known, _, n_cells), position = header.locate(rows, source)
    if not n_known or n_cells < 2:
        return False
    parts = [columns.split(cell) for cell in rows[position]]
    names = {key(name) for name, _ in parts}
    dated = any(names & set(columns.ALIASES[role]) for role in ("date", "time", "month"))
    if source.table in ("samples", "discharge") and not source.options.get("columns"):
        return dated and any(any(map(str.isdigit, "".join(row))) for row in rows[position + 1 :])
    return True


def _rows(tab: Any) -> Iterator[list[str]]:
    tab.reset_dimensions()  # the size that a sheet declares is often wrong
    n_cells = 0
    for number, row in enumerate(tab.iter_rows(), 1):
        n_cells += len(row)
        if number > limits.WORKBOOK_ROWS or n_cells > limits.WORKBOOK_CELLS:
            raise _too_large()
        texts = ["" if cell.value is None else _shown(cell) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        header.check_width(len(texts))
        yield texts


def _too_large() -> InputError:
    return InputError(
        f"a sheet is over the limit of {limits.WORKBOOK_ROWS:,} rows or "
        f"{limits.WORKBOOK_CELLS:,} cells. Save it as CSV."
    )


def _shown(cell: Any) -> str:
    """Return a cell as text, with what its number format adds to its meaning."""
    value = cell.value
    if isinstance(value, dt.datetime):
        value = (value + dt.timedelta(seconds=0.5)).replace(microsecond=0)
        return str(value if value.time() != dt.time() else value.date())
    if isinstance(value, int | float) and (style := cell.number_format) != "General":
        if style.endswith("%") and not style.endswith("\\%"):
            return f"{value * 100:.12g}%"
        if style.lstrip('"\\').startswith("<"):
            return f"<{value}"
        if isinstance(value, int) and not style.strip("0"):
            return str(value).zfill(len(style))
    return as_text(value)
