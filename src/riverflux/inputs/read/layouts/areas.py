"""The drainage areas of sites and gauges: their unit, and columns that could give others."""

import re

import numpy as np

from riverflux.core.errors import InputError
from riverflux.inputs import labels, units
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.layouts import statements
from riverflux.inputs.read.shapes import titles
from riverflux.inputs.read.sheet import Sheet

_AREA = re.compile(r"(?i)[aá]rea|catchment|basin|watershed|drain|fläche|superfic|surface")
_WHOLE = re.compile(r"(?i)total|cumul|upstream|gesamt|einzug|bassin|cuenca")
_PER_AREA = re.compile(r"(?i)/|dens|dichte|\b(per|pro|par|por|kg|t|mol|lbs?)\b")
_SQUARE = re.compile(r"(?i)sq|(km|mi)\^?[2²]|hectares|acres")
_PARTIAL = re.compile(
    r"(?i)\b(local|incremental|intervening|partial)\W+(\w+ )?(area|catchment|drainage)"
    r"|\b(exclud\w+|without|not includ\w+) (\w+ ){0,2}upstream"
)
# Land within the divide whose water does not reach the river, and the rest.
_IDLE = re.compile(
    r"(?i)\b(non|not|no)\W?(contrib|drain|effective)|endor+h?[eé]|closed (basin|drain)"
    r"|internal(ly)? drain|\bdiverted|abflusslos|ineffective"
)
_ACTIVE = re.compile(
    r"(?i)contrib|wirksam|\b(eff?ecti\w+|net|active)\W+(drain|catch|basin|watershed|area|da\b|km)"
    r"|(area|superficie|surface)\W+(eff?ecti|net)"
)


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
    _doubt_remarks(sheet, column, unit)
    if unit != "km2":
        sheet.note("converted", "area_unit", None, f"areas in {unit} are converted to km2.")
    if not columns.configured(sheet, "area"):
        _doubt_larger(sheet, column, unit)
        _doubt_idle(sheet, column, unit)
    return _km2(unit)


def _doubt_remarks(sheet: Sheet, chosen: str, unit: str) -> None:
    """Doubt the areas of which another cell, or the text around them, says something else."""
    for column in sheet.cells:
        if column == chosen or columns.role_of(column, sheet.source) in ("site", "gauge"):
            continue
        # Elsewhere, a lone `AC` or `Ha` is a code or a name.
        has_units = re.search(r"(?i)unit|uom|einheit|unidad", column)
        texts = sheet.text(column)
        said = [
            text
            for text in labels.distinct(texts)
            if _speaks_against(text, unit)
            or (units.area(text) not in (None, unit) and (has_units or _SQUARE.match(text)))
        ]
        these = texts.isin(said).to_numpy()
        why = f"{chosen!r} is read as the whole area upstream in {unit}, but {column!r} says "
        why += f"{sheet.examples(column, these)}. Correct the area, or list the column in "
        sheet.note("doubted", "unread_column", these, why + "`read.ignore`.")
    for line in sheet.around:
        if _speaks_against(line, unit) and not titles.areas_in(line):
            why = f"{chosen!r} is read as the whole area upstream in {unit}, but the file says "
            why += f"{line[:100]!r}. Correct the areas, or remove that text."
            sheet.note("doubted", "text_around", None, why)


def _speaks_against(text: str, unit: str) -> bool:
    """Return whether words give areas another unit or a factor, or call them a part."""
    if " " not in text:
        return False
    said = titles.areas_in(text)
    is_scaled = not said and _AREA.search(text) and statements.says_scaled(text)
    is_partial = _PARTIAL.search(text) or (_IDLE.search(text) and (said or _AREA.search(text)))
    return bool((said and unit not in said) or is_scaled or is_partial)


def _km2(unit: str) -> float:
    times, unit = units.factor(unit)
    return times * units.KM2_PER[unit]


def _may_be_area(sheet: Sheet, column: str) -> bool:
    """Many headings end in km² without being an area, such as that of people per km²."""
    words = column.replace("_", " ")
    if _PER_AREA.search(words):
        return False
    is_named = _AREA.search(words) or _WHOLE.search(words)
    return bool(is_named) or columns.role_of(column, sheet.source) == "area"


def _doubt_larger(sheet: Sheet, chosen: str, unit: str) -> None:
    """Doubt areas that another column exceeds. Smaller ones, as of forest, are parts of them."""
    quiet = sheet.muted()
    for column in sheet.cells:
        is_of_gauge = sheet.source.table == "sites" and re.search("(?i)gau?ge|pegel", column)
        own_unit = units.area(columns.unit_of(sheet, column))
        own_unit = own_unit or (unit if columns.role_of(column, sheet.source) == "area" else None)
        if column == chosen or not own_unit or is_of_gauge or not _may_be_area(sheet, column):
            continue
        used_km2 = numbers.read(quiet, chosen).value * _km2(unit)
        other_km2 = numbers.read(quiet, column).value * _km2(own_unit)
        if np.any(larger := other_km2 > used_km2 * (1 + units.ROUNDING)):
            setting = sheet.findings.suggest("columns", "area", chosen)
            why = f"{chosen!r} is taken for the drainage area, but {column!r} is larger. Loads "
            why += f"need the whole area upstream. Settle it, as in {setting}."
            sheet.note("doubted", "two_candidates", larger, why)


def _doubt_idle(sheet: Sheet, chosen: str, unit: str) -> None:
    """Doubt areas of which another column says that a part yields no water."""
    if sheet.agency or _ACTIVE.search(chosen.replace("_", " ")):
        return
    quiet = sheet.muted()
    used_km2 = numbers.read(quiet, chosen).value * _km2(unit)
    used_km2 = np.where(used_km2 > 0, used_km2, np.nan)
    for column in sheet.cells:
        words = column.replace("_", " ")
        is_idle = _IDLE.search(words)
        is_of_gauge = sheet.source.table == "sites" and re.search("(?i)gau?ge|pegel", column)
        if column == chosen or is_of_gauge or not (is_idle or _ACTIVE.search(words)):
            continue
        own_unit = units.area(columns.unit_of(sheet, column))
        if _PER_AREA.search(words) or not (own_unit or _AREA.search(words)):
            continue
        other = numbers.read(quiet, column).value
        is_share = re.search(r"(?i)%|pct|percent", column)
        share = other / 100 if is_share else other * _km2(own_unit or unit) / used_km2
        if not (idle := (share if is_idle else 1 - share) > units.ROUNDING).any():
            continue
        why = f"all of {chosen!r} is taken to yield water, but {column!r} says that a part does "
        why += "not. Flow is scaled by area: give sites and gauges their contributing areas, or "
        why += f"confirm this one with {sheet.findings.suggest('columns', 'area', chosen)}."
        sheet.note("doubted", "two_candidates", idle, why)
