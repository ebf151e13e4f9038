"""Numbers that their own decimal comma has cut in two, in a file with commas between cells."""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from riverflux.inputs.findings import quoted
from riverflux.inputs.read import columns, heading_words
from riverflux.inputs.read.sheet import Sheet, as_text

_OF_WORDS = re.compile(
    r"(?i)remar[kq]|[ck]omm?ent|\bnot[ae]s?\b|merk|observa[cçt]|uwagi|flag|qual|status|^column \d+$"
)
_FEWEST = 6  # different decimals; a column of codes repeats a few
_MOST_ROWS = 300


def doubt(sheet: Sheet, values: Iterable[str]) -> None:
    """Doubt whole numbers whose decimals seem to stand in the next column."""
    values = set(values)
    for column, after in pairwise(sheet.cells) if sheet.delimiter == "," else ():
        if column not in values or after in values or columns.unit_of(sheet, after):
            continue
        whole, rest = (list(map(as_text, sheet.cells[c].head(_MOST_ROWS))) for c in (column, after))
        if not any(re.search(r"[.,]\d", text) for text in whole) and _are_decimals(after, rest):
            cut = (f"{a},{b}" for a, b in zip(whole, rest, strict=True) if b.isdigit())
            why = f"{column!r} is read as whole numbers, but their decimals seem to stand in "
            why += f"{after!r}, as in {quoted(cut)}. A decimal comma needs quotes, or semicolons "
            why += "between the cells. If these are no decimals, list the column in `read.ignore`."
            sheet.note("doubted", "cut_number", None, why, column)


def _are_decimals(heading: str, cells: list[str]) -> bool:
    digits = [text for text in cells if re.fullmatch(r"[0-9]{1,6}", text)]
    if len(digits) <= len(cells) / 2 or len(set(digits)) < _FEWEST:
        return False
    # Codes last for days, and counters rise.
    steps = np.diff(list(map(int, digits)))
    if (steps != 0).mean() < 0.5 or (steps > 0).mean() > 0.9:
        return False
    if _OF_WORDS.search(heading) or heading_words.is_of_people(heading):
        return True
    # In any language: only decimals have both `05` and `5`. Padded numbers are equally long.
    padded = [len(text) for text in digits if len(text) > 1 and text[0] == "0"]
    return bool(padded) and min(map(len, digits)) < max(padded)
