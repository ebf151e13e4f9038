"""One column of sample values: its constituents, units and limits."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Bools, Floats
from riverflux.inputs import chemistry, labels, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.agencies import characteristics
from riverflux.inputs.read.layouts import remarks, statements
from riverflux.inputs.read.layouts.companions import Measured
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.tables import TEMPERATURE

_WATER_TEMPERATURE = re.compile(r"(water|w|stream)?(temp(erature)?|t)(water|w)?|水[溫温].*")
_NO_CONCENTRATION = re.compile(
    r"ph(field|lab|數值|值)?|ec|spc|(sp(ec(ific)?)?)?cond(uctance|uctivity)?|turb(idity)?"
    r"|q|flow|discharge|stage|depth|(air)?temp(erature)?(air)?"
)
_NO_BASIS = re.compile(
    r"(wet|dry)( ?w\w*)?|as (received|is|reported)|total|dissolved|[wdn]|nf|n\.?v\.?t\.?"
)
# The Dutch Aquo standard adds `nf`, after filtration, to a basis: `Pnf` is dissolved, as P.
_FILTERED = re.compile(r"([A-Z]\w*)?nf")
_MOST_LINES, _MOST_CHARACTERS = 50, 300  # of the text around a table, that are searched
_FRACTIONS = {"t": "total", "tot": "total", "d": "dissolved", "diss": "dissolved"}


def is_wanted(sheet: Sheet, name: str) -> bool:
    """Return whether a constituent gets a load: all do, unless the config names some."""
    options = sheet.source.options
    return not options.get("only_wanted") or key(name) in map(key, options.get("wanted", ()))


def read_column(sheet: Sheet, one: Measured, roles: dict[str, str | None]) -> pd.DataFrame:
    """Return a column's constituents, units and values.

    `explained` rows need no further note, and `optional` ones get no load.
    """
    source, in_heading = sheet.source, columns.unit_of(sheet, one.column)
    names = constant(one.constituent, len(sheet))
    if not one.constituent:
        names = mapped(source.renamed, sheet.text(roles["constituent"]))
    in_column = sheet.text(one.unit or roles["unit"])
    if one.constituent and not one.unit and in_heading and not units.concentration(in_heading):
        in_column = sheet.text(None)  # the column of units is not about pH or conductance
    written = mapped(lambda text: source.renamed(_fuller(text, in_heading)), in_column)
    if roles["basis"]:
        written = mapped(_with_basis, written, sheet.text(roles["basis"]))
    unit = mapped(lambda name, text: _unit(sheet, one, name, text), names, written)
    names = mapped(_with_temperature, names, unit)
    if roles["fraction"]:
        names = _by_fraction(sheet, names, sheet.text(roles["fraction"]))
    elif any(map(_FILTERED.fullmatch, labels.distinct(bases := sheet.text(roles["basis"])))):
        parts = mapped(lambda text: "dissolved" if _FILTERED.fullmatch(text) else "total", bases)
        names = _by_fraction(sheet, names, parts)
    other = each(mapped(_left_out, names, unit), bool)
    if other.any():
        why = f"{quoted(names[other].unique(), 8)} is no concentration, and is left out."
        sheet.note("dropped", "no_concentration", other, why)
    optional = other | each(names, lambda name: bool(name) and not is_wanted(sheet, name))
    optional |= each(unit, lambda text: units.count(text) is not None)
    sheet = replace(sheet, optional=optional) if optional.any() else sheet
    if not optional.all():
        columns.refuse_scaled(sheet, one.column)
    _doubt_units(sheet, one, roles["basis"], in_column, written)

    if not other.any():
        value, censored, explained, unit = remarks.values(sheet, one, unit)
    else:
        value, censored, explained = np.full(len(sheet), np.nan), np.zeros_like(other), other.copy()
        if not other.all():
            read = remarks.values(sheet.only(~other), one, unit[~other].reset_index(drop=True))
            value[~other], censored[~other], explained[~other] = read[:3]
            codes = np.full(len(sheet), -1)
            codes[~other] = read.unit.array.codes
            unit = labels.from_codes(codes, [*labels.distinct(read.unit), ""])
    if one.constituent and (absent := np.isnan(value) & ~censored & ~explained).any():
        coded = absent & each(sheet.text(one.column), bool)
        why = f"no value of {one.constituent} ({sheet.examples(one.column, coded)})."
        sheet.note("dropped", "no_value", coded, why)
        explained |= coded
    if (unclear := _refuse_unclear_unit(sheet, names, unit, value)).any():
        value = np.where(unclear, np.nan, value)
        censored, explained = censored & ~unclear, explained | unclear
    nameless = ~each(names, bool) & (censored | ~np.isnan(value))
    sheet.problem("no_constituent", nameless, "the constituent is empty. Fill it in on every row.")
    if nameless.any():
        value = np.where(nameless, np.nan, value)
        censored, explained = censored & ~nameless, explained | nameless
    cells = {"value": value, "censored": censored, "explained": explained, "optional": optional}
    table = pd.DataFrame({"constituent": names, "unit": unit} | cells, copy=False)
    return _with_stated_limits(sheet, table) if (censored & ~(value > 0)).any() else table


def _refuse_unclear_unit(sheet: Sheet, names: pd.Series, unit: pd.Series, value: Floats) -> Bools:
    """Refuse values without a unit where text around them names one, and return their mask."""
    lacking = ~each(unit, bool) & ~np.isnan(value)
    for line in sheet.around[-_MOST_LINES:] if lacking.any() and not sheet.agency else ():
        if any(map(units.concentration, statements.units_in(line[:_MOST_CHARACTERS]))):
            why = f"it is unclear which unit the text {quoted([line])} gives to "
            why += f"{quoted(names[lacking].unique())}. Write it in the heading, or set "
            sheet.problem("unit", lacking, f"{why}`read.units.{names[lacking].iloc[0]}`.")
            return lacking
    return np.zeros(len(sheet), bool)


def _fuller(in_column: str, in_heading: str) -> str:
    """Return a row's unit. If it has the heading's size, it also has the heading's basis."""
    own, above = units.concentration(in_column), units.concentration(in_heading)
    is_same = own and above and own == replace(above, form="")
    return in_heading if is_same else in_column or in_heading


def _doubt_units(
    sheet: Sheet, one: Measured, basis: str | None, in_column: pd.Series, written: pd.Series
) -> None:
    """Doubt a unit that contradicts the heading, and a basis that could not be added to it."""
    if above := columns.size(columns.unit_of(sheet, one.column)):
        differs = each(in_column, lambda text: columns.size(text) not in (None, above))
        why = f"the unit of these rows is used, and is not that of the heading {one.column!r}."
        sheet.note("doubted", "two_candidates", differs, why + " Correct one.", one.column)
    if basis and (lost := each(mapped(_lost_basis, written, sheet.text(basis)), bool)).any():
        why = f"the basis {sheet.examples(basis, lost)} in {basis!r} is not known or contradicts "
        why += "the unit, and is not used. Correct it, or list the column in `read.ignore`."
        sheet.note("doubted", "basis", lost, why, one.column)


def _lost_basis(unit: str, basis: str) -> str:
    plain = basis.lower()
    if numbers.MISSING.fullmatch(plain) or _NO_BASIS.fullmatch(plain):
        return ""
    used, said = units.concentration(unit), units.concentration(_with_basis("mg/L", basis))
    return basis if used and not (said and said.form and said.form == used.form) else ""


def _unit(sheet: Sheet, one: Measured, name: str, written: str) -> str:
    """Return the file's unit, completed by the config's."""
    own = sheet.source.lookup("units", name, one.column)
    stated = own or sheet.source.lookup("units", "samples") or ""
    if not written or numbers.MISSING.fullmatch(written.lower()):
        unstated = not own and _NO_CONCENTRATION.fullmatch(key(name))
        return "" if unstated or stated.startswith("as ") else stated
    in_file = units.concentration(written)
    in_config = units.concentration(f"mg/L {stated}" if stated.startswith("as ") else stated)
    if own and not (in_config or units.temperature(own) or units.count(own)):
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
    basis = basis.removesuffix("nf") if _FILTERED.fullmatch(basis) else basis
    both = f"{unit} as {basis.lower().removeprefix('as ')}"
    return both if basis and units.concentration(both) else unit


def _by_fraction(sheet: Sheet, names: pd.Series, fractions: pd.Series) -> pd.Series:
    """Give each fraction its own name, where a constituent comes in several."""
    parts = mapped(lambda t: _FRACTIONS.get(t.lower()) or characteristics.fraction(t), fractions)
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
    if units.count(unit) is not None:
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
