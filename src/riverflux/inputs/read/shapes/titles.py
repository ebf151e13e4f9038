"""What the text around a table says of it: a unit, a code for no value, a time zone."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from riverflux.inputs import chemistry, units
from riverflux.inputs.findings import quoted
from riverflux.inputs.read import by_content, columns, numbers
from riverflux.inputs.read.shapes import headings, kinds
from riverflux.inputs.read.shapes.kinds import Rows
from riverflux.inputs.read.sheet import Sheet

_UNIT_AFTER = re.compile(r"[:=：;]|\b(?:in|en|em|as)\s|[(\[（]")
_BEFORE_FACTOR = re.compile(r"unit|einheit|(\b(in|en|em)\s|[(\[])$", re.IGNORECASE)
_NO_VALUE = re.compile(r"missing|no[ _-]?(data|value)|fehlwert|manquant", re.IGNORECASE)
_CODE = re.compile(r"(?<![\w.-])(?:-\d+(?:\.\d+)?|9{3,}(?:\.[09]+)?)(?![\w%-])")
_ZONE = re.compile(
    r"\b(?:time|times|timezone|zone)\b.{0,20}?\b((?:utc|gmt)(?: ?[-+] ?\d\d?(?::?\d\d)?)?)\W*$",
    re.I,
)
_LIMIT = re.compile(r"limit|\b(lo[dqr]|[mr]?dl|rl)\b|threshold|standard|guideline", re.IGNORECASE)
_EXCEPT = re.compile(r"(?i)\b(except[oe]?|au(ss|ß)er|sauf|salvo|behalve)\b")
_ELEMENTS = {"nitrogen": "N", "phosphorus": "P"}
_SUBSTANCE = re.compile(
    r"(?i)phosph|f[oó]sf|nitr|am+[oô]n|azot|stickstoff|фосф|азот|[磷氮]|窒素|リン"
)
# What is measured or noted beside concentrations, by the stems that many languages share.
_OTHER_MEASURE = re.compile(
    r"(?i)temp|[ck]ondu[ckt]|leitf|turbid|trüb|depth|tiefe|profond|profund|[溫温]"
    r"|(?<![a-z])(ph|ec|id|lat|long?)(?![a-z])"
)
_MOST_CHARACTERS = 300  # of a line that is searched


def applied(sheet: Sheet, rows: Rows) -> Sheet:
    """Return the sheet with what the rows of text above or below it add to its headings."""
    lines = ["; ".join(dict.fromkeys(filter(None, row))).lstrip('#" ') for row in rows]
    sheet = sheet.with_text(lines)
    if sheet.source.table not in kinds.SERIES:
        return sheet
    lines = [line for line in lines if 0 < len(line) <= _MOST_CHARACTERS]
    for line in lines:
        if _NO_VALUE.search(line) and len(codes := _CODE.findall(line)) == 1:
            options = {**sheet.source.options}
            options["missing"] = [*options.get("missing", ()), *codes]
            sheet = replace(sheet, source=replace(sheet.source, options=options))
            sheet.note("read", "title", None, f"{codes[0]} means no value, going by {line!r}.")
        if zone := _ZONE.search(line):
            timed = [c for c in sheet.cells if columns.role_of(c, sheet.source) in ("date", "time")]
            said = {c: f"{sheet.units.get(c, '')} {zone[1]}".strip() for c in timed}
            sheet = replace(sheet, units={**sheet.units, **said})
    if sheet.source.table == "sensors":
        return sheet
    return _with_unit(sheet, [line for line in lines if not _LIMIT.search(line)])


def areas_in(line: str) -> list[str]:
    """Return the usual spellings of the units of area that a line states."""
    return [str(units.area(unit)) for unit in _units_in(line[:_MOST_CHARACTERS], units.area)]


def _units_in(line: str, is_unit: Callable[[str], object]) -> Iterator[str]:
    """Yield the units that a line states. The one in `mean flow: 3 m3/s` is not among them."""
    for start in [0, *(found.end() for found in _UNIT_AFTER.finditer(line))]:
        words = re.split(r"[;,)\]）]", line[start:])[0].split()[:6]
        texts = (" ".join(words[:count]).rstrip(".") for count in range(len(words), 0, -1))
        unit = next(filter(is_unit, texts), "")
        is_quantity = unit[:1].isdigit() and not _BEFORE_FACTOR.search(line[:start])
        if unit and not is_quantity:
            yield unit


def _size(unit: str) -> object:
    """Return what two spellings of one unit share, or nothing for what is no unit."""
    return columns.size(unit) or units.flow(unit)


def _with_unit(sheet: Sheet, lines: list[str]) -> Sheet:
    """Give values without a unit the one in the text. Doubt a unit there that no heading has."""
    is_flow = sheet.source.table == "discharge"
    parse = units.flow if is_flow else units.concentration
    stated = [
        (unit, clause)
        for line in lines
        for clause in _clauses(line, sheet)
        for unit in _units_in(clause, lambda text: len(text) > 2 and _size(text))
        if parse(unit)
    ]
    if not stated or any(columns.role_of(c, sheet.source) == "unit" for c in sheet.cells):
        return sheet
    given = [columns.unit_of(sheet, column) for column in sheet.cells]
    given = [u for u in (*given, *sheet.source.options.get("units", {}).values()) if parse(u)]
    if given:
        sizes = set(map(_size, given))
        if not any(_size(unit) in sizes for unit, _ in stated):
            why = f"its values are read in {quoted(given)}, but it also says {stated[0][1]!r}."
            kinds.doubt(sheet, "title_unit", why + " Correct one, or remove that text.")
        return sheet
    found = {}
    said = " ".join(line for _, line in stated)
    takers = _flow_columns(sheet) if is_flow else _sample_columns(sheet, said)
    for column in takers:
        name = columns.split(column)[0]
        own = [(u, line) for u, line in stated if is_flow or _is_about(line, name, sheet)]
        own = [(u, line) for u, line in own if _EXCEPT.match(line)] or own
        if len({_size(unit) for unit, _ in own}) == 1 and not columns.unit_of(sheet, column):
            found[column], line = own[0]
            why = f"{column!r} is in {found[column]}, going by {line!r}."
            is_sure = (
                is_flow or kinds.is_constituent(column) or columns.role_of(column, sheet.source)
            )
            is_named = _SUBSTANCE.search(column) or column.casefold() in line.casefold()
            if is_sure or is_named or len(takers) == 1:
                sheet.note("read" if is_sure else "kept", "title", None, why)
            else:  # any of them may be a temperature or a count, in a language that is not known
                setting = sheet.findings.suggest("units", column, found[column])
                why += f" Nothing else shows it to be a concentration. If it is, set {setting}. "
                why += "If not, list it in `read.ignore`."
                sheet.note("doubted", "title_unit", None, why, column)
    return replace(sheet, units={**sheet.units, **found})


def _flow_columns(sheet: Sheet) -> list[str]:
    roles = {column: columns.role_of(column, sheet.source) for column in sheet.cells}
    named = [column for column, role in roles.items() if role in ("discharge", "value")]
    others = [c for c, role in roles.items() if not role and numbers.share_numeric(sheet, c) > 0.5]
    others = headings.mean_among(others)
    return named or [c for c in others if len(others) == 1 or c in sheet.source.listed]


def _sample_columns(sheet: Sheet, said: str) -> list[str]:
    """Return the known constituents; or else the numbers that the text names; or else all."""
    roles = {column: columns.role_of(column, sheet.source) for column in sheet.cells}
    if known := [c for c, role in roles.items() if role == "value" or kinds.is_constituent(c)]:
        return known
    others = [c for c, role in roles.items() if not role and numbers.share_numeric(sheet, c) > 0.5]
    others = [column for column in others if not by_content.counts_rows(sheet, column)]
    named = [c for c in others if len(c) > 1 and c.casefold() in said.casefold()]
    return named or [column for column in others if not _OTHER_MEASURE.search(column)]


def _clauses(line: str, sheet: Sheet) -> list[str]:
    """Split `mg/L except TP (µg/L)` into rule and exception, if that is about known columns."""
    if not (found := _EXCEPT.search(line)):
        return [line]
    rule, exception = line[: found.start()], line[found.start() :]
    is_clear = _named_in(exception, sheet) & {column.lower() for column in sheet.cells}
    has_unit = any(_units_in(exception, units.concentration))
    return [rule, exception] if is_clear and has_unit else [line]


def _is_about(line: str, name: str, sheet: Sheet) -> bool:
    """Return whether a line holds for a constituent: it names that one, or none."""
    named = _named_in(line, sheet)
    return not named or name.lower() in named


def _named_in(line: str, sheet: Sheet) -> set[str]:
    """Return the constituents in a line, in lower case. `phosphorus` names each column of P."""
    words = re.findall(r"[\w-]+", re.sub(r"\bas \w+|mg|\bno\b", "", line, flags=re.IGNORECASE))
    named = {word.lower() for word in words if len(word) > 1 and kinds.is_constituent(word)}
    elements = {element for word, element in _ELEMENTS.items() if word in named}
    return named | {c.lower() for c in sheet.cells if chemistry.species(c).element in elements}
