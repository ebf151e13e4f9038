"""The grammar of one cell: a word or sign, a number, its error, its unit and a footnote mark."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from riverflux.inputs import units

MISSING = re.compile(
    r"[-.*?/_]*|n[./]?a\.?|nan|<na>|nat|null|none|missing|no (data|sample|value)|n[./]?[smr]\.?"
    r"|not (sampled|measured|analy[sz]ed|reported|available)|#(n/a|div/0!|value!|ref!|num!|name\?)"
)
LIMIT = r"(?:[mr]?dl|lo[dqr]|[mlp]?rl|p?ql)"
# `<` before any word is below a limit, in every language: <LOD, < BG, <LQ.
NOT_DETECTED = (
    rf"n[./]?d\.?|n\.? ?n\.?|b{LIMIT}|bd|<\s*(?!na>)[^\W\d](?:[^\W\d]|[. ](?!\d))*"
    r"|\*?no[nt][- ]?detect(?:ed|able)?|未檢出|未检出|不検出|불검출"
    r"|(?:below|less than) (?:the )?(?:method )?"
    rf"(?:{LIMIT}|(?:detection|reporting|quanti\w+)(?: limit)?)"
)
_CELL = re.compile(
    rf"(?P<word>{NOT_DETECTED})?\s*(?P<open>\()?\s*"
    rf"(?(word)(?:{LIMIT}\s*[-:=]?\s*(?=[\d.]))?)"
    r"(?P<sign>[<≤>≥]=?|[~≈]|(?:e|[lg]t?|less than|greater than)(?=\s*[\d.]))?\s*"
    r"(?P<number>[-+]?[\d.,' ]*\d[.,]?)?"
    r"(?:e(?P<e>[-+]?\d{1,3})|\s*[x×*·]\s*10(?:\^\{?|(?=-))(?P<power>[-+]?\d{1,2})\}?)?\s*\)?"
    r"(?P<error>\s*(?:±|\+/?-)\s*[\d.,]*\d\s*%?)?\s*(?P<tail>.*)"
)
_FOOTNOTE = re.compile(r"[*†‡§#!?]{1,3}|[a-z]{1,2}|[(\[]\w{1,3}[)\]]|\^\{[\w,()]{1,5}\}|\^[a-z]")
_NO_FOOTNOTE = re.compile(r"\d[oOkm]{1,2}$")  # a mistyped zero, or thousands and millions
_BELOW = re.compile(rf"uj?|<|lt|{NOT_DETECTED}")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_PLAIN = re.compile(r"[-+]?\d*([.,]?)\d*")
OTHER_MARK = {".": ",", ",": "."}
_TYPOGRAPHY = str.maketrans("−–—’", "---'")
MAX_CHARACTERS = 60


class Cell(NamedTuple):
    value: float = np.nan  # with `either`, as if the mark were the decimal one
    kind: str = "number"  # or below, above, estimated, percent, missing, bad
    mark: str = ""  # the decimal mark that the cell proves
    either: str = ""  # a mark that may be decimal or group thousands, as in 1,234
    grouped: bool = False
    footnote: str = ""  # a mark whose meaning the cell does not give
    unit: str = ""
    bare: bool = True  # whether it is nothing that a label could be, as L1 and 12a are


def read_cell(text: str) -> Cell:
    """Return what one cell says. Text that the grammar leaves over makes it bad."""
    written = " ".join(_normalised(text).translate(_TYPOGRAPHY).split())
    text = written.lower()
    if MISSING.fullmatch(text):
        return Cell(kind="missing")
    found = _CELL.fullmatch(text) if len(text) <= MAX_CHARACTERS else None
    if not found:
        return Cell(kind="bad")
    word, sign, tail = (found[part] or "" for part in ("word", "sign", "tail"))
    power = found["e"] or found["power"]
    kind = "estimated" if sign in ("e", "~", "≈") or found["error"] else "number"
    kind = "above" if sign.startswith((">", "≥", "g")) else kind
    kind = "below" if word or sign.startswith(("<", "≤", "l")) else kind
    if not found["number"]:
        return Cell(kind="below" if kind == "below" and not power and not tail else "bad")
    cell = _read_number(found["number"], f"e{power}" if power else "")
    # Accountants bracket a negative number, and 10³ may be a thousand or have a footnote.
    unclear = (found["open"] and not word) or (cell.value == 10 and re.match(r"\^\{-?\d", tail))
    if unclear or not np.isfinite(cell.value) or _NO_FOOTNOTE.search(written):
        return Cell(kind="bad")
    cell = cell._replace(kind=kind, bare=sign not in ("l", "g"))
    return _with_tail(cell, written[len(written) - len(tail) :]) if tail else cell


def _normalised(text: str) -> str:
    """Return text in NFKC with raised characters as `^{...}`, since NFKC makes 20¹ into 201."""
    if text.isascii():
        return text
    kinds = ("<super>", "<sub>", "<circle>")
    marked = (f"^{{{c}}}" if unicodedata.decomposition(c).startswith(kinds) else c for c in text)
    return unicodedata.normalize("NFKC", "".join(marked).replace("}^{", ""))


def _with_tail(cell: Cell, tail: str) -> Cell:
    """Add what follows the number."""
    word = tail.lower().strip("()[]")
    if _BELOW.fullmatch(word):
        return cell._replace(kind="below")
    if word in ("e", "j", "%"):
        kind = "percent" if word == "%" else "estimated"
        return cell._replace(kind=kind) if cell.kind == "number" else cell
    is_unit = units.concentration(tail) or units.flow(tail) or units.count(tail)
    if is_unit and not tail[0].isdigit():
        return cell._replace(unit=re.sub(r"[\^{}]", "", tail), bare=False)
    if _FOOTNOTE.fullmatch(tail.lower()):
        return cell._replace(footnote=re.sub(r"[\^{}]", "", tail), bare=False)
    return Cell(kind="bad")


def _read_number(number: str, power: str) -> Cell:
    if not number.isascii():
        return Cell()
    if not power and (found := _EITHER.fullmatch(number)):
        return Cell(float(number.replace(",", ".")), either=found[1])
    if found := _PLAIN.fullmatch(number):
        return Cell(float(number.replace(",", ".") + power), mark=found[1])
    if found := _GROUPED.fullmatch(number):
        digits = number.replace(found[1], "")
        mark = OTHER_MARK.get(found[1]) or "".join(set(digits) & set(OTHER_MARK))
        return Cell(float(digits.replace(",", ".") + power), mark=mark, grouped=True)
    return Cell()
