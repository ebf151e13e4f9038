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


def translate(sheet: Sheet) -> Sheet | None:
    measured = {column: found for column in sheet.cells if (found := _VALUE.fullmatch(column))}
    if not measured or sheet.source.table not in ("discharge", "samples"):
        return None
    plain = {"date": sheet.cells[columns.need(sheet, "date")]}
    for column, found in measured.items():
        name, unit = _NAMES.get(found[1], found[1]), found[2]
        if name == "FLOW" and sheet.source.table == "discharge":
            why = "flow is given at sampling times only. Prefer the gauge's own daily record."
            sheet.note("doubted", "spot_flow", None, why)
            return sheet.translated(AGENCY, plain | {f"flow ({unit})": sheet.cells[column]})
        if name != "FLOW":
            remarks = sheet.text(columns.named(sheet, f"Qualifiers{column[5:]}"))
            plain[f"{name} ({unit})"] = _with_limits(sheet, column, name, remarks)
            plain[f"{name} remark"] = remarks
    if sheet.source.table == "discharge":
        raise InputError("this workbook has no column of flow.")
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
