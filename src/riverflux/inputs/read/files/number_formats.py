"""What a spreadsheet's number format shows besides the number that is stored."""

import operator
import re
from collections.abc import Iterable
from functools import lru_cache

from riverflux.inputs import units
from riverflux.inputs.read import heading_words, vocabulary

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[Ee][-+]|.')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d*\.?\d+)\]")
_TESTS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "=": operator.eq, "<>": operator.ne,
}  # fmt: skip
_DIGITS = re.compile(r"[0#?.,@]|General|[Ee][-+]")


@lru_cache(maxsize=2**10)
def _sections(style: str) -> tuple[str, ...]:
    sections = [""]
    for token in _TOKEN.findall(style):
        if token == ";":
            sections.append("")
        else:
            sections[-1] += token
    return tuple(sections[:3])  # a fourth is for text


def section(style: str, value: float) -> str:
    """Return the part of a format that holds for a value: by its condition, or else by its sign."""
    sections = _sections(style)
    if len(sections) == 1:
        return sections[0]
    if _CONDITION.search(style):
        for one in sections:
            test = _CONDITION.search(one)
            if not test or _TESTS[test[1]](value, float(test[2])):
                return one
        return "General"
    position = 1 if value < 0 else 2 if value == 0 else 0
    return sections[position if position < len(sections) else 0]


def changes_meaning(part: str, beside: Iterable[str]) -> bool:
    """Return whether a section scales a number, marks it, or gives a unit that no text beside has.

    Other text, such as the prefix of a laboratory number, is harmless.
    """
    tokens = [token for token in _TOKEN.findall(part) if token[0] not in "[_*"]
    digits = "".join(filter(_DIGITS.fullmatch, tokens))
    words = "".join(t.strip('"\\') for t in tokens if not _DIGITS.fullmatch(t)).strip(" ()")
    if re.search(r"[0#?.],+(\.|$)", digits):  # each such comma divides by 1000
        return True
    if not digits.strip("?"):  # words in place of the number
        return bool(re.search(r"\w", words))
    if heading_words.is_unit(words):
        said = (heading_words.split(text)[1] or text.strip("()[]") for text in beside)
        return _size(words) not in map(_size, said)
    is_serial = not digits.strip("0") and len(digits) > 1
    is_mark = vocabulary.meaning(words) in ("below", "above", "rejected", "suspect")
    return not is_serial and (is_mark or bool(re.search(r"[<>≤≥*]", words)))


def _size(unit: str) -> object:
    found = units.concentration(unit)
    return (found.scale, found.amount) if found else units.flow(unit) or units.area(unit)
