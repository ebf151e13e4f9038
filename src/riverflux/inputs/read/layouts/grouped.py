"""Reports that write a sample's date and site once, beside the first of its results."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from riverflux.inputs.labels import each
from riverflux.inputs.read.sheet import Sheet


def filled_down(sheet: Sheet, when: Mapping[str, str], site: str | None, constituent: str) -> Sheet:
    """Give results the date above them, if that is the sheet's habit and no forgotten cell."""
    if sheet.agency or "date" not in when:
        return sheet
    dated, named = each(sheet.text(when["date"]), bool), each(sheet.text(constituent), bool)
    below = named & ~dated
    if not below.any():
        return sheet
    sample = pd.Series(dated.cumsum())
    keys = {c: sheet.text(c).astype("str") for c in filter(None, (*when.values(), site))}
    # A result that names another site or time starts a sample of its own, whose date is unknown.
    first = {c: texts.groupby(sample).transform("first") for c, texts in keys.items()}
    is_other = any(((keys[c] != "") & (keys[c] != first[c]))[below].any() for c in keys)
    results = pd.DataFrame({"sample": sample, "name": sheet.text(constituent)})[named]
    is_habit = sample[below].nunique() > max(dated.sum() / 2, 1)
    if is_other or not is_habit or (sample[below] == 0).any() or results.duplicated().any():
        return sheet
    why = "these results have no date, and belong to the sample above them."
    sheet.note("converted", "date_above", below, why)
    filled = {c: keys[c].mask(below, first[c]) for c in keys}
    return replace(sheet, cells=sheet.cells.assign(**filled))
