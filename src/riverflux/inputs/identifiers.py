"""Match the names in one table to those in another."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

import pandas as pd

from riverflux.inputs import chemistry, labels
from riverflux.inputs.findings import Findings

MAX_SUGGESTIONS = 50  # each compares a name with all others


def skeleton(name: str) -> str:
    """Return what is left of a name without case, punctuation and leading zeros."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", chemistry.key(re.sub(r"\.0$", "", name)))


def hint(name: str, known: Iterable[str]) -> str:
    """Return a question that names the nearest known name, if one is near."""
    by_skeleton = {skeleton(other): other for other in known}
    near = difflib.get_close_matches(skeleton(name), by_skeleton, n=1, cutoff=0.7)
    return f" Did you mean {by_skeleton[near[0]]!r}?" if near else ""


def same(name: str) -> str:
    """Return a name without the differences that never make it another name."""
    return unicodedata.normalize("NFKC", name).casefold().removeprefix("usgs-")


def respelled(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Return the known name for each that differs from just one by case, width or `USGS-`."""
    known = set(known)
    alike: dict[str, list[str]] = {}
    for name in known:
        alike.setdefault(same(name), []).append(name)
    found = {name: alike.get(same(name), []) for name in names if name not in known}
    return {name: others[0] for name, others in found.items() if len(others) == 1}


def one_spelling(
    raw: pd.DataFrame, column: str, named: Iterable[str], findings: Findings
) -> pd.Series:
    """Spell names that differ by case, width or a full stop as the config or most rows do."""

    def plain(name: str) -> str:
        return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")

    named, written = list(named), labels.distinct(raw[column])
    if len(set(map(plain, [*named, *written]))) == len({*named, *written}):
        return raw[column]
    counts = raw[column].value_counts()
    written = sorted(counts.index[counts > 0], key=lambda name: (-counts[name], name))
    usual: dict[str, str] = {}
    for name in [*named, *written]:
        usual.setdefault(plain(name), name)
    new = {n: usual[plain(n)] for n in written if n not in named and usual[plain(n)] != n}
    for name, spelling in new.items():
        why = f"{column} {name!r} is taken for {spelling!r}."
        findings.note("converted", "spelling", raw[raw[column] == name], why)
    return labels.renamed(raw[column], new)


def within(text: str, known: Sequence[str]) -> str | None:
    """Return the known name that a title or file name is, or else holds as whole words."""
    if text in known:
        return text
    words = _words(text)
    found = [name for name in known if _words(name).strip() and _words(name) in words]
    longest = max(found, key=len, default="")
    parts = [n for n in found if _words(n) != _words(longest) and _words(n) in _words(longest)]
    return longest if len(set(found) - set(parts)) == 1 else None


@lru_cache(maxsize=2**16)
def _words(text: str) -> str:
    return " ".join(["", *re.findall(r"[^\W_]+", same(text)), ""])


def listed_only(
    table: pd.DataFrame, column: str, listed: Iterable[str], findings: Findings
) -> pd.DataFrame:
    """Return the rows whose site or gauge is listed, under the name that it is listed by."""
    known = set(listed)
    strange = [name for name in table[column].unique() if name not in known]
    if not strange:
        return table
    new = respelled(strange, known)
    skeletons = {skeleton(name): name for name in sorted(known)}
    groups = table[table[column].isin(strange)].groupby(column, observed=True)
    for count, (name, rows) in enumerate(groups[["file", "row"]]):
        absent = f"{column} {name!r} is not in the {column}s table"
        if name in new:
            why = f"{column} {name!r} is taken for {new[name]!r}."
            findings.note("converted", "spelling", rows, why)
        elif near := skeletons.get(skeleton(name)):
            findings.problem(
                "near_name",
                rows,
                f"{absent}, but {near!r} is. If they are one, spell them alike (spreadsheets drop "
                f"leading zeros) or set `read.rename.{name}` to '{near}'. If not, list both.",
            )
        else:
            question = hint(name, known) if count < MAX_SUGGESTIONS else ""
            why = f"{absent}, so its rows are left out.{question}"
            findings.note("doubted" if question else "dropped", f"unlisted_{column}", rows, why)
    table = table.assign(**{column: labels.renamed(table[column], new)})
    return table[table[column].isin(known)] if len(strange) > len(new) else table
