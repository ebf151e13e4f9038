"""What sheets of flow and of samples have in common."""

import re
from collections.abc import Iterable, Mapping
from itertools import compress

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools
from riverflux.inputs import identifiers, labels, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import columns, dates, numbers
from riverflux.inputs.read.sheet import Sheet

# Stands for the site or gauge of a sheet that names none, until the basin settles it.
UNNAMED = ""
_NO_MEASURE = re.compile(
    r"(water)?year|wy|month|day|doy|(sample|lab|row)?(id|no|number)|index|column1|unnamed0"
    r"|lat(itude)?|lon(g(itude)?)?"
)


def of_one_place(sheet: Sheet, role: str, column: str | None) -> Sheet:
    """Keep the rows of the site or gauge that the config names, if it names one."""
    stated = sheet.source.options.get(role)
    if stated is None or column is None:
        return sheet
    others = _of_others(sheet, column, stated)
    if others.all():
        names = mapped(sheet.source.renamed, sheet.text(column))
        why = f"`{role}` is {stated!r}, but the file holds {quoted(names.unique(), 8)}."
        sheet.problem(f"other_{role}", others, why + " Choose one, or use `read.rename`.")
    return sheet.without(others, f"other_{role}", f"not of the {role} {stated!r}.")


def _of_others(sheet: Sheet, column: str, stated: str) -> Bools:
    names = mapped(sheet.source.renamed, sheet.text(column))
    return each(names, lambda name: identifiers.same(name) != identifiers.same(stated))


def with_stated_place(sheets: list[Sheet], role: str) -> list[Sheet]:
    """Leave out a file's tables of other places, if one of its tables has the stated place."""
    stated = sheets[0].source.options.get(role) if len(sheets) > 1 else None
    if stated is None:
        return sheets
    found = [columns.find(sheet, role, "site", "gauge") for sheet in sheets]
    is_other = [
        column is not None and _of_others(sheet, column, stated).all()
        for sheet, column in zip(sheets, found, strict=True)
    ]
    if all(is_other):
        return sheets
    for sheet in compress(sheets, is_other):
        why = f"not of the {role} {stated!r}."
        sheet.note("dropped", f"other_{role}", np.ones(len(sheet), bool), why)
    return [sheet for sheet, other in zip(sheets, is_other, strict=True) if not other]


def places(sheet: Sheet, role: str, column: str | None) -> pd.Series:
    """Return each row's site or gauge."""
    if column is None:
        return constant(sheet.source.options.get(role, UNNAMED), len(sheet))
    return names(sheet, role, column)


def names(sheet: Sheet, role: str, column: str) -> pd.Series:
    """Return a column of names, which every row needs."""
    found = mapped(sheet.source.renamed, sheet.text(column))
    why = f"the {role} is empty. Fill it in on every row."
    sheet.problem(f"no_{role}", ~each(found, bool), why)
    return found


def value_columns(sheet: Sheet, taken: Iterable[str | None]) -> list[str]:
    """Return the other columns that have a unit or mostly numbers."""
    return [
        column
        for column in sheet.cells.columns.difference(list(filter(None, taken)), sort=False)
        if columns.is_unit(columns.unit_of(sheet, column))
        or units.count(columns.unit_of(sheet, column))
        or (not _NO_MEASURE.fullmatch(key(column)) and numbers.share_numeric(sheet, column) > 0.5)
    ]


def note_empty(sheet: Sheet, empty: Bools, column: str | None) -> None:
    """List the rows that give no value, with the codes that they hold."""
    if (empty := empty & ~sheet.blank(empty)).any():
        shown = f" ({sheet.examples(column, empty)})" if column else ""
        why = f"no value in {column!r}" if column and not sheet.agency else "no value"
        sheet.note("dropped", "no_value", empty, why + shown.replace(" ('')", "") + ".")


def stamps(sheet: Sheet, when: Mapping[str, str], role: str, column: str | None) -> pd.DataFrame:
    """Return each row's place, time and origin. `time` is NaT in a row that has a problem."""
    table = dates.read(sheet, dict(when))
    where = places(sheet, role, column)
    if column and "" in labels.distinct(where):
        table["time"] = table["time"].mask(where == "")
    return pd.DataFrame({**table, role: where, **sheet.origin()}, copy=False)


def describe(sheet: Sheet, roles: Mapping[str, str | None], values: Iterable[str] = ()) -> None:
    """Note how a sheet was understood."""
    parts = [f"{sheet.agency}; {sheet.form}" if sheet.agency else sheet.form]
    found, values = {role: column for role, column in roles.items() if column}, list(values)
    if not sheet.agency:
        parts.append(", ".join(r if r == c else f"{r} from {c!r}" for r, c in found.items()))
        if values:
            parts.append(f"values from {quoted(values, 12)}")
        if unused := [c for c in sheet.cells if c not in {*found.values(), *values}]:
            parts.append(f"not used: {quoted(unused, 12)}")
    sheet.note("read", "layout", None, f"{sheet.source.table}: {'; '.join(parts)}.")


def joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Join raw tables and keep their categories."""
    if len(parts) == 1:
        return parts[0]
    shared = [c for c, kind in parts[0].dtypes.items() if kind == "category"]
    table = pd.concat([part.drop(columns=shared) for part in parts], ignore_index=True)
    return table.assign(**{c: labels.joined([part[c] for part in parts]) for c in shared})
