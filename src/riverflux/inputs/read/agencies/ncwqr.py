"""Workbooks of the National Center for Water Quality Research, Heidelberg University."""

import re

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs.labels import each
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.sheet import Sheet

AGENCY = "Heidelberg NCWQR"
_VALUE = re.compile(r"Value \[(\w+)\] .*\(([^()]*)\)", re.IGNORECASE)
_NAMES = {"CL": "Cl", "SI": "Si"}
_SPOT_FLOW = "flow is given at sampling times only. Prefer the gauge's own daily record."
_OLDER = re.compile(r"(\w+), (mg/L(?:,? as \w+)?|cfs)(?: \(.*\))?", re.IGNORECASE)
_OLDER_MISSING = -9


def translate(sheet: Sheet) -> Sheet | None:
    measured = {column: found for column in sheet.cells if (found := _VALUE.fullmatch(column))}
    if sheet.source.table not in ("discharge", "samples"):
        return None
    if not measured:
        return _older(sheet) if columns.named(sheet, "Days since 741001") else None
    plain = {"date": sheet.cells[columns.need(sheet, "date")]}
    for column, found in measured.items():
        name, unit = _NAMES.get(found[1], found[1]), found[2]
        if name == "FLOW" and sheet.source.table == "discharge":
            sheet.note("doubted", "spot_flow", None, _SPOT_FLOW)
            return sheet.translated(AGENCY, plain | {f"flow ({unit})": sheet.cells[column]})
        if name != "FLOW":
            remarks = sheet.text(columns.named(sheet, f"Qualifiers{column[5:]}"))
            plain[f"{name} ({unit})"] = _with_limits(sheet, column, name, remarks)
            plain[f"{name} remark"] = remarks
    if sheet.source.table == "discharge":
        raise InputError("this workbook has no column of flow.")
    return sheet.translated(AGENCY, plain)


def _older(sheet: Sheet) -> Sheet:
    """Translate the older workbooks, which have one column for each constituent."""
    is_flow = sheet.source.table == "discharge"
    dated = (column for column in sheet.cells if column.lower().startswith("datetime"))
    plain = {"date": sheet.cells[next(dated, None) or columns.need(sheet, "date")]}
    for column in sheet.cells:
        found = _OLDER.fullmatch(column)
        if found and (found[1].lower() == "flow") == is_flow:
            absent = numbers.read(sheet, column).value == _OLDER_MISSING
            sheet.note(
                "dropped", "missing_code", absent, f"{found[1]} is -9, which means no value."
            )
            name = sheet.source.lookup("rename", column) or found[1]
            heading = f"{name} ({found[2].replace(',', '')})"
            plain[heading] = sheet.text(column).astype("str").mask(absent, "")
    if is_flow:
        sheet.note("doubted", "spot_flow", None, _SPOT_FLOW)
    return sheet.translated(AGENCY, plain)


def _with_limits(sheet: Sheet, column: str, name: str, remarks: pd.Series) -> pd.Series:
    """Give a limit to readings of zero or less that are marked as below detection."""
    values = numbers.read(sheet, column).value
    lacking = each(remarks, lambda text: "below detection" in text.lower()) & ~(values > 0)
    stated = sheet.source.lookup("limits", sheet.source.renamed(name))
    if not lacking.any() or stated is not None or not (values > 0).any():
        return sheet.cells[column]
    least = values[values > 0].min()
    why = (
        f"{name} is below detection, but the number beside it is no limit. The smallest positive "
        f"reading, {least:g}, stands in. Set `read.limits.{name}` to the true one."
    )
    sheet.note("converted", "assumed_limit", lacking, why)
    return sheet.text(column).astype("str").mask(lacking, np.format_float_scientific(least))
