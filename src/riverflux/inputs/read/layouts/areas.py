"""The drainage areas of sites and gauges: their unit, and columns that could give others."""

import re

import numpy as np

from riverflux.core.errors import InputError
from riverflux.inputs import units
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.shapes import titles
from riverflux.inputs.read.sheet import Sheet

_ROUNDING = 0.02  # of one area in two units


def km2_per(sheet: Sheet, column: str) -> float:
    """Return the factor to km² of the column of areas, and doubt what speaks against them."""
    said = {unit: line for line in sheet.around for unit in titles.areas_in(line)}
    written = columns.unit_of(sheet, column) or sheet.source.lookup("units", "area") or ""
    if not written and len(said) == 1:
        [(written, line)] = said.items()
        sheet.note("read", "title", None, f"{column!r} is in {written}, going by {line!r}.")
    unit = units.area(sheet.source.renamed(written))
    if not unit:
        cause = f"the unknown unit {written!r}" if written else "no unit"
        raise InputError(
            f"the area in {column!r} has {cause}. Call the column area_km2 if it is in km2, or set "
            f"`read.units.area` to one of {units.ACCEPTED_AREA}."
        )
    if said and unit not in said:
        why = f"its areas are read in {unit}, but it also says {next(iter(said.values()))!r}."
        sheet.note("doubted", "title_unit", None, why + " Correct one, or remove that text.")
    if unit != "km2":
        sheet.note("converted", "area_unit", None, f"areas in {unit} are converted to km2.")
    if not columns.configured(sheet, "area"):
        _doubt_larger(sheet, column, unit)
    return _km2(unit)


def _km2(unit: str) -> float:
    times, unit = units.factor(unit)
    return times * units.KM2_PER[unit]


def _doubt_larger(sheet: Sheet, chosen: str, unit: str) -> None:
    """Doubt areas that another column exceeds. Smaller ones, as of forest, are parts of them."""
    quiet = sheet.muted()
    for column in sheet.cells:
        is_of_gauge = sheet.source.table == "sites" and re.search("(?i)gau?ge|pegel", column)
        own_unit = units.area(columns.unit_of(sheet, column))
        own_unit = own_unit or (unit if columns.role_of(column, sheet.source) == "area" else None)
        if column == chosen or not own_unit or is_of_gauge:
            continue
        used_km2 = numbers.read(quiet, chosen).value * _km2(unit)
        other_km2 = numbers.read(quiet, column).value * _km2(own_unit)
        if np.any(larger := other_km2 > used_km2 * (1 + _ROUNDING)):
            setting = sheet.findings.suggest("columns", "area", chosen)
            why = f"{chosen!r} is taken for the drainage area, but {column!r} is larger. Loads "
            why += f"need the whole area upstream. Settle it, as in {setting}."
            sheet.note("doubted", "two_candidates", larger, why)
