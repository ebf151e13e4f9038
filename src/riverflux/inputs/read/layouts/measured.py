"""One column of sample values: its constituents, units and limits."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import chemistry, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.agencies import characteristics
from riverflux.inputs.read.layouts import remarks
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.tables import TEMPERATURE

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


def read_column(
    sheet: Sheet, one: Measured, roles: dict[str, str | None], limit: str | None
) -> pd.DataFrame:
    """Return a column's constituents, units and values. `explained` rows need no further note."""
    source, in_heading = sheet.source, columns.unit_of(sheet, one.column)
    names = constant(one.constituent, len(sheet))
    if not one.constituent:
        names = mapped(source.renamed, sheet.text(roles["constituent"]))
    written = mapped(lambda text: source.renamed(text or in_heading), sheet.text(roles["unit"]))
    if roles["basis"]:
        written = mapped(_with_basis, written, sheet.text(roles["basis"]))
    unit = mapped(lambda name, text: _unit(sheet, one, name, text), names, written)
    names = mapped(_with_temperature, names, unit)
    if roles["fraction"]:
        names = _by_fraction(sheet, names, sheet.text(roles["fraction"]))
    other = each(mapped(_left_out, names, unit), bool)
    why = f"{quoted(names[other].unique(), 8)} is no concentration, and is left out."
    sheet.note("dropped", "no_concentration", other, why)

    value, censored, explained = np.full(len(sheet), np.nan), np.zeros_like(other), other.copy()
    if not other.all():
        read = remarks.values(sheet.only(~other), one.column, one.remark, limit)
        value[~other], censored[~other], explained[~other] = read
    if one.constituent and (absent := np.isnan(value) & ~censored & ~explained).any():
        coded = absent & each(sheet.text(one.column), bool)
        why = f"no value of {one.constituent} ({sheet.examples(one.column, coded)})."
        sheet.note("dropped", "no_value", coded, why)
        explained |= coded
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


def _with_basis(unit: str, basis: str) -> str:
    both = f"{unit} as {basis.lower().removeprefix('as ')}"
    return both if basis and units.concentration(both) else unit


def _by_fraction(sheet: Sheet, names: pd.Series, fractions: pd.Series) -> pd.Series:
    """Give each fraction its own name, where a constituent comes in several."""
    parts = mapped(characteristics.fraction, fractions)
    counts = parts[parts != ""].groupby(names, observed=True).nunique()
    several = set(counts.index[counts > 1])
    why = f"{quoted(sorted(several))} comes in several fractions, and each gets its own name."
    sheet.note("converted", "fraction", each(names, several.__contains__), why)

    def name(plain: str, part: str) -> str:
        return sheet.source.renamed(f"{plain} ({part})") if plain in several and part else plain

    return mapped(name, names, parts)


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
