"""Replicates of one constituent in columns side by side, such as `TP rep1` and `TP rep2`."""

import re

import numpy as np

from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import each
from riverflux.inputs.read import numbers
from riverflux.inputs.read.sheet import Sheet

_REPLICATE = re.compile(r"(?i)(.+?)[\W_]+(?:rep(?:l\w*?)?|dup(?:l\w*?)?|run|bottle)[\W_]*[\da-c]")
_MEAN = r"(?:mean|average|avg|mittel(?:wert)?|moyenne|m[eé]dia|promedio)"


def with_means(sheet: Sheet, names: dict[str, str]) -> dict[str, str]:
    """Return each column's constituent, with the mean of replicates in their place."""
    asked = {*sheet.source.options.get("wanted", ()), *sheet.source.places("site")}
    groups: dict[str, list[str]] = {}
    for column, name in names.items():
        if name not in asked and (found := _REPLICATE.fullmatch(name)):
            groups.setdefault(found[1], []).append(column)
    for name, own in groups.items():
        if len(own) < 2 or name in names.values():
            continue
        plain = re.escape(name)
        is_mean = re.compile(rf"(?i){plain}[\W_]+{_MEAN}|{_MEAN}[\W_]+{plain}").fullmatch
        means = [column for column in names if is_mean(names[column])]
        if len(means) == 1 and names[means[0]] not in asked and _covers(sheet, means[0], own):
            why = f"the columns {quoted(own, 8)} are replicates, and {means[0]!r} is used instead."
            sheet.note("dropped", "replicates", None, why)
            names = {c: names[c] for c in names if c not in own}
            names[means[0]] = sheet.source.renamed(name)
        else:
            setting = ", ".join(f"{names[column]}: {name}" for column in own)
            why = f"the columns {quoted(own, 8)} seem to be replicates, but each gets a load of "
            why += f"its own. For one from their mean, set `read.rename: {{{setting}}}`."
            sheet.note("kept", "replicates", None, why)
    return names


def _covers(sheet: Sheet, mean: str, replicates: list[str]) -> bool:
    """Return whether every sample has a mean: one with a single bottle often has none."""
    has_mean, *has_value = (each(sheet.text(c), _is_value) for c in (mean, *replicates))
    return bool((has_mean | ~np.any(has_value, axis=0)).all())


def _is_value(text: str) -> bool:
    return bool(text) and not numbers.MISSING.fullmatch(text.lower())
