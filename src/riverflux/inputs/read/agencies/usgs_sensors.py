"""The USGS's instantaneous and daily values of sensors."""

from collections import Counter

import numpy as np

from riverflux.inputs import labels
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import columns
from riverflux.inputs.read.agencies import usgs
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.variables import CONDUCTANCE, TEMPERATURE, TURBIDITY

SENSORS = {
    "00010": (TEMPERATURE, "degC"), "00095": (CONDUCTANCE, "uS/cm"), "00300": ("DO", "mg/L"),
    "00400": ("pH", ""), "00076": (TURBIDITY, "NTU"), "63680": (TURBIDITY, "FNU"),
    "99133": ("NO23", "mg/L as N"), "32295": ("fDOM", "QSU"),
}  # fmt: skip
_WATER = ("00060", "00061", "00065", "72137", "30208")  # flow and stage
_CENTRAL = (usgs.MEAN, "00008", "median", "00011", "00000")


def translate(sheet: Sheet) -> Sheet | None:
    """Return a row for each reading. A parameter without a name here goes by its code."""
    site = columns.named(sheet, "site_no", "monitoring_location_id")
    if not site:
        return None
    sheet = sheet.only(~sheet.blank(~each(sheet.text(site), bool)))
    if code := columns.named(sheet, "parameter_code", "parm_cd"):
        return _long(sheet, site, code)
    series = {column: found for column in sheet.cells if (found := usgs.series_of(column))}
    return _wide(sheet, site, series) if series else None


def _long(sheet: Sheet, site: str, code: str) -> Sheet:
    statistic = sheet.text(columns.named(sheet, "statistic_id"))
    other = each(statistic, lambda text: text.zfill(5) not in _CENTRAL)
    other |= each(sheet.text(code), lambda text: text.zfill(5) in _WATER)
    sheet = sheet.without(other, "other_parameter", "flow, stage, or a day's extreme.")
    codes = mapped(lambda text: text.zfill(5), sheet.text(code))
    written = sheet.text(columns.named(sheet, "unit_of_measure"))
    found = {
        "site": sheet.cells[site],
        **usgs.when(sheet),
        "variable": mapped(lambda one: SENSORS.get(one, (one,))[0], codes),
        "value": sheet.cells[columns.need(sheet, "value")],
        "unit": mapped(lambda one, text: SENSORS.get(one, ("", text))[1], codes, written),
        "remark": mapped(_remark, sheet.text(columns.named(sheet, "qualifier"))),
    }
    return sheet.translated("USGS sensor values", found)


def _wide(sheet: Sheet, site: str, series: dict[str, tuple[str, str]]) -> Sheet:
    means = {code for code, statistic in series.values() if statistic == usgs.MEAN}
    used = {
        column: code
        for column, (code, statistic) in series.items()
        if code not in _WATER and statistic in (_CENTRAL[:1] if code in means else _CENTRAL)
    }
    if unused := [column for column in series if column not in used]:
        why = f"{quoted(unused, 12)} hold flow, stage or a day's extremes, and are left out."
        sheet.note("dropped", "other_parameter", None, why)
    if not used:
        sheet, used = sheet.only(np.zeros(len(sheet), bool)), {site: ""}
    known = {column: SENSORS.get(code, (code, "")) for column, code in used.items()}
    counts = Counter(name for name, _ in known.values())
    names = [name if counts[name] == 1 else f"{name} {c}" for c, (name, _) in known.items()]
    marks = (sheet.text(columns.named(sheet, f"{column}_cd")) for column in used)
    long = kinds.repeated(sheet, np.tile(np.arange(len(sheet)), len(used)))
    found = {
        "site": long.cells[site],
        **usgs.when(long),
        "variable": labels.joined([constant(name, len(sheet)) for name in names]),
        "value": labels.joined([sheet.text(column) for column in used]),
        "unit": labels.joined([constant(unit, len(sheet)) for _, unit in known.values()]),
        "remark": labels.joined([mapped(_remark, mark) for mark in marks]),
    }
    return long.translated("USGS sensor values", found)


def _remark(marks: str) -> str:
    return usgs.remark_of("", marks)
