"""Judge each column that no role reads by its content: could it change what rows mean?"""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from riverflux.inputs import identifiers, labels
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import each
from riverflux.inputs.read import columns, heading_words, numbers, vocabulary
from riverflux.inputs.read.layouts import (
    daily_totals,
    dilutions,
    factors,
    rivals,
    second_units,
    statements,
    surroundings,
    unknown_codes,
)
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import folded

_KIND_OF_ROW = re.compile(r".*(type|typ|qc|qa|purpose|category|class|kind|probenart)(code)?")
_VERDICT = re.compile(r".*(quality|status|valid|qc|qa|grade|flag|qual).*")
_OTHER_WATER = re.compile(
    r"ground ?water|gw|well|sediment|soil|(ef|in)fluent|waste ?water|sewage|leachate|porewater"
    r"|rain ?water|precipitation|tissue|grundwasser"
)
_MOST_CODES, _MOST_TEXTS = 50, 20_000


def without_checks(sheet: Sheet, others: Iterable[str]) -> Sheet:
    """Drop the rows that some further column calls a blank, a spike or rejected."""
    for column in others:
        heading = key(sheet.heading(column))
        has_types, has_verdicts = _KIND_OF_ROW.fullmatch(heading), _VERDICT.fullmatch(heading)
        if _is_of_names(heading) and not has_types:
            continue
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


def _is_of_names(heading: str) -> bool:
    """Return whether a column names people or places, who may be called anything."""
    is_place = re.search(
        "weather|(?<!sample)name|^(state|county|province|river|stream)$", key(heading)
    )
    return bool(is_place) or heading_words.is_of_people(heading)


def _worded(sheet: Sheet, column: str) -> list[str]:
    """Return a column's distinct texts that are no plain numbers."""
    if sheet.cells[column].dtype.kind in "fiuM":
        return []
    texts = [text for text in labels.distinct(sheet.text(column)) if text.strip("0123456789.-: ")]
    if len(texts) > _MOST_TEXTS:  # such as identifiers, which differ in their digits
        shapes = pd.Series(labels.shapes(pd.Index(texts)))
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
    prose = []
    for column in others:
        texts = sheet.text(column)
        if not any(labels.distinct(texts)) or rivals.judged_as_dates(sheet, column, roles):
            continue
        if sheet.source.table == "discharge" and 1 < len(labels.distinct(texts)) <= _MOST_CODES:
            for table in tables.values():
                unknown_codes.refuse_split_flow(sheet, column, table)
        for name, table in tables.items() if sheet.source.table == "discharge" else ():
            daily_totals.doubt_short_days(sheet, column, name, table)
        if sheet.source.table == "samples" and dilutions.holds_factors(sheet, column):
            dilutions.judge(sheet, column, tables)
        worded = _worded(sheet, column)
        if second_units.doubt(sheet, column, worded, tables) or _doubt_words(sheet, column, worded):
            continue
        if re.fullmatch(r"column \d+", column):
            prose += [text for text in worded[:_MOST_CODES] if " " in text]
        else:
            _doubt_scaled(sheet, column, worded)
        if sheet.source.table == "samples" and not roles["site"]:
            _doubt_listed_sites(sheet, column)
        has_few = 1 < len(labels.distinct(texts)) <= min(max(3, len(sheet) / 3), _MOST_CODES)
        for name, table in tables.items():
            if sheet.source.table == "samples":
                _doubt_limits(sheet, column, name, table)
            if has_few and not _is_harmless(sheet, column):
                if sheet.source.table == "samples":
                    unknown_codes.doubt_samples(sheet, column, name, table, roles)
                else:
                    unknown_codes.doubt_fillers(sheet, column, name, table)
            elif sheet.source.table == "samples":
                unknown_codes.doubt_positions(sheet, column, name, table, roles)
    surroundings.judge(sheet.with_text(prose), tables)


def _doubt_scaled(sheet: Sheet, column: str, worded: list[str]) -> None:
    if said := [t for t in worded[:1000] if " " in t and statements.says_scaled(t)]:
        why = f"{column!r} is not read, but says {quoted(said)}. If that is not yet applied to "
        why += "the values, apply it. If it is, list the column in `read.ignore`."
        sheet.note("doubted", "unread_column", sheet.text(column).isin(said).to_numpy(), why)


def _is_harmless(sheet: Sheet, column: str) -> bool:
    """Return whether a heading says that its codes may go with the values, and mean nothing."""
    name = key(sheet.heading(column))
    is_setting = re.search(
        r"weather|season|month|year|flow|stage|event|temp|tide|batch|dilut|photo|^state$|^ph|^ec$",
        name,
    )
    cells = [numbers.read_cell(text) for text in labels.distinct(sheet.text(column))[:_MOST_CODES]]
    is_measure = len(cells) > 5 and sum(cell.value % 1 > 0 for cell in cells) > len(cells) / 2
    return bool(
        is_setting
        or is_measure
        or heading_words.is_of_people(column)
        or columns.unit_of(sheet, column)
    )


def _guess(text: str, is_sparse: bool, is_mixed: bool) -> str:
    """Return what a cell seems to say of a sample, if it says anything."""
    label, meaning = folded(text), vocabulary.meaning(text)
    # Among other letters, U may be upstream or unfiltered.
    is_mark = len(label) > 2 or is_sparse or not is_mixed
    if meaning in ("below", "above") and is_mark and not re.search(r"\d", label):
        return meaning
    if is_mixed and len(label) > 3 and vocabulary.CHECK_CODE.fullmatch(label):
        return "blank"
    is_other_water = is_mixed and _OTHER_WATER.fullmatch(label)
    return "rejected" if is_other_water or vocabulary.is_alarming(label) else ""


def _is_no_mean(text: str) -> bool:
    """Return whether a label names another statistic. Longer text may describe a flood's peak."""
    return text.lower() == "forecast" or (len(text.split()) <= 2 and vocabulary.says_extreme(text))


def _doubt_words(sheet: Sheet, column: str, worded: list[str]) -> bool:
    """Doubt the rows with words that speak against their values, and say if there are any."""
    heading, texts = sheet.heading(column), sheet.text(column)
    if factors.doubt_factors(sheet, column):
        return True
    if _is_of_names(heading):
        return False
    if factors.doubt_transforms(sheet, column, worded):
        return True
    if sheet.source.table == "samples":
        is_sparse, is_mixed = "" in labels.distinct(texts), len(labels.distinct(texts)) > 1
        guesses = {text: guess for text in worded if (guess := _guess(text, is_sparse, is_mixed))}
    else:
        odd = (t for t in worded if vocabulary.is_alarming(t.lower()) or _is_no_mean(t))
        guesses = dict.fromkeys(odd, "rejected")
    if not guesses and sheet.source.table == "samples" and _VERDICT.fullmatch(key(heading)):
        counts = texts.value_counts()
        rare = counts.index[1:_MOST_CODES][counts.iloc[1:_MOST_CODES] > 0]
        unknown = (code for code in rare if vocabulary.meaning(code) == "other")
        guesses = {
            code: "measured" for code in unknown if not unknown_codes.REPLICATE.fullmatch(key(code))
        }
    if guesses:
        why = f"{column!r} is not read, but says {quoted(guesses)}. The values are used as given."
        these = texts.isin(list(guesses)).to_numpy()
        sheet.note("doubted", "unread_column", these, why + sheet.ask_codes(column, guesses))
    return bool(guesses)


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
    if any("<" in text for text in labels.distinct(texts)[:_MOST_TEXTS]):
        cells = {text: numbers.read_cell(text) for text in labels.distinct(texts) if "<" in text}
        bound = each(texts, lambda text: cells[text].value if text in cells else np.nan, float)
        these = sheet.at(table.index[(table["value"] == bound[table.index]) & ~table["censored"]])
        why = f"{name} counts as measured, but {column!r} says {sheet.examples(column, these)}. "
        why += "If that is the result, name the column as `read.columns.value`."
        sheet.note("doubted", "unread_column", these, why + " If not, see `read.ignore`.", name)
        return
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
        sheet.note("doubted", "at_limit", sheet.at(table.index[at_limit]), why, name)
