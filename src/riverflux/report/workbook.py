"""`tables.xlsx`: the main tables, one to a sheet."""

import io
import math
import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from riverflux import __version__
from riverflux.core.tables import for_users
from riverflux.report import summary
from riverflux.report.front_sheets import Sheet, front_sheets
from riverflux.report.results import Results

MAX_ROWS = 100_000
MAX_CELL_CHARACTERS = 32_767
# What XML cannot hold, and the tag by which XlsxWriter would take text for markup.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|^<(?=r>)")
# With the clock's time, no two runs would be alike.
NO_TIME = datetime(1980, 1, 1)
HEADING = {
    "bold": True,
    "color": "white",
    "bg_color": "#0C3147",
    "text_wrap": True,
    "valign": "top",
}
TITLE_PT, HEADING_PT = 22, 45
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

    book = Workbook(
        content := io.BytesIO(), {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}
    )
    book.set_properties({"author": "riverflux", "created": NO_TIME})
    for name, sheet in front_sheets(results).items() if results.has_sites else ():
        _add_formatted(book, name, sheet)
    _add_sheet(book, "about", pd.DataFrame(about, columns=["item", "value"], dtype=object), 100)
    for name, table in sheets.items():
        _add_sheet(book, name, table, 50)
    book.close()
    return content.getvalue()


def _provenance(results: Results) -> Iterator[tuple[str, Any]]:
    yield "basin", results.settings["name"]
    if results.synthetic:
        yield "SYNTHETIC", "Every number here comes from generated data, not from measurements"
    yield "made by", f"riverflux {__version__}"
    yield "seed", str(results.settings["seed"])


def _add_sheet(book: Workbook, name: str, table: pd.DataFrame, max_width: int) -> None:
    sheet = _start_sheet(book, name, table, top=0)
    bold = book.add_format({"bold": True})
    for at, (column, values) in enumerate(table.items()):
        longest = max(len(str(text)) for text in (column, *values[:200]))
        sheet.set_column(at, at, min(longest + 3, max_width))
        _write(sheet, 0, at, str(column), bold)
    rows = zip(*(table[name].to_numpy(object, na_value=None) for name in table), strict=True)
    for row, values in enumerate(rows, 1):
        for at, value in enumerate(values):
            if value is not None:
                _write(sheet, row, at, value)


def _add_formatted(book: Workbook, name: str, content: Sheet) -> None:
    table, top = content.table, len(content.lines) + 1
    sheet = _start_sheet(book, name, table, top)
    sheet.hide_gridlines(2)
    # LibreOffice does not fit a row to its text, and would hide the units.
    sheet.set_row(0, TITLE_PT)
    sheet.set_row(top, HEADING_PT)
    title = book.add_format({"bold": True, "font_size": 14})
    for row, text in enumerate(content.lines):
        _write(sheet, row, 0, text, None if row else title)
    for at, (column, values) in enumerate(table.items()):
        is_number = values.dtype.kind in "fi"
        heading = book.add_format(HEADING | {"align": "right" if is_number else "left"})
        longest = 11 if is_number else max(map(len, map(str, values)), default=0)
        sheet.set_column(at, at, min(max(longest, 11) + 3, 60))
        _write(sheet, top, at, str(column), heading)
    style = cache(lambda digits: book.add_format({"num_format": digits}))
    for row, values in enumerate(table.to_numpy(object, na_value=None), top + 1):
        for at, value in enumerate(values):
            if value is not None:
                _write(sheet, row, at, value, style(_digits(value)))


def _start_sheet(book: Workbook, name: str, table: pd.DataFrame, top: int) -> Any:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(top + 1, 1)
    sheet.autofilter(top, 0, top + len(table), max(table.shape[1] - 1, 0))
    return sheet


def _digits(value: Any) -> str:
    """Return a format that shows three digits or more of a number. The cell keeps them all."""
    if not isinstance(value, float) or math.isinf(value):
        return "General"
    decimals = 0 if value.is_integer() else max(0, 2 - math.floor(math.log10(abs(value))))
    return f"#,##0.{'0' * decimals}".rstrip(".")


def _write(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    """Text stays text, however much it looks like a formula or a link."""
    if isinstance(value, float) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
    elif not isinstance(value, str | float):
        sheet.write(row, column, value, style)
    elif text := _fitted(str(value)):
        sheet.write_string(row, column, text, style)


def _fitted(text: str) -> str:
    text = UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text)
    end = "… (the CSV file has the rest)"
    return (
        text if len(text) <= MAX_CELL_CHARACTERS else text[: MAX_CELL_CHARACTERS - len(end)] + end
    )
