"""Sheets of samples: a row for each value, or a column for each constituent or site."""

from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import chemistry, order, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant
from riverflux.inputs.read import by_content, columns, dates
from riverflux.inputs.read.choices import Codes
from riverflux.inputs.read.layouts import (
    companions,
    cut_numbers,
    grouped,
    labelled,
    periods,
    replicates,
    rivals,
    sequence,
    series,
    unknown_codes,
    unread,
    versions,
)
from riverflux.inputs.read.layouts.companions import Measured
from riverflux.inputs.read.layouts.measured import is_wanted, read_column
from riverflux.inputs.read.sheet import Sheet

_ROLES = ("constituent", "value", "unit", "limit", "limit_unit", "fraction", "basis")
Roles = dict[str, str | None]


def read(sheet: Sheet) -> pd.DataFrame:
    """Return the raw rows of samples."""
    when = dates.find(sheet)
    sheet = grouped.with_periods(sheet, when)
    site = columns.find(sheet, "site", "gauge")
    named_by = [columns.find(sheet, role) for role in ("constituent", "unit", "fraction", "basis")]
    sheet = grouped.without_dittos(sheet, [site, when.get("date"), *named_by])
    sheet = series.of_one_place(labelled.without_labelled(sheet, when), "site", site)
    roles = {"site": site, **when} | {role: columns.find(sheet, role) for role in _ROLES}
    roles |= (ends := periods.find(sheet))
    roles = _completed(sheet, roles)
    if roles["value"] and roles["constituent"]:
        sheet = grouped.filled_down(sheet, when, site, roles["constituent"])
    measured = _long(sheet, roles) if roles["value"] else _wide(sheet, roles)
    used = list(dict.fromkeys(column for one in measured for column in one.columns))
    named = {role: column for role, column in roles.items() if role != "value"}
    series.describe(sheet, named, [column for column in used if column not in named.values()])
    others = [c for c in sheet.cells if c not in {*roles.values(), *used} and not sheet.agency]
    others = companions.not_of_other_numbers(sheet, others)
    sheet = unread.without_checks(sheet, others)

    read = [read_column(sheet, one, roles) for one in measured]
    for one, part in zip(measured, read, strict=True):
        about = [*one.remarks, *others] if len(measured) == 1 else one.remarks
        unknown_codes.doubt_empty(sheet, () if sheet.agency else about, one.column, part)
    has_value = [(part["value"].notna() | part["censored"]).to_numpy() for part in read]
    filled = np.any(has_value, axis=0)
    explained = np.any([part.pop("explained") for part in read], axis=0)
    optional = np.all([part["optional"] for part in read], axis=0)
    series.note_empty(sheet, ~filled & ~explained, measured[0].column if len(read) == 1 else None)
    stamps = series.stamps(sheet.only(filled), when, "site", site).drop(columns="offset_min")
    stamps = periods.with_ends(stamps, sheet.only(filled), ends) if ends else stamps
    stamps.index = sheet.cells.index if filled.all() else pd.Index(np.flatnonzero(filled))
    tables = {}
    for one, part, usable in zip(measured, read, has_value, strict=True):
        part = pd.concat([stamps, order.only(part, filled)], axis=1)
        if one.site:
            part["site"] = constant(one.site, len(part)).array
        usable = usable[filled] & part["time"].notna().to_numpy()
        tables[one.column] = order.only(part, usable)
    judged = replace(sheet, optional=optional) if optional.any() else sheet
    _judge(judged, others, tables, roles)
    # An agency's reader says which totals are sums of other results.
    is_known = sheet.agency and "computed" in sheet.cells
    computed = sheet.cells["computed"].to_numpy(bool) if is_known else np.zeros(len(sheet), bool)
    parts = []
    for column, table in tables.items():
        rows = slice(None) if len(table) == len(sheet) else table.index
        table = table.assign(doubted=sheet.doubted(column)[rows], computed=computed[rows])
        parts.append(table.drop(columns="optional").reset_index(drop=True))
    return series.joined(parts)


def _completed(sheet: Sheet, roles: Roles) -> Roles:
    """Add the roles that only the cells show."""
    roles = dict(roles)
    unit = None if roles["unit"] else by_content.unit(sheet, roles.values())
    roles["unit"] = roles["unit"] or unit
    free = [column for column in sheet.cells if column not in roles.values()]
    places = set(sheet.source.places("site"))
    if not roles["value"] and any(
        _is_named(sheet, c) or _name(sheet, c) in places or columns.size(columns.unit_of(sheet, c))
        for c in free
    ):
        return roles  # a column for each constituent or site
    is_stated = "constituent" in sheet.source.options
    if (roles["value"] or unit) and not roles["constituent"] and not is_stated:
        roles["constituent"] = by_content.constituent(sheet, roles.values())
    if not roles["value"] and roles["unit"] and (roles["constituent"] or (unit and is_stated)):
        roles["value"] = by_content.value(sheet, roles.values(), roles["constituent"])
    if unit and not roles["value"] and not roles["constituent"]:
        raise InputError(
            f"{unit!r} holds units, but which of {quoted(free, 12)} hold the constituent and the "
            "value? Name them with `read.columns.constituent` and `read.columns.value`. If each "
            "constituent has its own column, set `read.columns.unit` instead."
        )
    return roles


def _judge(sheet: Sheet, others: list[str], tables: dict[str, pd.DataFrame], roles: Roles) -> None:
    """Doubt what the columns that are not read may bear on."""
    if sheet.agency:
        return
    seen = rivals.doubt(sheet, roles)
    others = [column for column in others if column not in seen]
    asked = {column: table for column, table in tables.items() if not table["optional"].all()}
    sequence.doubt(sheet, asked)
    versions.doubt(sheet, tables)
    cut_numbers.doubt(sheet, tables)
    # A depth is read and then left out, for its unit. It may still say where a sample is from.
    for measure in (column for column, table in tables.items() if table.empty):
        for column, table in asked.items():
            unknown_codes.doubt_positions(sheet, measure, column, table, roles)
    # A fraction that only some rows state tells results apart as an unread column would.
    unread.judge(sheet, [*others, *filter(None, [roles["fraction"]])], asked, roles)


def _limits(sheet: Sheet, roles: Roles) -> tuple[str, ...]:
    if chosen := columns.configured(sheet, "limit"):
        return (chosen,)
    found = (column for group in columns.candidates(sheet, "limit") for column in group)
    return tuple(found) if roles["limit"] else ()


def _long(sheet: Sheet, roles: Roles) -> list[Measured]:
    stated = sheet.source.options.get("constituent", "")
    if not roles["constituent"] and not stated:
        raise InputError(f"{columns.absent(sheet, 'constituent')} Or set `read.constituent`.")
    limits = _limits(sheet, roles)
    others = [column for column in sheet.cells if column not in {*roles.values(), *limits}]
    marks, name = companions.of_long(sheet, others), "" if roles["constituent"] else stated
    return [Measured(str(roles["value"]), marks, name, "", limits, roles["limit_unit"])]


def _wide(sheet: Sheet, roles: Roles) -> list[Measured]:
    limits = _limits(sheet, roles)
    others = [column for column in sheet.cells if column not in {*roles.values(), *limits}]
    owned = companions.by_name(sheet, others)
    notes = [c for c in others if c not in owned and _is_note(sheet, c)]
    found = set(series.value_columns(sheet, [*roles.values(), *limits, *notes, *owned]))
    found |= {c for c in others if c not in notes and c not in owned and _is_named(sheet, c)}
    found = _without_descriptions(sheet, _without_loads(sheet, found))
    names = _without_twins(sheet, {c: _name(sheet, c) for c in others if c in found})
    replicates.note(sheet, names)
    stated = sheet.source.options.get("constituent", "")
    sites = sheet.source.places("site")
    of_sites = bool(not roles["site"] and (roles["constituent"] or stated))
    of_sites &= bool(set(names.values()) & set(sites))
    remarked = {owner for kind, owner in owned.values() if kind == "remark"}
    free = [column for column in names if column not in remarked]
    beside = companions.beside_each(sheet, notes, free)
    if not of_sites:
        if roles["constituent"] or not names:
            raise columns.absent(sheet, "value")
        if not roles["site"] and set(names.values()) <= set(sites):
            raise InputError(
                "its columns are sites, but of which constituent? Set `read.constituent`."
            )
        names = _with_units(sheet, names, {*remarked, *beside})

    def own(column: str, kind: str) -> list[str]:
        return [other for other, about in owned.items() if about == (kind, column)]

    shared = [] if beside else companions.shared(sheet, notes, len(free))
    stated = "" if roles["constituent"] else stated
    return [
        Measured(
            column,
            tuple(own(column, "remark") or beside.get(column, shared)),
            stated if of_sites else name,
            name if of_sites else "",
            tuple(own(column, "limit")) or (limits if len(names) == 1 or of_sites else ()),
            roles["limit_unit"],
            next(iter(own(column, "unit")), None),
        )
        for column, name in names.items()
    ]


def _without_loads(sheet: Sheet, found: set[str]) -> set[str]:
    """Leave out the loads that someone worked out beside the concentrations."""
    written = {column: sheet.source.renamed(columns.unit_of(sheet, column)) for column in found}
    loads = {column for column in found if units.is_load(written[column])}
    if not loads or not any(map(units.concentration, written.values())):
        return found
    why = (
        f"the columns {quoted(sorted(loads), 8)} hold loads, not concentrations, and are left out."
    )
    sheet.note("dropped", "no_concentration", None, why)
    return found - loads


def _without_descriptions(sheet: Sheet, found: set[str]) -> set[str]:
    """Leave out uncertainties, standards and blanks, unless the config asks for them."""
    source = sheet.source
    asked = {*source.options.get("wanted", ()), *source.places("site")}
    about = {c for c in found if versions.describes(_name(sheet, c))}
    about = {c for c in about if _name(sheet, c) not in asked}
    if not about or about == found:
        return found
    why = f"the columns {quoted(sorted(about), 8)} hold uncertainties, standards or blanks, and "
    why += "are left out. If one is a constituent, give it another name with `read.rename`."
    sheet.note("dropped", "no_concentration", None, why)
    return found - about


def _is_note(sheet: Sheet, column: str) -> bool:
    is_value = columns.unit_of(sheet, column) or _is_named(sheet, column)
    return companions.is_remark(sheet, column) or bool(not is_value and Codes(sheet, column))


def _without_twins(sheet: Sheet, names: dict[str, str]) -> dict[str, str]:
    twice = [column for column in names if column in sheet.headings]
    if wanted := [sheet.heading(column) for column in twice if is_wanted(sheet, names[column])]:
        raise InputError(
            f"several columns are headed {quoted(wanted)}. If they are different sites, give each "
            "its own rows; if they are replicates, put them one below the other."
        )
    return {column: name for column, name in names.items() if column not in twice}


def _with_units(sheet: Sheet, names: dict[str, str], accompanied: set[str]) -> dict[str, str]:
    """Among columns with units, one that has none and no known name is a number of another kind."""
    has_unit = [column for column in names if columns.unit_of(sheet, column)]
    sure = [c for c in names if c in has_unit or _is_named(sheet, c) or c in accompanied]
    if not sure or (sheet.source.lookup("units", "samples") and not has_unit):
        return names
    if unsure := [column for column in names if column not in sure]:
        why = f"the columns {quoted(unsure, 8)} have no unit and are left out. See `read.units`."
        sheet.note("dropped", "no_unit", None, why)
    return {column: names[column] for column in sure}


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
