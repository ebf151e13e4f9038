"""Doubts about codes that nothing explains, but that go with a pattern in the values."""

import re
from collections.abc import Iterable, Mapping

import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import labels
from riverflux.inputs.chemistry import key
from riverflux.inputs.findings import quoted
from riverflux.inputs.read import heading_words, numbers
from riverflux.inputs.read.choices import Codes
from riverflux.inputs.read.layouts import patterns
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import folded

REPLICATE = re.compile(r".*(dup|repl|tripl|split|doppel).*|(field|lab)?rep\w{0,3}|f[dr]")
_NO_FLOW = re.compile(r"dry|zfl?|(no|zero)flow")
_NO_SAMPLE = re.compile(r"ns|nr|m|dry|ice|lost|none")
_MAY_BE_BELOW = re.compile(r"<|\b(below|under|unter|inf|less|trace|spur|bg|ng|l[qd]|lo[dq])")


def doubt_samples(
    sheet: Sheet, column: str, name: str, table: pd.DataFrame, roles: Mapping[str, str | None]
) -> None:
    """Doubt the rows whose codes go with a pattern in the values."""
    texts, rows = sheet.text(column), _asked_rows(sheet, column, table)
    if not REPLICATE.fullmatch(key(column)) and _doubt_split(sheet, column, name, rows, roles):
        return
    if not roles["site"] and (codes := patterns.taking_turns(rows)):
        why = f"all rows are taken for one site, but the {quoted(codes)} of {column!r} take turns "
        why += "and differ in level. If those are sites, set "
        why += f"{sheet.findings.suggest('columns', 'site', column)}. If not, see `read.ignore`."
        sheet.note("doubted", "hidden_sites", texts.isin(codes).to_numpy(), why, name)
        return
    words = f"a few, extreme or repeated values of {name}"
    _note_codes(sheet, column, name, patterns.extremes(rows), words)


def doubt_positions(
    sheet: Sheet, column: str, name: str, table: pd.DataFrame, roles: Mapping[str, str | None]
) -> None:
    """Doubt the results of one day that a measure, such as depth or distance, tells apart."""
    if len(labels.distinct(sheet.text(column))) < 2 or REPLICATE.fullmatch(key(column)):
        return
    if numbers.share_numeric(sheet, column) > 0.5:
        rows = _asked_rows(sheet, column, table)
        if patterns.has_fixed_position(rows):
            _doubt_split(sheet, column, name, rows, roles)


def _asked_rows(sheet: Sheet, column: str, table: pd.DataFrame) -> pd.DataFrame:
    if sheet.optional is not None and sheet.source.options.get("only_wanted"):
        table = table[~sheet.optional[table.index]]
    return patterns.coded(table, sheet.text(column))


def doubt_fillers(sheet: Sheet, column: str, name: str, table: pd.DataFrame) -> None:
    """Doubt the flows whose code always goes with one number, as M for missing may with 0."""
    codes = patterns.fillers(patterns.coded(table, sheet.text(column)))
    found = {code: "rejected" for code in codes if not _NO_FLOW.fullmatch(key(code))}
    _note_codes(sheet, column, name, found, "one repeated flow")


def refuse_split_flow(sheet: Sheet, column: str, table: pd.DataFrame) -> None:
    """Refuse flows that most dates have several of, if a column's codes tell them apart."""
    rows = patterns.coded(table, sheet.text(column))
    moment = ["series", "time"]
    differing = rows.drop_duplicates([*moment, "value"]).duplicated(moment, keep=False)
    if differing.sum() > len(rows) / 2 and not rows.duplicated([*moment, "code"]).any():
        setting = sheet.findings.suggest("keep", column, list(rows["code"].unique()))
        raise InputError(
            f"its dates have a flow for each of {quoted(rows['code'])} in {column!r}. Leave only "
            f"the one that counts in {setting}, or name the column as `read.columns.gauge`."
        )


def doubt_empty(sheet: Sheet, others: Iterable[str], name: str, table: pd.DataFrame) -> None:
    """Doubt a constituent whose empty cells have a code of their own: they may be non-detects.

    `table` is a column of values as read, with all the rows of the sheet.
    """
    has_value = (table["value"].notna() | table["censored"]).to_numpy()
    empty = ~has_value & ~table["explained"].to_numpy() & ~table["optional"].to_numpy()
    for column in others if empty.any() and has_value.any() else ():
        texts = sheet.text(column)
        own = set(texts[empty].unique()) - set(texts[has_value].unique())
        is_sparse = texts[has_value].nunique() == 1 and not heading_words.is_of_people(column)
        codes = [code for code in sorted(own) if is_sparse and _may_be_below(folded(code))]
        if codes := [code for code in codes if not Codes(sheet, column).get(code)]:
            names = table["constituent"][empty & texts.isin(codes).to_numpy()].unique()
            why = f"rows with {quoted(codes)} in {column!r} have no {quoted(names)}, and are left "
            why += "out. If they are non-detects, the load is too high."
            why += sheet.ask_codes(column, dict.fromkeys(codes, "below"))
            these = table["constituent"].isin(names).to_numpy()
            sheet.note("doubted", "unread_column", these, why, name)


def _may_be_below(code: str) -> bool:
    is_mark = len(code) <= patterns.SHORT and not numbers.MISSING.fullmatch(code)
    return bool(_MAY_BE_BELOW.search(code)) or (is_mark and not _NO_SAMPLE.fullmatch(code))


def _note_codes(sheet: Sheet, column: str, name: str, found: dict[str, str], words: str) -> None:
    texts = sheet.text(column)
    if found := {c: guess for c, guess in found.items() if not REPLICATE.fullmatch(key(c))}:
        why = f"{column!r} is not read, but its {quoted(found)} goes with {words}."
        these = texts.isin(list(found)).to_numpy()
        sheet.note("doubted", "unread_column", these, why + sheet.ask_codes(column, found), name)


def _doubt_split(
    sheet: Sheet, column: str, name: str, rows: pd.DataFrame, roles: Mapping[str, str | None]
) -> bool:
    texts = sheet.text(column)
    replicates = [code for code in labels.distinct(texts) if REPLICATE.fullmatch(key(code))]
    codes = patterns.splitting(rows[~rows["code"].isin(replicates)], not roles["site"])
    if not codes:
        return False
    setting = sheet.findings.suggest("keep", column, codes)
    why = (
        f"{column!r} is not read, but its {quoted(codes)} tell apart results of one day, which "
        f"are averaged. Leave only those that count in {setting}, name it as "
        f"`read.columns.fraction`{'' if roles['site'] else ' or `read.columns.site`'}, or list it "
        "in `read.ignore`."
    )
    check = "unread_column" if roles["site"] else "hidden_sites"
    sheet.note("doubted", check, texts.isin(codes).to_numpy(), why, name)
    return True
