"""Units and bases that an unread column states, beside those that are used."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from riverflux.inputs import chemistry, units
from riverflux.inputs.labels import each, mapped
from riverflux.inputs.read import columns
from riverflux.inputs.read.sheet import Sheet


def doubt(sheet: Sheet, column: str, worded: list[str], tables: Mapping[str, pd.DataFrame]) -> bool:
    """Doubt the rows for which a column gives another unit or basis, and say if there are any."""
    is_flow = sheet.source.table == "discharge"
    said = {text: unit for text in worded if (unit := _unit_in(text, is_flow))}
    if not said or columns.role_of(column, sheet.source) == "limit_unit":
        return False
    texts, differs = sheet.text(column), np.ones(len(sheet), bool)
    for table in tables.values():
        own = texts.iloc[table.index].set_axis(table.index)
        verdict = mapped(lambda t, u: t if _differ(said.get(t, ""), u) else "", own, table["unit"])
        differs[table.index] &= each(verdict, bool)
    differs &= texts.isin(list(said)).to_numpy() & sheet.at(*(t.index for t in tables.values()))
    if differs.any():
        why = f"{column!r} is not read, but says {sheet.examples(column, differs)}, which is not "
        why += "the unit that is used. "
        if all(text == unit for text, unit in said.items()):
            role = "unit" if all(map(columns.is_unit, said)) else "basis"
            why += f"If it holds, set {sheet.findings.suggest('columns', role, column)}. "
        sheet.note("doubted", "unread_column", differs, why + "`read.ignore` ends this doubt.")
    return bool(differs.any())


def _unit_in(text: str, is_flow: bool) -> str:
    """Return the unit or basis that a cell is, or that it names as in `reported in µg/L`."""
    parse = units.flow if is_flow else units.concentration
    if len(text) > 2 and not text[0].isdigit() and parse(text):
        return text
    for word in re.findall(r"\bas \w+|(?<![\d.] )(?<!\S)[^\s\d]\S*/[^\s,;.)]+|\bcfs\b", text[:200]):
        is_basis = not is_flow and word[3:] in chemistry.FORMS and word.startswith("as ")
        if is_basis or parse(word):
            return word
    return ""


def _differ(said: str, used: str) -> bool:
    if not said or units.flow(said):
        return bool(said) and units.flow(said) != units.flow(used)
    is_basis = said.startswith("as ")
    one, other = (
        units.concentration(f"mg/L {said}" if is_basis else said),
        units.concentration(used),
    )
    if not one or not other:
        return False
    is_ion = one.form not in chemistry.G_PER_MOL
    other_form = bool(one.form) and one.form != other.form and (bool(other.form) or is_ion)
    return other_form or (not is_basis and columns.size(said) != columns.size(used))
