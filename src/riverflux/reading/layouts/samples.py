"""Sheets of samples: a row for each value, or a column for each constituent or site."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.errors import InputError
from riverflux.ingest import chemistry, identifiers, units
from riverflux.ingest.chemistry import key
from riverflux.ingest.findings import quoted
from riverflux.ingest.labels import constant, each, mapped
from riverflux.ingest.tables import TEMPERATURE
from riverflux.reading import columns, dates, numbers
from riverflux.reading.layouts import remarks, series
from riverflux.reading.sheet import Sheet

_WATER_TEMPERATURE = re.compile(r"(water|w|stream)?(temp(erature)?|t)(water|w)?|水[溫温].*")
_NO_CONCENTRATION = re.compile(
    r"ph(field|lab|數值|值)?|ec|spc|(sp(ec(ific)?)?)?cond(uctance|uctivity)?|turb(idity)?"
    r"|q|flow|discharge|stage|depth|(air)?temp(erature)?(air)?"
)


@dataclass(frozen=True)
class Measured:
    """A column of values, and what its heading says of them."""

    column: str
    remark: str | None
    constituent: str = ""
    site: str = ""


def read(sheet: Sheet) -> pd.DataFrame:
    """Return the raw rows of samples."""
    when = dates.find(sheet)
    site = columns.find(sheet, "site", "gauge")
    sheet = series.of_one_place(series.without_totals(sheet, when), "site", site)
    roles = {"site": site, **when}
    roles |= {role: columns.find(sheet, role) for role in ("constituent", "unit", "limit")}
    measured = _long(sheet, roles) or _wide(sheet, roles)
    used = [column for m in measured for column in (m.column, m.remark) if column]
    series.describe(sheet, roles, used)

    limit = roles["limit"] if len(measured) == 1 else None
    read = [_values(sheet, one, roles, limit) for one in measured]
    filled = np.any([part["value"].notna() | part["censored"] for part in read], axis=0)
    explained = np.any([part["explained"] for part in read], axis=0)
    series.note_empty(sheet, ~filled & ~explained, measured[0].column if len(read) == 1 else None)
    stamps = series.stamps(sheet.only(filled), when, "site", site).drop(columns="offset_min")
    parts = []
    for one, part in zip(measured, read, strict=True):
        part = pd.concat([stamps, part[filled].reset_index(drop=True)], axis=1)
        part = part.assign(site=constant(one.site, len(part))) if one.site else part
        usable = (part["value"].notna() | part["censored"]) & part["time"].notna()
        parts.append(part[usable].drop(columns="explained"))
    table = series.joined(parts)
    if not site and not measured[0].site:
        _doubt_hidden_sites(sheet, table, [*roles.values(), *used])
    return table


def _long(sheet: Sheet, roles: dict[str, str | None]) -> list[Measured]:
    value = columns.find(sheet, "value")
    if not value:
        return []
    stated = sheet.source.options.get("constituent", "")
    if not roles["constituent"] and not stated:
        raise InputError(f"{columns.absent(sheet, 'constituent')} Or set `read.constituent`.")
    others = [column for column in sheet.cells if column not in {*roles.values(), value}]
    marking = [column for column in others if remarks.marks_censoring(sheet, column)]
    remark = columns.configured(sheet, "remark")
    if not remark and len(marking) > 1:
        raise InputError(f"{quoted(marking)} all mark censoring. Set `read.columns.remark` to one.")
    remark = remark or (marking[0] if marking else columns.find(sheet, "remark"))
    return [Measured(value, remark, "" if roles["constituent"] else stated)]


def _wide(sheet: Sheet, roles: dict[str, str | None]) -> list[Measured]:
    others = [column for column in sheet.cells if column not in roles.values()]
    notes = [column for column in others if remarks.is_remark(sheet, column)]
    found = set(series.value_columns(sheet, [*roles.values(), *notes]))
    found |= {c for c in others if c not in notes and _is_named(sheet, c)}
    names = {column: _name(sheet, column) for column in others if column in found}
    pairs = remarks.paired(sheet, notes, list(names))
    stated = sheet.source.options.get("constituent", "")
    sites = [*sheet.source.listed, *filter(None, [sheet.source.options.get("site")])]
    if not roles["site"] and (roles["constituent"] or stated) and set(names.values()) & set(sites):
        stated = "" if roles["constituent"] else stated
        return [Measured(c, pairs.get(c), stated, name) for c, name in names.items()]
    if roles["constituent"] or not names:
        raise columns.absent(sheet, "value")
    if not roles["site"] and set(names.values()) <= set(sites):
        raise InputError("its columns are sites, but of which constituent? Set `read.constituent`.")
    # Among columns with units, one that has none and no known name is a number of another kind.
    sure = [c for c in names if columns.unit_of(sheet, c) or _is_named(sheet, c) or c in pairs]
    if sheet.source.lookup("units", "samples") and not any(
        columns.unit_of(sheet, c) for c in names
    ):
        sure = list(names)
    if sure and (unsure := [column for column in names if column not in sure]):
        why = f"the columns {quoted(unsure, 8)} have no unit and are left out. See `read.units`."
        sheet.note("dropped", "no_unit", None, why)
    return [Measured(column, pairs.get(column), names[column]) for column in sure or names]


def _name(sheet: Sheet, column: str) -> str:
    heading = sheet.headings.get(column, column)
    name = columns.split(heading)[0]
    return sheet.source.lookup("rename", heading, name) or name


def _is_named(sheet: Sheet, column: str) -> bool:
    """Tell a column that chemistry or the config knows by name."""
    name = _name(sheet, column)
    given = sheet.source.lookup("units", name, column) or name != columns.split(column)[0]
    known = chemistry.species(name).element and len(key(name)) > 1
    return bool(given or known or name in sheet.source.options.get("wanted", ()))


def _values(
    sheet: Sheet, one: Measured, roles: dict[str, str | None], limit: str | None
) -> pd.DataFrame:
    """Return a column's constituents, units and values. `explained` rows need no further note."""
    source, in_heading = sheet.source, columns.unit_of(sheet, one.column)
    names = constant(one.constituent, len(sheet))
    if not one.constituent:
        names = mapped(source.renamed, sheet.text(roles["constituent"]))
    written = mapped(lambda text: source.renamed(text or in_heading), sheet.text(roles["unit"]))
    unit = mapped(lambda name, text: _unit(sheet, one, name, text), names, written)
    names = mapped(_with_temperature, names, unit)
    other = each(mapped(_left_out, names, unit), bool)
    why = f"{quoted(names[other].unique(), 8)} is no concentration, and is left out."
    sheet.note("dropped", "no_concentration", other, why)

    value, censored, explained = np.full(len(sheet), np.nan), np.zeros_like(other), other.copy()
    if not other.all():
        read = remarks.values(sheet.only(~other), one.column, one.remark, limit)
        value[~other], censored[~other], explained[~other] = read
    nameless = ~each(names, bool) & (censored | ~np.isnan(value))
    sheet.problem("no_constituent", nameless, "the constituent is empty. Fill it in on every row.")
    value[nameless], censored[nameless], explained[nameless] = np.nan, False, True
    cells = {"value": value, "censored": censored, "explained": explained}
    table = pd.DataFrame({"constituent": names, "unit": unit} | cells, copy=False)
    return _with_stated_limits(sheet, table) if (censored & ~(value > 0)).any() else table


def _unit(sheet: Sheet, one: Measured, name: str, written: str) -> str:
    """Return the file's unit, completed by the config's."""
    own = sheet.source.lookup("units", name, one.column)
    stated = own or sheet.source.lookup("units", "samples") or ""
    if not written or numbers.MISSING.fullmatch(written.lower()):
        unstated = not own and _NO_CONCENTRATION.fullmatch(key(name))
        return "" if unstated or stated.startswith("as ") else stated
    in_file = units.concentration(written)
    in_config = units.concentration(f"mg/L {stated}" if stated.startswith("as ") else stated)
    if own and not in_config and not units.temperature(own):
        raise InputError(f"`units.{name}` is {own!r}. Accepted are {units.ACCEPTED}.")
    if not in_file or not in_config:
        return written
    clash = in_file.form not in ("", in_config.form) and in_config.form
    if own and (clash or (not own.startswith("as ") and in_file.scale != in_config.scale)):
        why = f"the file gives {name} in {written}. That counts, not the setting {own!r}."
        sheet.note("doubted", "unit_overruled", None, why)
    element = chemistry.FORMS.get(in_config.form, ("",))[0]
    if (
        in_file.form
        or not in_config.form
        or not (own or chemistry.species(name).element == element)
    ):
        return written
    return f"{written} as {in_config.form}"


def _with_temperature(name: str, unit: str) -> str:
    is_water = units.temperature(unit) and _WATER_TEMPERATURE.fullmatch(key(name))
    return TEMPERATURE if is_water else name


def _left_out(name: str, unit: str) -> str:
    if units.concentration(unit) or (name == TEMPERATURE and units.temperature(unit)):
        return ""
    element = chemistry.species(name).element
    known = units.is_other(unit) or units.temperature(unit)
    saturation = element == "O2" and "%" in unit
    return (
        "out"
        if (known and not element) or saturation or _NO_CONCENTRATION.fullmatch(key(name))
        else ""
    )


def _with_stated_limits(sheet: Sheet, table: pd.DataFrame) -> pd.DataFrame:
    """Give non-detects that lack a limit the one in the config, in the unit of their column."""
    lacking = table["censored"] & ~(table["value"] > 0)
    for name in table.loc[lacking, "constituent"].unique():
        own = table["constituent"] == name
        if (limit := sheet.source.lookup("limits", name)) is not None:
            these = (lacking & own).to_numpy()
            found = [unit for unit in table.loc[own, "unit"].unique() if unit]
            if len(found) == 1:  # a non-detect often has no unit either
                table.loc[these, "unit"] = found[0]
            table.loc[these, "value"] = limit
            why = f"{name} was not detected, and `read.limits` gives the limit {limit:g}."
            sheet.note("converted", "stated_limit", these, why)
    return table


def _doubt_hidden_sites(sheet: Sheet, table: pd.DataFrame, used: list[str | None]) -> None:
    """Doubt a sheet without a site column in which another column may well be one."""
    repeats = table.duplicated(["constituent", "time"]).mean() if len(table) else 0
    for column in sheet.cells.columns.difference(list(filter(None, used)), sort=False):
        texts = sheet.text(column)
        names = [text for text in texts.cat.categories[:1000] if text]
        listed = identifiers.respelled(names, sheet.source.listed) or {*names} & {
            *sheet.source.listed
        }
        if 1 < len(names) <= len(sheet) / 3 and (repeats > 0.2 or listed):
            why = (
                f"all rows are taken for one site, but {column!r} holds {quoted(names)}. If those "
                "are sites, set `read.columns.site`."
            )
            sheet.note("doubted", "hidden_sites", each(texts, bool), why)
