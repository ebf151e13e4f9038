"""Names that pass for constituents, but give another one's values anew, or describe them."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd

from riverflux.inputs import chemistry, labels, units
from riverflux.inputs.chemistry import key
from riverflux.inputs.read.sheet import Sheet

_ANEW = re.compile(
    r"re ?(run|test|check|do|analy[sz]|measur)\w*|repeat\w*|[ck]orr(e[ck]|ig)\w*|corr|korr|adjusted"
    r"|revised|amended|final|confirm\w*|validated|wiederhol\w*|nachmess\w*"
)
# What a laboratory corrects a reading for, as in `TP blank-corrected` or `TP minus blank`.
_CORRECTION = re.compile(
    r"\b(for |after |minus |less )?(blanks?|blindwert|drift|recovery|dilution|matrix|salinity"
    r"|turbidity|colou?r)( subtracted)?"
)
# Words that make another quantity of a name, or a second bottle of equal standing.
_DISTINCT = re.compile(
    r"\b(dis|dss|filt|unfilt|sol|part|tot|org|inorg|susp|react|ortho|vol|fix|free|gel|dup|rep\b"
    r"|kjel|ammon|nitr|effl|infl|upstr|downstr|replic|split|blank|\d|\w\b)"
)
_DESCRIBES = re.compile(
    r"±|\+/-|\b(uncert|incert|\w*unsicherheit|std?\.? ?(dev|err)|standard (dev|err)|sd\b|error\b"
    r"|guideline|criteri|threshold|target\b|grenzwert)",
    re.IGNORECASE,
)
_BLANK = re.compile(r"(?i)\b(blanks?|blindwerte?|blanc[os]?|branco)\b")
_FEWEST = 3  # values that give a load of their own
_MOST_NAMES = 500


def describes(name: str) -> bool:
    """Return whether a name is of an uncertainty, a standard or a blank: no river's load."""
    words = _words(name)
    if _BLANK.search(words) and not _is_corrected(words):
        return True
    return key(name) != "sd" and bool(_DESCRIBES.search(name.replace("_", " ")))


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name.lower()))


def _is_corrected(words: str) -> bool:
    is_said = re.search(r"\b(minus|less|subtracted|net)\b", words)
    return bool(is_said) or any(map(_ANEW.fullmatch, words.split()))


def _says_anew(rest: str) -> bool:
    """Return whether the words beside a constituent's name only call it a new version."""
    rest = re.sub(r"\b(result|value|lab|\d)\b", "", rest).strip()
    left = _CORRECTION.sub("", rest).strip()
    return bool(_ANEW.fullmatch(left)) if left else _is_corrected(rest)


def doubt(sheet: Sheet, tables: Mapping[str, pd.DataFrame]) -> None:
    """Doubt the values that a `TP rerun` of the same sample contradicts."""
    found = [(c, n) for c, table in tables.items() for n in labels.distinct(table["constituent"])]
    # Chlorophyll that is corrected for pheophytin is another quantity.
    found = [(column, name) for column, name in found if not re.match("(?i)chl(?!orid)", name)]
    counts = cache(lambda column: tables[column]["constituent"].value_counts())
    for (column, name), (other_column, other), is_worded in _pairs(found[:_MOST_NAMES]):
        # In any language, a longer name with a value or two is a remark on the shorter one.
        if not is_worded and not counts(other_column)[other] < _FEWEST <= counts(column)[name]:
            continue
        first, second = _mg_l(tables[column], name), _mg_l(tables[other_column], other)
        both = first.merge(second, on=[c for c in ("site", "time") if c in first])
        differs = np.abs(both["mg_l_x"] - both["mg_l_y"]) > units.ROUNDING * np.abs(both["mg_l_x"])
        why = f"{name} is used as given, but {other!r} gives these samples another value, and is "
        why += f"read as a constituent of its own. If it replaces {name}, correct the file. If not,"
        why += " give it another name with `read.rename`."
        sheet.note("doubted", "two_candidates", sheet.at(both["at_x"][differs]), why, column)


def _pairs(found: list[tuple[str, str]]) -> Iterator[tuple[tuple[str, str], tuple[str, str], bool]]:
    """Yield each column and name, one that may be its version, and whether words say so."""
    words = {one: _words(one[1]) for one in found if one[1]}
    before = None
    for other, longer in words.items():
        if _says_anew(longer) and before and before[0] != other[0]:
            yield before, other, True  # a bare `Rerun` is of the column to its left
        before = other
        for one, shorter in words.items():
            if not shorter or shorter == longer or f" {shorter} " not in f" {longer} ":
                continue
            rest = f" {longer} ".replace(f" {shorter} ", " ", 1).strip()
            if _says_anew(rest):
                yield one, other, True
            elif not _DISTINCT.search(rest) and not any(
                chemistry.species(word).element for word in rest.split()
            ):
                yield one, other, False


def _mg_l(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return a constituent's samples, with their positions in the sheet."""
    own = table[table["constituent"] == name]
    scale = labels.each(own["unit"], _scale, float)
    places = own[[column for column in ("site", "time") if column in own]]
    return places.assign(mg_l=own["value"] * scale, at=own.index)


def _scale(text: str) -> float:
    unit = units.concentration(text)
    return unit.scale if unit else np.nan
