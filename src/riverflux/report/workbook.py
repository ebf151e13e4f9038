"""`tables.xlsx`: the main tables, one to a sheet."""

import io
import math
import zipfile
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from riverflux import __version__
from riverflux.core.tables import for_users
from riverflux.report import summary
from riverflux.report.front_sheets import Sheet, front_sheets
from riverflux.report.results import Results

MAX_ROWS = 100_000
MAX_CELL_CHARACTERS = 32_767
# The earliest time that a zip file can hold. With the clock's, no two runs would be alike.
NO_TIME = datetime(1980, 1, 1)
SHEETS = {
    "mean_loads": "Each site's mean annual load and yield, with 90% intervals where there are any",
    "loads": "Annual loads by method",
    "period_means": "Mean loads of several years, with 90% intervals",
    "yields": "The yields that sites are compared by",
    "yields_by_method": "Annual yields, with the methods side by side",
    "trends": "Changes in flow-normalised load",
    "kendall": "Seasonal Kendall tests of the samples",
    "flow_trends": "Trends in low, mean and high flow",
    "targets": "Each year against the targets",
    "load_duration": "The flow zones of the load-duration curves",
    "concentrations": "Concentrations by season",
    "correlations": "Correlations between sites",
    "equations": "The regressions, and how well they predict",
    "regressions": "The regressions' coefficients",
    "predictions": "Exports predicted for other catchments",
    "source_budget": "The export by source, and what is retained",
    "source_catchments": "Each reach's catchment, ranked by the yield that it delivers",
    "source_scenarios": "What each scenario changes",
    "source_scenario_targets": "The scenarios against the targets",
    "source_coefficients": "The source model's coefficients",
    "indicators": "Flux duration and C–Q indicators",
    "sampling_error": "Errors of simulated sampling designs",
    "advice_summary": "How often to sample",
    "advice": "The error to expect at each sampling interval",
    "true_error": "Each method's error against the true loads",
    "reproduction": "A publication's numbers beside ours",
    "analysis_notes": "What the comparisons left out or doubt",
    "data_checks": "Input that was dropped, merged, converted or doubted",
    "sites": "The sites table, as it was understood",
}


def workbook(results: Results) -> bytes:
    """Return the workbook. The sheet `about` lists the tables, and says what is left out."""
    tables = dict(results.tables)
    if results.has_sites:
        tables["mean_loads"] = summary.mean_loads(results)
    sheets, about = {}, list(_provenance(results))
    for name in (name for name in SHEETS if name in tables and len(tables[name])):
        table, text = tables[name], SHEETS[name]
        if name == "loads" and len(table) > MAX_ROWS:
            table = table[table["method"] == results.method]
            text += f". Only {results.method} fits here: loads.csv has every method"
        if len(table) > MAX_ROWS:
            file = name.replace("source_", "sources/")
            text = f"Left out for its {len(tables[name]):,} rows: see {file}.csv"
        else:
            # Someone may send on a single sheet.
            marked = table.assign(synthetic=True) if results.synthetic else table
            sheets[name] = for_users(marked)
        about.append((name, text))
    about += [(f"SHA-256 of {path}", digest) for path, digest in results.input_sha256.items()]

    book = Workbook(write_only=True)
    for name, sheet in front_sheets(results).items() if results.has_sites else ():
        _add_formatted(book, name, sheet)
    _add_sheet(book, "about", pd.DataFrame(about, columns=["item", "value"], dtype=object), 100)
    for name, table in sheets.items():
        _add_sheet(book, name, table, 50)
    return _timeless(book)


def _provenance(results: Results) -> Iterator[tuple[str, Any]]:
    yield "basin", results.settings["name"]
    if results.synthetic:
        yield "SYNTHETIC", "Every number here comes from generated data, not from measurements"
    yield "made by", f"riverflux {__version__}"
    yield "seed", str(results.settings["seed"])


def _add_sheet(book: Workbook, name: str, table: pd.DataFrame, max_width: int) -> None:
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(table.shape[1])}{len(table) + 1}"
    for at, (column, values) in enumerate(table.items(), 1):
        longest = max(len(str(text)) for text in (column, *values[:200]))
        sheet.column_dimensions[get_column_letter(at)].width = min(longest + 3, max_width)
    header = [_text_cell(sheet, str(column)) for column in table]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in zip(*(table[name].to_numpy(object, na_value=None) for name in table), strict=True):
        sheet.append([_cell(sheet, value) for value in row])


def _add_formatted(book: Workbook, name: str, content: Sheet) -> None:
    sheet, table = book.create_sheet(name), content.table
    top = len(content.lines) + 2
    sheet.freeze_panes = f"B{top + 1}"
    sheet.sheet_view.showGridLines = False
    sheet.auto_filter.ref = f"A{top}:{get_column_letter(max(table.shape[1], 1))}{top + len(table)}"
    for at, (_, values) in enumerate(table.items(), 1):
        longest = 11 if values.dtype.kind in "fi" else max(map(len, map(str, values)), default=0)
        sheet.column_dimensions[get_column_letter(at)].width = min(max(longest, 11) + 3, 60)
    lines = [_text_cell(sheet, text) for text in content.lines]
    lines[0].font = Font(bold=True, size=14)
    header = [_text_cell(sheet, str(column)) for column in table]
    for cell in header:
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", "0C3147")
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    for row in (*([line] for line in lines), [], header):
        sheet.append(row)
    for values in table.to_numpy(object, na_value=None):
        sheet.append([_rounded_cell(sheet, value) for value in values])


def _rounded_cell(sheet: Any, value: Any) -> Any:
    """Show three digits or more of a number. The cell keeps them all."""
    if not isinstance(value, float) or math.isinf(value):
        return _cell(sheet, value)
    cell = WriteOnlyCell(sheet, value)
    decimals = 0 if value.is_integer() else max(0, 2 - math.floor(math.log10(abs(value))))
    cell.number_format = f"#,##0.{'0' * decimals}".rstrip(".")
    return cell


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, float) and math.isinf(value):
        value = str(value)
    if isinstance(value, str):
        return _text_cell(sheet, value) if value else None
    return value


def _text_cell(sheet: Any, text: str) -> Any:
    """Return a cell that stays text, however much it looks like a formula or an error."""
    text = ILLEGAL_CHARACTERS_RE.sub("\N{REPLACEMENT CHARACTER}", text)
    if len(text) > MAX_CELL_CHARACTERS:
        end = "… (the CSV file has the rest)"
        text = text[: MAX_CELL_CHARACTERS - len(end)] + end
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    return cell


def _timeless(book: Workbook) -> bytes:
    book.properties.creator = "riverflux"
    book.properties.created = book.properties.modified = NO_TIME
    stamped, plain = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(stamped, "w")).save()
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(plain, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return plain.getvalue()
