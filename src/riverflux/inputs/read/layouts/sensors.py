"""Sheets of sensor readings: a row for each reading, or a column for each sensor."""

from collections import Counter

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import units, variables
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import columns, dates, numbers
from riverflux.inputs.read.choices import Codes
from riverflux.inputs.read.layouts import companions, grouped, labelled, remarks, series
from riverflux.inputs.read.layouts.flow import NO_FLOW, NO_VALUE
from riverflux.inputs.read.sheet import Sheet

# Campbell's loggers write the last two for a failed measurement.
_NO_READING = (*NO_VALUE, *NO_FLOW, "***", "inf", "-inf", "-7999", "7999")


def read(sheet: Sheet) -> pd.DataFrame:
    """Return the raw rows: `site, variable, time, timed, value, unit, marked, above, file, row`."""
    when = dates.find(sheet)
    sheet = grouped.with_periods(sheet, when)
    site = columns.find(sheet, "site", "gauge")
    sheet = series.of_one_place(labelled.without_labelled(sheet, when), "site", site)
    roles = {"site": site, **when, "unit": columns.find(sheet, "unit")}
    roles["variable"] = columns.find(sheet, "variable", "constituent")
    others = [column for column in sheet.cells if column not in roles.values()]
    marks = [c for c in others if companions.is_remark(sheet, c) or _is_coded(sheet, c)]
    names = _value_columns(sheet, roles, [column for column in others if column not in marks])
    series.describe(sheet, roles, names)

    owners = companions.by_name(sheet, others)
    parts = {}
    for column, (name, unit) in names.items():
        own = [mark for mark in marks if owners.get(mark, ("", column))[1] == column]
        parts[column] = _readings(sheet, column, own).assign(**_labels(sheet, roles, name, unit))
    filled = np.any([part["value"].notna() for part in parts.values()], axis=0)
    stamps = series.stamps(sheet.only(filled), when, "site", site).drop(columns="offset_min")
    tables = []
    for part in parts.values():
        part = pd.concat([stamps, part[filled].reset_index(drop=True)], axis=1)
        tables.append(part[part["value"].notna() & part["time"].notna()])
    return series.joined(tables)


def _is_coded(sheet: Sheet, column: str) -> bool:
    return bool(Codes(sheet, column)) and not _name_and_unit(sheet, column)[1]


def _value_columns(
    sheet: Sheet, roles: dict[str, str | None], others: list[str]
) -> dict[str, tuple[str, str]]:
    """Return each column of readings, with the name and the unit in its heading."""
    if value := columns.find(sheet, "value"):
        stated = sheet.source.options.get("variable", "")
        if not roles["variable"] and not stated:
            raise InputError(f"{columns.absent(sheet, 'variable')} Or set `read.variable`.")
        return {value: (stated, _name_and_unit(sheet, value)[1])}
    found = {column: _name_and_unit(sheet, column) for column in others}
    found = {
        column: (name, unit)
        for column, (name, unit) in found.items()
        if not variables.is_housekeeping(name) and not units.flow(unit)
        if _is_numeric(sheet, column)
    }
    if not found:
        raise InputError(
            f"no column of readings among {quoted(sheet.cells, 12)}. Give one for each sensor, "
            "such as `turbidity (FNU)`, or the columns `variable`, `value` and `unit`."
        )
    counts = Counter(name for name, _ in found.values())
    named = {c: (n if counts[n] == 1 else f"{n} {u}".strip(), u) for c, (n, u) in found.items()}
    if len(set(named.values())) < len(named):
        twice = [column for column in named if counts[found[column][0]] > 1]
        raise InputError(
            f"the columns {quoted(twice, 6)} name one sensor. Give each its own heading, or leave "
            "one out with `read.ignore`."
        )
    return named


def _is_numeric(sheet: Sheet, column: str) -> bool:
    return sheet.cells[column].dtype.kind in "fiu" or numbers.share_numeric(sheet, column) > 0.5


def _name_and_unit(sheet: Sheet, column: str) -> tuple[str, str]:
    heading = sheet.heading(column)
    name, unit = columns.split(heading)
    if not unit:
        name, unit = variables.split(heading)
    name = sheet.source.lookup("rename", heading, name) or variables.usual(
        name.removesuffix("_Avg")
    )
    return name, sheet.units.get(column, "") or unit


def _labels(
    sheet: Sheet, roles: dict[str, str | None], name: str, unit: str
) -> dict[str, pd.Series]:
    source = sheet.source
    variable = constant(name, len(sheet))
    if roles["variable"]:
        written = series.names(sheet, "variable", roles["variable"])
        variable = mapped(variables.usual, written)

    def unit_of(sensor: str, in_cell: str) -> str:
        return source.renamed(in_cell or unit or source.lookup("units", sensor) or "")

    return {"variable": variable, "unit": mapped(unit_of, variable, sheet.text(roles["unit"]))}


def _readings(sheet: Sheet, column: str, marks: list[str]) -> pd.DataFrame:
    """Return a column's values, and whether the file marks each as suspect or beyond range."""
    found = numbers.read(sheet, column, _NO_READING)
    value, above, marked = found.value, found.above, np.zeros(len(sheet), bool)
    bad = found.bad
    if bad.any():  # `INF` parses as a number
        bad = bad & ~each(sheet.text(column), lambda text: text.lower() in _NO_READING)
    left_out = np.zeros(len(sheet), bool)
    for mark in marks:
        meaning = remarks.meanings(sheet, mark)
        rejected = each(meaning, lambda kind: kind in ("rejected", "blank"))
        why = f"{column!r} is rejected: {mark} is {sheet.examples(mark, rejected)}."
        sheet.note("dropped", "rejected", rejected, why)
        suspect = each(meaning, lambda kind: kind == "suspect")
        why = f"{column!r} is marked {sheet.examples(mark, suspect)}, and is used as given."
        sheet.note("doubted", "sensor_marked", suspect, why, column)
        unknown = each(meaning, lambda kind: kind == "other")
        why = f"{mark} is {sheet.examples(mark, unknown)}, and the readings are used as given. "
        sheet.note("kept", "sensor_code", unknown, why + "`read.codes` can reject them.")
        left_out, marked = left_out | rejected, marked | suspect
        above = above | each(meaning, lambda kind: kind == "above")
    numbers.refuse_bad(sheet, column, bad & ~left_out)
    series.note_empty(sheet, np.isnan(value) & ~bad & ~left_out, column)
    why = f"{column!r} is beyond the sensor's range, and is used as given."
    sheet.note("doubted", "sensor_ceiling", above & ~np.isnan(value), why, column)
    why = f"{sheet.examples(column, found.below)} is a limit, and is used as the reading."
    sheet.note("kept", "sensor_limit", found.below & ~np.isnan(value), why)
    return pd.DataFrame(
        {"value": np.where(left_out, np.nan, value), "marked": marked, "above": above}
    )
