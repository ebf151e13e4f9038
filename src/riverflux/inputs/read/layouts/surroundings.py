"""Judge the text above, below and beside a table: does it say more than was understood?"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools
from riverflux.inputs import chemistry, labels, units
from riverflux.inputs.read import columns, heading_words, numbers, vocabulary
from riverflux.inputs.read.choices import Codes
from riverflux.inputs.read.layouts import amendments, statements
from riverflux.inputs.read.shapes import kinds
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import folded

_MOST_LINES, _MOST_CHARACTERS, _QUOTED = 400, 1000, 100
_FLOW = re.compile(r"(?i)\b(flows?|discharges?|abfluss|débits?|caudal)\b")
_NON_DETECT = re.compile(
    r"non.?detect|not detected|censored|(below|under|less than|<).{0,25}(limit|l?[dq]l?\b|lo[dq])"
)
_REPLACED = re.compile(
    r"half|halved|1.2\b|/ ?2|zero|\b0\b(?![.,]\d)|blank|empty|omit|remov|exclu|replac|substit"
    r"|negative|(as|at|to) the (\w+ )?(limit|lo[dq]|m?dl)"
)
_ZERO = re.compile(r"\b(zeros?|zeroes|null(en|werte)?|zéros?|ceros?)\b")
_STYLE = re.compile(
    r"\b(in (red|bold|italics?|gr[ae]y|yellow)|(red|bold|italic\w*|shaded|highlighted|underlined"
    r"|gr[ae]y|yellow)( (values|cells|numbers|figures|results|text|font|rows)\b| ?[=:])|kursiv)"
)
_COMPUTED = re.compile(
    r"naturali[sz]|simul[aieé]|modell?(ed|iert|ad|is)|forecast"
    r"|synthetic (daily |mean )*(flow|discharge|stream|series)"
)
_STATISTIC = re.compile(
    r"^(max|peak)\W*$|[a-z][._/-](max|peak)\b"
    r"|\b(day|\w+ly|annual|inst\w*|flow|discharge|q) (max|peak)\b"
)
_NO_FLOW = re.compile(r"\b(dry|no flow|zero flow|trocken|sec|seco)\b")
# What a legend says if it agrees with the usual meaning of a mark.
_AGREES = {
    "below": r"detect|limit|less than|below|censor|\b(lo[dqr]|[mr]?dl|rl)\b",
    "above": r"greater|above|exceed|over",
    "estimated": r"estim|geschätzt|approx",
}


class Series(NamedTuple):
    """The values of one column that share a constituent and a unit."""

    column: str
    name: str
    unit: str
    rows: pd.DataFrame  # indexed by their position in the sheet


def judge(sheet: Sheet, tables: Mapping[str, pd.DataFrame]) -> None:
    """Doubt the values that a line of text may bear on. `tables` are as `unread.judge` has them."""
    if not (sheet.around or sheet.elsewhere) or sheet.agency:
        return
    found = list(_series(tables))
    lines = dict.fromkeys(statements.plain(line[:_MOST_CHARACTERS]) for line in sheet.around)
    for line in list(filter(None, lines))[-_MOST_LINES:]:
        if _is_ignored(sheet, line):
            continue
        said: dict[tuple[str, str], list[pd.Index]] = {}
        for one in _concerned(sheet, line, found):
            for what, which in _conflicts(sheet, line, one):
                said.setdefault((what, one.column), []).append(one.rows.index[which])
        for (what, column), rows in said.items():
            _doubt(sheet, line, what, sheet.at(*rows), column)
        for mark, words in statements.legend(line).items():
            _doubt_mark(sheet, line, mark, words, tables)
    _doubt_amended(sheet, tables)


def _doubt_amended(sheet: Sheet, tables: Mapping[str, pd.DataFrame]) -> None:
    """Doubt the values of days that a line, or a row of another sheet, says something new of."""
    heads = dict.fromkeys(sheet.around, "") | {line: head for head, line in sheet.elsewhere}
    for written, head in list(heads.items())[-_MOST_LINES:]:
        line, title = statements.plain(written[:_MOST_CHARACTERS]), head.partition(";")[0]
        if _is_ignored(sheet, line) or (title and _is_ignored(sheet, title)):
            continue
        where = f"stands in the sheet {title!r} and " if title else ""
        what = f"{where}may correct or withdraw these values. If so, change them in the table"
        for column, rows in amendments.concerned(sheet, line, head, tables):
            _doubt(sheet, line, what, rows & ~sheet.doubted(column), column)


def _series(tables: Mapping[str, pd.DataFrame]) -> Iterator[Series]:
    for column, table in tables.items():
        names = table.get("constituent", labels.constant("", len(table)))
        for (name, unit), at in labels.positions(names, table["unit"]).items():
            rows = table[[c for c in ("value", "censored") if c in table]]
            yield Series(column, name, unit, rows if len(at) == len(rows) else rows.iloc[at])


def _is_ignored(sheet: Sheet, line: str) -> bool:
    for text in sheet.source.options.get("ignore", ()):
        if folded(text) in (folded(line), folded(line[:_QUOTED])):
            sheet.source.used.add(("ignore", text))
            return True
    return False


def _doubt(sheet: Sheet, line: str, what: str, rows: Bools, column: str = "") -> None:
    why = f"the text {line[:_QUOTED]!r} is not applied, but {what}. If it changes nothing, list it "
    sheet.note("doubted", "text_around", rows, why + "in `read.ignore`.", column)


def _concerned(sheet: Sheet, line: str, found: list[Series]) -> list[Series]:
    """Return the series that a line names, or all if it names none and no other quantity."""
    words = [word for word in re.findall(r"[\w-]+", line) if len(word) > 1 and word.lower() != "mg"]
    names_solute = any(map(kinds.is_constituent, words))
    if sheet.source.table == "discharge":
        return [] if names_solute and not _FLOW.search(line) else found
    named = [s for s in found if re.search(rf"(?i)(?<!\w)(?<!as ){re.escape(s.name)}(?!\w)", line)]
    is_of_flow = _FLOW.match(line) and not names_solute and not re.search(r"(?i)conc|result", line)
    return named or ([] if is_of_flow else found)


def _conflicts(sheet: Sheet, line: str, one: Series) -> Iterator[tuple[str, Bools]]:
    """Yield what a line says against the reading of a series, and a mask of the values."""
    lower, everything = line.lower(), np.ones(len(one.rows), bool)
    is_flow = sheet.source.table == "discharge"
    if not is_flow and not units.concentration(one.unit):
        return
    is_in_unit = units.factor(one.unit)[0] != 1 and _size(one.unit) in map(
        _size, statements.units_in(line)
    )
    if not is_in_unit and (statements.says_scaled(line) or statements.has_bare_power(line)):
        yield "may scale the values. Put a factor into the unit, as in (0.1 m3/s)", everything
    elif _names_other_unit(line, one, is_flow) and not sheet.doubted(one.column).all():
        yield f"may give another unit than the {one.unit} that is used. Correct one", everything
    if not is_flow and (form := _other_basis(line, one)):
        setting = sheet.findings.suggest("units", one.name, f"as {form}")
        yield (
            f"may give {one.name} as {form}. If so, write that in its unit or set {setting}",
            everything,
        )
    if (coded := _coded(line, one)).any():
        yield "names a value that occurs. If that stands for none, list it in `read.missing`", coded
    elif not is_flow and (low := _at_limit(line, one)).any():
        yield "values that count as measured may be non-detects. Write those with <", low
    if _STYLE.search(lower):
        yield (
            "gives a meaning to a font or colour, which is not read. Put it in a column",
            everything,
        )
    if is_flow and _says_no_means(lower):
        yield "may say that the flows are no means", everything
    if is_flow and _COMPUTED.search(lower):
        yield "may say that the flows are not those that the river had", everything
    if vocabulary.is_alarming(lower) and _names_time(lower) and not _NON_DETECT.search(lower):
        yield "speaks against some of the values. Mark those in a column", everything


def _says_no_means(line: str) -> bool:
    """Return whether a line names extremes, and is no summary such as `Maximum: 45 m3/s`."""
    # Years, and the digits within units, are no flows.
    figures = list(re.finditer(r"(?<![\w.,^])(?!(?:19|20)\d\d\b)\d[\d.,]*", line))
    after_figures = line[figures[-1].end() :] if figures else line
    if _is_statistic_label(after_figures):
        return vocabulary.says_extreme(line)
    # Alone, these are also the names of people and places.
    unnamed = re.sub(
        r"(?<!daily )(?<!are )\b(max|peak)\b(?!\W*(daily|flow|disch))", "", after_figures
    )
    return vocabulary.says_extreme(line) and vocabulary.says_extreme(unnamed)


def _is_statistic_label(line: str) -> bool:
    """Return whether `max` is part of a code such as `Day.Max`, or all that a key is given."""
    name, _, value = re.sub("[;=]", ":", line).rpartition(":")
    is_of_place = re.search(r"stati(?!st)|site|gau?ge|pegel|river|user|author|contact", name)
    if is_of_place or heading_words.is_of_people(name) or "@" in value:
        return False
    return bool(_STATISTIC.search(value.strip()))


def _names_time(line: str) -> bool:
    months = (word for word in re.findall(r"[^\W\d]{3,}", line) if word != "may")
    return bool(re.search(r"\b(19|20)\d\d\b|\d/\d", line)) or any(map(kinds.month, months))


def _size(unit: str) -> tuple[str, str] | None:
    """Return what all spellings of one unit share."""
    if found := units.concentration(unit):
        return f"{found.scale:.6g}", found.amount
    times, flow = units.factor(units.flow(unit) or "")
    return (f"{times * units.M3S_PER.get(flow, -1):.6g}", "flow") if flow else None


def _names_other_unit(line: str, one: Series, is_flow: bool) -> bool:
    used, lower = _size(one.unit), line.lower()
    if "gal" in one.unit and re.search(r"\b(imp(erial)?|uk|british)\b.{0,12}(gal|gd|gpm)", lower):
        return True
    for mark, words in statements.legend(line).items():
        if len(mark) > 2 and _size(mark) == used:  # it defines the unit, perhaps as another
            return used not in map(_size, statements.units_in(words))
    if statements.is_of_standard(line) or (
        statements.LIMIT.search(lower) and re.search(r"\d", line)
    ):
        return False
    parse = units.flow if is_flow else units.concentration
    said = {_size(unit) for unit in statements.units_in(line) if parse(unit)}
    if not said:
        return not is_flow and statements.names_other_measure(line)
    # Two units and a date tell of a change. Without one, they are of different columns.
    return used not in said or (len(said) > 1 and _names_time(lower))


def _other_basis(line: str, one: Series) -> str:
    """Return a basis that a line gives to a series, and that was not used."""
    species, unit = chemistry.species(one.name), units.concentration(one.unit)
    if not unit or unit.amount != "g" or statements.is_of_standard(line):
        return ""
    used = unit.form or (species.element if species.implied else "")
    said = statements.bases(line)
    if not said and statements.says_ion(line):
        said = [chemistry.ion(one.name)]
    if not said and not used and not re.search(r"\d", one.name):
        said = statements.formulas(line)
    element = species.element or chemistry.FORMS.get(used, ("",))[0]
    said = [form for form in said if form in chemistry.FORMS]
    said = [form for form in said if element in ("", chemistry.FORMS[form][0])]
    # A mass that is reported as the element needs no conversion.
    others = [form for form in said if used or form not in chemistry.G_PER_MOL]
    return others[0] if others and used not in said and (element or one.name in line) else ""


def _coded(line: str, one: Series) -> Bools:
    """Return a mask of the values that a line explains, or names though they look like codes."""
    lower, value = line.lower(), one.rows["value"].to_numpy()
    codes = [
        n
        for n in statements.numbers_in(line)
        if n <= 0 or re.fullmatch(r"([89])\1\1+", f"{n:g}".replace(".", ""))
    ]
    codes += [numbers.read_cell(mark).value for mark in statements.legend(line) if len(mark) > 1]
    if _ZERO.search(lower) and re.search(r"mean|indicat|denot|miss|fehl|manq|=", lower):
        codes.append(0)
    if _NO_FLOW.search(lower) or re.search("offset|utc|gmt|datum", lower):
        codes = [code for code in codes if code]
    if not codes:
        return np.zeros(len(value), bool)
    return (
        np.isin(value, codes)
        & ~units.is_sentinel(value)
        & ~np.asarray(one.rows.get("censored", False))
    )


def _at_limit(line: str, one: Series) -> Bools:
    """Return a mask of the unmarked values that a line's limit, or its half, may stand for."""
    lower, value = line.lower(), one.rows["value"].to_numpy()
    found = np.zeros(len(value), bool)
    if one.rows["censored"].any() or statements.is_of_standard(line):
        return found
    is_limit = statements.LIMIT.search(lower) or "<" in line
    for limit in statements.numbers_in(line):
        at = np.isclose(value, limit, atol=0) | np.isclose(value, limit / 2, atol=0)
        is_floor = at.sum() > 1 and at[value.argmin()] and limit % 1 > 0
        found |= at | (value == 0) if is_limit or is_floor else False
    is_replaced = _NON_DETECT.search(lower) and _REPLACED.search(lower)
    return ~found if is_replaced and not found.any() else found


def _doubt_mark(
    sheet: Sheet, line: str, mark: str, words: str, tables: Mapping[str, pd.DataFrame]
) -> None:
    """Doubt the rows with a mark that a legend explains otherwise than it was taken."""
    usual = vocabulary.meaning(mark)
    said = vocabulary.meaning(re.split(r"[\s,;]", words)[0])
    if mark in "<>≤≥" or usual in ("rejected", "blank"):
        return
    if usual in _AGREES and re.search(_AGREES[usual], words.lower()):
        return
    if usual != "below" and said in ("", "estimated") and not vocabulary.is_alarming(words.lower()):
        return
    with_mark = re.compile(rf"{re.escape(mark)} ?[\d.,]+|[\d.,]+ ?{re.escape(mark)}")
    for column in sheet.cells:
        is_key = columns.role_of(column, sheet.source) not in (
            "",
            "remark",
            "quality",
            "value",
            "discharge",
        )
        if is_key or Codes(sheet, column).get(mark) or heading_words.is_of_people(column):
            continue
        if column in tables and (not mark.isalpha() or len(sheet) > 100_000):
            continue
        texts = sheet.text(column)
        if mark.isdigit() and len(labels.distinct(texts)) > 10:  # numbers, and no codes
            continue
        marked = filter(with_mark.fullmatch, labels.distinct(texts)) if column in tables else [mark]
        these = texts.isin(list(marked)).to_numpy(copy=True)
        these &= sheet.at(*(table.index for table in tables.values()))
        if column not in tables and (
            these.mean() > 0.5 and not vocabulary.is_alarming(words.lower())
        ):
            continue  # the rule, to which other marks are the exceptions
        if (these := these & ~sheet.doubted(column)).any():
            ask = sheet.ask_codes(column, {mark: "measured"}).rstrip(".")
            _doubt(sheet, line, f"explains {mark!r} in {column!r}.{ask}", these)
