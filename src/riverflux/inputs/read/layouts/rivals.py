"""Columns that could have the role that another was given."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Bools, Floats
from riverflux.inputs import labels, units
from riverflux.inputs.read import columns, dates, heading_words, numbers, vocabulary
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.sheet import Sheet

_NAMES = ("site", "gauge", "constituent", "fraction")
_REVISED = re.compile(r"(?i)corr(ected|ig|\b)|korr|adjusted|revised|final|re-?(run|test|analy)")
_DERIVED = re.compile(
    r"(?i)(base|quick|storm).?flow|sim(?![bp])|model|predict|uncert|"
    r"error|median|lower|upper|percentile|±|\bs[de]\b|std"
)
_YEAR = np.timedelta64(366, "D")


def doubt(sheet: Sheet, roles: Mapping[str, str | None]) -> list[str]:
    """Doubt the rows on which a second candidate for a role disagrees, and return all such."""
    found = []
    for role in (*_NAMES, "value", "discharge"):
        chosen = roles.get(role)
        if not chosen or sheet.agency or columns.configured(sheet, role):
            continue
        others = [column for group in columns.candidates(sheet, role) for column in group]
        if role not in _NAMES:
            others += [c for c in sheet.cells if c not in others and _is_version(sheet, c, role)]
        for other in others:
            if other not in roles.values() and other not in found:
                found.append(other)
                differs = (_finer if role in _NAMES else _unequal)(sheet, chosen, other)
                _note(sheet, "doubted", role, chosen, other, differs)
    return found


def _is_version(sheet: Sheet, column: str, role: str) -> bool:
    """Return whether a column gives the values anew: as revised, or in a unit of their kind."""
    parse = units.flow if role == "discharge" else units.concentration
    is_derived = _DERIVED.search(column) or vocabulary.says_extreme(column)
    is_alike = parse(columns.unit_of(sheet, column)) and not is_derived
    # Limits and standards have the unit too, but only a few values.
    is_alike = is_alike and len(labels.distinct(sheet.text(column))) > min(len(sheet) / 3, 50)
    return bool(is_alike or _REVISED.search(column)) and numbers.share_numeric(sheet, column) > 0.5


def _note(sheet: Sheet, what: str, role: str, chosen: str, other: str, rows: Bools) -> None:
    if rows.any():
        setting = sheet.findings.suggest("columns", role, chosen)
        why = f"{chosen!r} is taken for the {role}, but {other!r} could be, and differs. "
        sheet.note(what, "two_candidates", rows, f"{why}Settle it, as in {setting}.")


def _finer(sheet: Sheet, chosen: str, other: str) -> Bools:
    """Return a mask of the rows with a name that the other column divides."""
    names = sheet.text(other)
    spellings = labels.mapped(lambda name: re.sub(r"\W", "", name.casefold()), names)
    named = labels.each(spellings, bool)
    counts = spellings[named].groupby(sheet.text(chosen)[named], observed=True).nunique()
    return sheet.text(chosen).isin(counts.index[counts > 1]).to_numpy()


def _unequal(sheet: Sheet, chosen: str, other: str) -> Bools:
    first, second = (_in_one_unit(sheet, column) for column in (chosen, other))
    if (written := columns.unit_of(sheet, other)) and not columns.is_unit(written):
        # In a unit that is not known, such as L/s/km2, the same quantity is a multiple.
        both = (first > 0) & (second > 0)
        second = second * np.median(first[both] / second[both]) if both.any() else second
    return np.abs(first - second) > units.ROUNDING * np.fmax(np.abs(first), 1e-3)


def _in_one_unit(sheet: Sheet, column: str) -> Floats:
    written = columns.unit_of(sheet, column)
    times, flow = units.factor(units.flow(written) or "")
    if concentration := units.concentration(written):
        times = concentration.scale
    elif flow == units.MM_PER_DAY:  # it takes an area to compare
        times = np.nan
    return numbers.read(sheet.muted(), column).value * times * units.M3S_PER.get(flow, 1.0)


def judged_as_dates(sheet: Sheet, column: str, roles: Mapping[str, str | None]) -> bool:
    """Return whether a column holds dates, and doubt them if they come before those in use.

    A sample is received and analysed after it is taken, so later dates are harmless.
    """
    texts = [text for text in labels.distinct(sheet.text(column))[:20] if text]
    is_rival = columns.role_of(column, sheet.source) == "date"
    if not is_rival and sum(map(kinds.is_date, texts)) <= len(texts) / 2:
        return False
    chosen = roles.get("date")
    if not chosen or columns.configured(sheet, "date"):
        return True
    quiet = sheet.muted()
    try:
        used, other = (dates.read(quiet, {"date": c})["time"] for c in (chosen, column))
    except InputError:
        return True
    lead = (used.dt.floor("D") - other.dt.floor("D")).to_numpy()
    earlier = (lead > np.timedelta64(0)) & (lead < _YEAR)
    is_sure = heading_words.says_sampled(chosen) and not heading_words.says_sampled(column)
    if not is_sure and earlier.sum() > pd.notna(lead).sum() / 4 and other.nunique() > 1:
        _note(sheet, "doubted", "date", chosen, column, earlier)
    elif is_rival:
        _note(sheet, "kept", "date", chosen, column, pd.notna(lead) & (lead != np.timedelta64(0)))
    return True
