"""Sheets of samples: a row for each value, or a column for each constituent or site."""

import re

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import chemistry, identifiers
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each
from riverflux.inputs.read import columns, dates
from riverflux.inputs.read.layouts import remarks, series
from riverflux.inputs.read.layouts.measured import Measured, read_column
from riverflux.inputs.read.sheet import Sheet, matches

_ROLES = ("constituent", "unit", "limit", "fraction", "basis")
_BLANK = re.compile(r"((field|lab|trip|equipment|method|filter)[ _-]?)?(blank|spike)")


def read(sheet: Sheet) -> pd.DataFrame:
    """Return the raw rows of samples."""
    when = dates.find(sheet)
    site = columns.find(sheet, "site", "gauge")
    sheet = series.of_one_place(series.without_totals(sheet, when), "site", site)
    roles = {"site": site, **when}
    roles |= {role: columns.find(sheet, role) for role in _ROLES}
    measured = _long(sheet, roles) or _wide(sheet, roles)
    used = [column for m in measured for column in (m.column, m.remark) if column]
    series.describe(sheet, roles, used)
    sheet = _without_blanks(sheet, [*roles.values(), *(one.column for one in measured)])

    limit = roles["limit"] if len(measured) == 1 else None
    read = [read_column(sheet, one, roles, limit) for one in measured]
    filled = np.any([part["value"].notna() | part["censored"] for part in read], axis=0)
    explained = np.any([part["explained"] for part in read], axis=0)
    series.note_empty(sheet, ~filled & ~explained, measured[0].column if len(read) == 1 else None)
    stamps = series.stamps(sheet.only(filled), when, "site", site).drop(columns="offset_min")
    parts = []
    for one, part in zip(measured, read, strict=True):
        part = pd.concat([stamps, part[filled].reset_index(drop=True)], axis=1)
        part = part.assign(site=constant(one.site, len(part))) if one.site else part
        usable = (part["value"].notna() | part["censored"]) & part["time"].notna()
        parts.append((part if usable.all() else part[usable]).drop(columns="explained"))
    table = series.joined(parts)
    if not site and not measured[0].site:
        _doubt_hidden_sites(sheet, table, [*roles.values(), *used])
    return table


def _without_blanks(sheet: Sheet, taken: list[str | None]) -> Sheet:
    """Drop the rows that some further column calls a blank."""
    for column in (column for column in sheet.cells if column not in taken):
        blank = matches(sheet.text(column), _BLANK)
        why = f"not a sample of the river: {column} is {sheet.examples(column, blank)}."
        sheet = sheet.without(blank, "blank", why)
    return sheet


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
    if twice := [sheet.headings[c] for c in names if c in sheet.headings]:
        raise InputError(
            f"several columns are headed {quoted(twice)}. If they are different sites, give each "
            "its own rows; if they are replicates, put them one below the other."
        )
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
    """Return whether chemistry or the config knows a column by name."""
    name = _name(sheet, column)
    given = sheet.source.lookup("units", name, column) or name != columns.split(column)[0]
    known = chemistry.species(name).element and len(key(name)) > 1
    return bool(given or known or name in sheet.source.options.get("wanted", ()))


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
