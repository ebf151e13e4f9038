"""Judge each column that no role reads by its content: could it change what rows mean?"""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools
from riverflux.inputs import chemistry, identifiers, labels, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import each, mapped
from riverflux.inputs.read import columns, numbers, vocabulary
from riverflux.inputs.read.layouts import patterns, rivals
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import folded

_KIND_OF_ROW = re.compile(r".*(type|typ|qc|qa|purpose|category|class|kind|probenart)(code)?")
_VERDICT = re.compile(r".*(quality|status|valid|qc|qa|grade|flag|qual).*")
_REPLICATE = re.compile(r".*(dup|repl|tripl|split|doppel).*|(field|lab)?rep\w{0,3}|f[dr]")
_OTHER_WATER = re.compile(
    r"ground ?water|gw|well|sediment|soil|(ef|in)fluent|waste ?water|sewage|leachate|porewater"
    r"|rain ?water|precipitation|tissue|grundwasser"
)
_SAYS_BELOW = re.compile(r"uj?|[<≤].*")
_FACTOR = re.compile(r".*(multiplier|scal(e|ing)factor|exponent)|scale|factor")
_MOST_CODES, _MOST_TEXTS = 50, 20_000


def without_checks(sheet: Sheet, others: Iterable[str]) -> Sheet:
    """Drop the rows that some further column calls a blank, a spike or rejected."""
    for column in others:
        heading = key(sheet.heading(column))
        has_types, has_verdicts = _KIND_OF_ROW.fullmatch(heading), _VERDICT.fullmatch(heading)
        kinds = {}
        for text in _worded(sheet, column):
            label = folded(text)
            if vocabulary.is_check(label) or (has_types and vocabulary.CHECK_CODE.fullmatch(label)):
                kinds[text] = "blank"
            elif has_verdicts and vocabulary.meaning(text) == "rejected":
                kinds[text] = "rejected"
        for kind, words in (("blank", "not a sample of the river"), ("rejected", "rejected")):
            if kind in kinds.values():
                these = sheet.text(column).isin([t for t in kinds if kinds[t] == kind]).to_numpy()
                why = f"{words}: {column} is {sheet.examples(column, these)}."
                sheet = sheet.without(these, kind, why)
    return sheet


def _worded(sheet: Sheet, column: str) -> list[str]:
    """Return a column's distinct texts that are no plain numbers, the shortest patterns first."""
    if sheet.cells[column].dtype.kind in "fiuM":
        return []
    texts = [text for text in labels.distinct(sheet.text(column)) if text.strip("0123456789.-: ")]
    if len(texts) > _MOST_TEXTS:  # such as identifiers, which differ in their digits
        shapes = pd.Series(texts, dtype="str").str.replace(r"\d+", "0", regex=True)
        rare = shapes.map(shapes.value_counts()) < len(texts) / 10
        texts = [texts[n] for n in np.flatnonzero(rare)[:_MOST_TEXTS]]
    return texts


def judge(
    sheet: Sheet,
    others: Iterable[str],
    tables: Mapping[str, pd.DataFrame],
    roles: Mapping[str, str | None],
) -> None:
    """Doubt the rows that an unread column may bear on.

    `tables` hold the raw rows of each column of values, indexed by their position in the sheet.
    """
    for column in others:
        texts = sheet.text(column)
        if not any(labels.distinct(texts)) or rivals.judged_as_dates(sheet, column, roles):
            continue
        if _doubt_units(sheet, column, tables) or _doubt_words(sheet, column):
            continue
        if sheet.source.table == "samples" and not roles["site"]:
            _doubt_listed_sites(sheet, column)
        has_few = 1 < len(labels.distinct(texts)) <= min(max(3, len(sheet) / 3), _MOST_CODES)
        for name, table in tables.items():
            if sheet.source.table == "samples":
                _doubt_limits(sheet, column, name, table)
            if has_few and not _is_harmless(sheet, column):
                _doubt_codes(sheet, column, name, table, roles)


def _is_harmless(sheet: Sheet, column: str) -> bool:
    """Return whether a heading says that its codes may go with the values, and mean nothing."""
    name = key(sheet.heading(column))
    is_setting = re.search(
        r"weather|season|month|year|flow|stage|event|temp|tide|batch|^ph|^ec$", name
    )
    return bool(is_setting or columns.is_of_people(column) or columns.unit_of(sheet, column))


def _doubt_words(sheet: Sheet, column: str) -> bool:
    """Doubt the rows with words that speak against their values, and say if there are any."""
    heading, texts = sheet.heading(column), sheet.text(column)
    if _FACTOR.fullmatch(key(heading)):
        scaled = each(texts, lambda text: text not in ("", "0", "1", "1.0"))
        why = f"{column!r} holds {sheet.examples(column, scaled)}, and is not applied. Put the "
        why += "factor into the unit, or list the column in `read.ignore`."
        sheet.note("doubted", "unread_column", scaled, why)
        return True
    if columns.is_of_people(heading) or re.search("weather|name", heading, re.IGNORECASE):
        return False
    guesses, worded = {}, _worded(sheet, column)
    is_sparse = "" in labels.distinct(texts)
    for text in worded:
        label = folded(text)
        is_mixed = len(labels.distinct(texts)) > 1 and sheet.source.table == "samples"
        is_mark = _SAYS_BELOW.fullmatch(label) and (is_sparse or len(worded) == 1)
        if (is_mark or len(label) > 2 or is_sparse) and vocabulary.meaning(text) == "below":
            if sheet.source.table == "samples" and not re.search(r"\d", label):
                guesses[text] = "below"
        elif vocabulary.is_alarming(label) or (is_mixed and _OTHER_WATER.fullmatch(label)):
            guesses[text] = "rejected"
        elif is_mixed and vocabulary.meaning(text) == "above" and not re.search(r"\d", label):
            guesses[text] = "above"
    if not guesses and sheet.source.table == "samples" and _VERDICT.fullmatch(key(heading)):
        counts = texts.value_counts()
        rare = counts.index[1:_MOST_CODES][counts.iloc[1:_MOST_CODES] > 0]
        unknown = (code for code in rare if vocabulary.meaning(code) == "other")
        guesses = {code: "measured" for code in unknown if not _REPLICATE.fullmatch(key(code))}
    if guesses:
        why = f"{column!r} is not read, but says {quoted(guesses)}. The values are used as given."
        these = texts.isin(list(guesses)).to_numpy()
        sheet.note("doubted", "unread_column", these, why + sheet.ask_codes(column, guesses))
    return bool(guesses)


def _doubt_units(sheet: Sheet, column: str, tables: Mapping[str, pd.DataFrame]) -> bool:
    """Doubt the rows for which a column gives another unit or basis, and say if there are any."""
    is_flow = sheet.source.table == "discharge"
    said = {text: unit for text in _worded(sheet, column) if (unit := _unit_in(text, is_flow))}
    if not said or columns.role_of(column, sheet.source) == "limit_unit":
        return False
    texts, differs = sheet.text(column), np.ones(len(sheet), bool)
    for table in tables.values():
        own = texts.iloc[table.index].set_axis(table.index)
        verdict = mapped(lambda t, u: "yes" * _differ(said.get(t, ""), u), own, table["unit"])
        differs[table.index] &= each(verdict, bool)
    differs &= texts.isin(list(said)).to_numpy() & _among(sheet, tables.values())
    if differs.any():
        why = f"{column!r} is not read, but says {sheet.examples(column, differs)}, which is not "
        why += "the unit that is used. "
        if all(text == unit for text, unit in said.items()):
            role = "unit" if all(map(columns.is_unit, said)) else "basis"
            why += f"If it holds, set {sheet.findings.suggest('columns', role, column)}. "
        sheet.note("doubted", "unread_column", differs, why + "`read.ignore` ends this doubt.")
    return bool(differs.any())


def _among(sheet: Sheet, tables: Iterable[pd.DataFrame]) -> Bools:
    found = np.zeros(len(sheet), bool)
    for table in tables:
        found[table.index] = True
    return found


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
    return other_form or (not is_basis and (one.scale, one.amount) != (other.scale, other.amount))


def _doubt_listed_sites(sheet: Sheet, column: str) -> None:
    texts, listed = sheet.text(column), sheet.source.listed
    names = [text for text in labels.distinct(texts)[:1000] if text]
    is_listed = identifiers.respelled(names, listed) or {*names} & {*listed}
    if is_listed and 1 < len(names) <= len(sheet) / 3:
        why = f"all rows are taken for one site, but {column!r} holds {quoted(names)}. If those "
        why += f"are sites, set {sheet.findings.suggest('columns', 'site', column)}."
        sheet.note("doubted", "hidden_sites", each(texts, bool), why)


def _doubt_limits(sheet: Sheet, column: str, name: str, table: pd.DataFrame) -> None:
    """Doubt unmarked values that equal a column of a few numbers, which none falls below."""
    texts = sheet.text(column)
    if len(labels.distinct(texts)) > max(len(sheet) / 3, 1) or table["censored"].any():
        return
    if _is_harmless(sheet, column) and not columns.is_unit(columns.unit_of(sheet, column)):
        return
    if re.search("dilut|rep|depth|version|count|^df$|^n$", key(column)):
        return
    limit = each(texts, lambda text: numbers.read_cell(text).value, float)[table.index]
    value = table["value"].to_numpy()
    at_limit = (value == limit) & (limit > 0)
    if at_limit.any() and (value > limit).any() and not (value < limit).any():
        why = f"{name} equals {column!r}, which is not read and looks like its limit. If these "
        why += "are non-detects, write them with <. If not, list the column in `read.ignore`."
        sheet.note("doubted", "at_limit", _among(sheet, [table[at_limit]]), why, name)


def _doubt_codes(
    sheet: Sheet, column: str, name: str, table: pd.DataFrame, roles: Mapping[str, str | None]
) -> None:
    """Doubt the rows whose codes go with a pattern in the values."""
    texts = sheet.text(column)
    if sheet.optional is not None and sheet.source.options.get("only_wanted"):
        table = table[~sheet.optional[table.index]]
    rows = patterns.coded(table, texts)
    if sheet.source.table == "discharge":
        found, words = dict.fromkeys(patterns.fillers(rows), "rejected"), "one repeated flow"
    elif not _REPLICATE.fullmatch(key(column)) and _doubt_split(sheet, column, name, rows, roles):
        return
    else:
        found, words = patterns.extremes(rows), f"the lowest, highest or repeated values of {name}"
    if found := {c: guess for c, guess in found.items() if not _REPLICATE.fullmatch(key(c))}:
        why = f"{column!r} is not read, but its {quoted(found)} goes with {words}."
        these = texts.isin(list(found)).to_numpy()
        sheet.note("doubted", "unread_column", these, why + sheet.ask_codes(column, found), name)


def _doubt_split(
    sheet: Sheet, column: str, name: str, rows: pd.DataFrame, roles: Mapping[str, str | None]
) -> bool:
    texts = sheet.text(column)
    replicates = [code for code in labels.distinct(texts) if _REPLICATE.fullmatch(key(code))]
    codes = patterns.splitting(rows[~rows["code"].isin(replicates)], not roles["site"])
    if not codes:
        return False
    why = (
        f"{column!r} is not read, but its {quoted(codes)} tell apart results of one day, which "
        f"are averaged. Choose, as in {sheet.findings.suggest('keep', column, codes[:1])}, name "
        f"it as `read.columns.fraction`{'' if roles['site'] else ' or `read.columns.site`'}, or "
        "list it in `read.ignore`."
    )
    check = "unread_column" if roles["site"] else "hidden_sites"
    sheet.note("doubted", check, texts.isin(codes).to_numpy(), why, name)
    return True
