"""Sheets of flow: a row for each gauge and day, or a column for each gauge."""

import re

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Floats
from riverflux.inputs import identifiers, labels, order, units
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import by_content, columns, dates, numbers, vocabulary
from riverflux.inputs.read.choices import Codes
from riverflux.inputs.read.layouts import (
    cut_numbers,
    daily_totals,
    grouped,
    labelled,
    remarks,
    rivals,
    series,
    unknown_codes,
    unread,
)
from riverflux.inputs.read.shapes import headings
from riverflux.inputs.read.sheet import Sheet, matches

# What the USGS writes in place of a value: ice, equipment, season, backwater, rating and so on.
NO_VALUE = ("ice", "eqp", "ssn", "bkw", "rat", "mnt", "dis", "fld", "pr", "nd", "tst", "pmp")
NO_FLOW = ("dry", "zfl")
_SOUND = re.compile(r"(a|approved|good|ok|valid|final|measured|checked)?")
_UNSOUND = re.compile(r"bad|reject(ed)?|invalid|erroneous|suspect|missing")
_PLAIN = re.compile(r"(?i)((daily|mean|average|avg|observed|measured|units?|us|in|en)\W*)+")
_POWER = re.compile(r"(?i)(?:flow|discharge|\bq)[\s_]*(1000+|10[\s_][36]|k)$")


def read(sheet: Sheet) -> pd.DataFrame:
    """Return the raw rows of flow."""
    when = dates.find(sheet)
    sheet = grouped.with_periods(sheet, when)
    gauge = columns.find(sheet, "gauge", "site") or columns.named(sheet, "id")
    unit, quality = columns.find(sheet, "unit"), columns.find(sheet, "quality")
    sheet = series.of_one_place(labelled.without_labelled(sheet, when), "gauge", gauge)
    unit = unit or by_content.unit(sheet, [gauge, quality, *when.values()])
    if unit:
        other = each(sheet.text(unit), _is_not_flow)
        why = f"{sheet.examples(unit, other)} is no unit of flow."
        sheet = sheet.without(other, "not_flow", why)
    roles = {"gauge": gauge, **when, "unit": unit, "quality": quality}
    gauge_of = _flow_columns(sheet, roles)
    series.describe(sheet, roles, gauge_of)
    coded = [c for c in sheet.cells if c not in gauge_of and Codes(sheet, c)]
    for column in coded:
        sheet = remarks.without_unusable(sheet, column)

    read = {column: _values(sheet, column, quality) for column in gauge_of}
    filled = np.any([~np.isnan(value) for value, _ in read.values()], axis=0)
    sheet = sheet.only(filled)
    _note_quality(sheet, None if quality in coded else quality)
    for column in coded:
        _note_codes(sheet, column)
    stamps = series.stamps(sheet, when, "gauge", gauge)
    tables = {}
    for column, name in gauge_of.items():
        _check_heading(sheet, column, stamps["timed"].any())
        value, in_cells = read[column]
        if not filled.all():
            value, in_cells = value[filled], in_cells[filled]
        in_cells = in_cells.reset_index(drop=True)
        mm_day = units.specific_mm_day(written := columns.unit_of(sheet, column))
        if mm_day and not unit and not any(labels.distinct(in_cells)):
            why = f"flow in {written} is converted to mm/day (× {mm_day:g})."
            sheet.note("converted", "flow_unit", None, why)
            value = np.where(units.is_sentinel(value), value, value * mm_day)
            usual = constant(units.MM_PER_DAY, len(sheet))
        else:
            usual = _units(sheet, column, unit, in_cells)
        part = stamps.assign(value=value, unit=usual)
        part = part.assign(gauge=constant(name, len(part))) if name else part
        usable = part["value"].notna() & part["time"].notna() & (part["unit"] != "")
        tables[column] = order.only(part, usable.to_numpy())
    if not sheet.agency:
        chosen = {"discharge": next(iter(gauge_of))} if not any(gauge_of.values()) else {}
        taken = {*roles.values(), *gauge_of, *coded, *rivals.doubt(sheet, roles | chosen)}
        unread.judge(sheet, [c for c in sheet.cells if c not in taken], tables, roles | chosen)
        cut_numbers.doubt(sheet, tables)
        daily_totals.doubt_day_before(sheet, when, stamps["time"])
        for column, table in tables.items():
            daily_totals.doubt_running(sheet, column, table)
        for column, table in tables.items() if quality and quality not in coded else ():
            unknown_codes.doubt_fillers(sheet, str(quality), column, table)
    return series.joined([_finished(sheet, column, table) for column, table in tables.items()])


def _finished(sheet: Sheet, column: str, table: pd.DataFrame) -> pd.DataFrame:
    """Mark the doubted rows, and move a unit's factor, as in 1000 m3/day, into the values."""
    doubted = sheet.doubted(column)
    table = table.assign(doubted=doubted if len(table) == len(sheet) else doubted[table.index])
    if scaled := [unit for unit in labels.distinct(table["unit"]) if units.factor(unit)[0] != 1]:
        sheet.note("converted", "flow_unit", None, f"the factor in {quoted(scaled)} is applied.")
        value = table["value"].to_numpy()
        times = each(table["unit"], lambda unit: units.factor(unit)[0], float)
        table["value"] = np.where(units.is_sentinel(value), value, value * times)
        table["unit"] = mapped(lambda unit: units.factor(unit)[1], table["unit"])
    return table


def _check_heading(sheet: Sheet, column: str, is_timed: bool) -> None:
    columns.refuse_scaled(sheet, column)
    if is_timed and units.is_per_row(unit := columns.unit_of(sheet, column)):
        raise InputError(
            f"is {column!r} in {unit} a day or {unit} a reading? Give it in {unit}/day."
        )
    if columns.configured(sheet, "discharge"):
        return
    setting = "Correct the heading, or confirm it with `read.columns.discharge`."
    name, unit = columns.split(sheet.heading(column))
    # A word within the unit's own brackets may scale it, as in (Imp. MGD) or (tusen m3/d).
    inside = re.search(r"[(\[]([^()\[\]]+)[)\]]$", name)
    word = inside[1] if inside and name not in column and f"{inside[1]}," not in column else ""
    if not word and name not in sheet.source.listed and (power := _POWER.search(name)):
        word = power[1]
    if word and not _PLAIN.fullmatch(word):
        why = f"{column!r} is read in {unit}, without {word!r}. {setting}"
        sheet.note("doubted", "flow_unit", None, why, column)
    if vocabulary.says_extreme(column):
        why = f"{column!r} is used, but is no mean flow by its heading. {setting}"
        sheet.note("doubted", "statistic", None, why, column)


def _note_codes(sheet: Sheet, column: str) -> None:
    meaning = remarks.meanings(sheet, column)
    doubted = each(meaning, lambda kind: kind in ("below", "above", "suspect"))
    why = f"flow is marked {sheet.examples(column, doubted)} in {column!r}, and is used as given."
    sheet.note("doubted", "flow_quality", doubted, why)


def _is_not_flow(unit: str) -> bool:
    known = units.concentration(unit) or units.temperature(unit) or units.is_other(unit)
    return bool(known) and not units.flow(unit) and unit.lower() != "none"


def _flow_columns(sheet: Sheet, roles: dict[str, str | None]) -> dict[str, str]:
    """Return the columns of flow, each with its gauge if its heading names one."""
    if column := columns.configured(sheet, "discharge"):
        return {column: ""}
    others = [column for column in sheet.cells if column not in roles.values()]
    if not roles["gauge"] and any(_gauge_in(sheet, column) for column in others):
        found = series.value_columns(sheet, roles.values())
        found = [c for c in found if not _is_not_flow(columns.unit_of(sheet, c))]
        named = {c: _gauge_in(sheet, c) or columns.split(c)[0] for c in found}
        if stated := sheet.source.options.get("gauge"):
            named = {column: name for column, name in named.items() if name == stated}
        if named:
            return named
    if column := columns.find(sheet, "discharge", "value"):
        return {column: ""}
    found = series.value_columns(sheet, roles.values())
    flows = [c for c in found if units.flow(columns.unit_of(sheet, c))]
    found = headings.mean_among(flows or found)
    if len(usual := [c for c in found if not vocabulary.says_extreme(c)]) == 1:
        found = usual if vocabulary.says_mean(usual[0]) else found
    if len(found) > 1 and roles["unit"] and not flows:
        found = list(filter(None, [by_content.value(sheet, roles.values(), roles["gauge"])]))
    if len(found) == 1 and not re.search(r"stage|level|height|depth", found[0], re.IGNORECASE):
        return {found[0]: ""}
    if len(flows) > 1:
        raise InputError(
            f"the columns {quoted(flows, 12)} could each be the flow. Name the right one with "
            "`read.columns.discharge`. If each is of a gauge, list them in the gauges table."
        )
    raise columns.absent(sheet, "discharge")


def _gauge_in(sheet: Sheet, column: str) -> str | None:
    name = columns.split(sheet.headings.get(column, column))[0]
    known = sheet.source.places("gauge")
    return sheet.source.lookup("rename", column, name) or identifiers.within(name, known)


def _values(sheet: Sheet, column: str, quality: str | None) -> tuple[Floats, pd.Series]:
    """Return the flows, and the units that are written in their cells."""
    flow = numbers.read(sheet, column, NO_VALUE + NO_FLOW)
    value, absent = flow.value, np.isnan(flow.value)
    if absent.any():
        dry = np.zeros(len(sheet), bool)
        for where in filter(None, (column, quality)):
            dry[absent] |= each(sheet.only(absent).text(where), lambda t: t.lower() in NO_FLOW)
        sheet.note("converted", "dry", dry, "a dry stream counts as a flow of 0.")
        value = np.where(dry, 0.0, value)
        bad = flow.bad | (flow.below & absent)
        numbers.refuse_bad(sheet, column, bad)
        series.note_empty(sheet, absent & ~dry & ~bad, column)
    bound = (flow.below | flow.above) & ~absent
    why = f"{sheet.examples(column, bound)} is only a bound, and is used as the flow."
    sheet.note("doubted", "flow_bound", bound, why, column)
    return value, sheet.text(None) if flow.unit is None else flow.unit


def _units(sheet: Sheet, column: str, unit_column: str | None, in_cells: pd.Series) -> pd.Series:
    """Return each row's unit in its usual spelling; empty where it has a problem."""
    in_heading = columns.unit_of(sheet, column)
    stated = sheet.source.lookup("units", "discharge") or ""
    if stated and not units.flow(stated):
        raise InputError(f"`units.discharge` is {stated!r}. Give one of {units.ACCEPTED_FLOW}.")
    bracketed = re.search(r"[(\[]([^()\[\]]{2,})[)\]]$", column)
    volume = bracketed[1] if bracketed and units.is_volume(bracketed[1]) else ""
    written = mapped(
        lambda own, text: sheet.source.renamed(own or text or in_heading or stated or volume),
        in_cells,
        sheet.text(unit_column),
    )
    usual = mapped(lambda text: units.flow(text) or "", written)
    if not each(written, bool).all():
        raise InputError(
            f"the flow in {column!r} has no unit. Call the column discharge_m3s if it is in m3/s, "
            f"or set `read.units.discharge` to one of {units.ACCEPTED_FLOW}."
        )
    unknown = ~each(usual, bool)
    why = f"the unit {quoted(written[unknown])} is not known. Accepted are {units.ACCEPTED_FLOW}."
    why += " `read.rename` can map another spelling to one."
    if unknown.any() and all(map(units.is_volume, volumes := written[unknown].unique())):
        why = f"{volumes[0]!r} is a volume: is {column!r} that much a second, or a day? Write the "
        why += f"time too, or set it as in `read.rename: {{{volumes[0]}: {volumes[0]}/day}}`."
        if daily_totals.is_running(numbers.read(sheet.muted(), column).value):
            why = f"{column!r} is a volume that {daily_totals.RUNNING}"
    sheet.problem("flow_unit", unknown, why)
    if units.flow(in_heading) and not unknown.any():
        why = f"the unit of these rows is not the {in_heading} of the heading {column!r}."
        sheet.problem(
            "flow_unit",
            each(usual, lambda unit: unit != units.flow(in_heading)),
            why + " Mend one.",
        )
    if stated and not sheet.agency and (differs := (usual != units.flow(stated)).to_numpy()).any():
        why = (
            f"the file gives flow in {quoted(usual[differs])}, so the setting {stated} is not used."
        )
        sheet.note("doubted", "unit_overruled", None, why)
    return usual


def _note_quality(sheet: Sheet, column: str | None) -> None:
    if column is None:
        return
    codes = sheet.text(column)
    unsound = matches(codes, _UNSOUND)
    why = f"flow is marked {sheet.examples(column, unsound)}, and is used all the same."
    if unsound.any() and not sheet.agency:
        why += sheet.ask_codes(column, dict.fromkeys(codes[unsound].unique(), "rejected"))
    sheet.note("doubted", "flow_quality", unsound, why)
    for code in codes.cat.categories[:20]:
        if not _SOUND.fullmatch(code.lower()) and not _UNSOUND.fullmatch(code.lower()):
            why = f"flow is marked {quoted([code])}, and is used as given."
            sheet.note("kept", "flow_quality", (codes == code).to_numpy(), why)
