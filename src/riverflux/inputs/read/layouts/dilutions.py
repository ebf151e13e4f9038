"""Columns of dilution factors, which a laboratory applies to its results and a crew may not."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from riverflux.inputs import labels
from riverflux.inputs.chemistry import key
from riverflux.inputs.read import numbers
from riverflux.inputs.read.layouts import patterns
from riverflux.inputs.read.sheet import Sheet

_HEADING = re.compile(
    r"dilu[ticçzs]|verd[uü]nn|spädn|fortynn|rozcie|разбав|[稀希][釋释釈]|^dfs?$|^dil$"
)
_RATIO = re.compile(r"(?i)(?:1 ?(?:[:/]|in) ?|[x×] ?)([1-9]\d*)|([1-9]\d*) ?[x×]")


def holds_factors(sheet: Sheet, column: str) -> bool:
    """Return whether a column's heading, or its cells such as `1:5` and `10x`, tell of dilution."""
    if _HEADING.search(key(sheet.heading(column))):
        return True
    texts = [text for text in labels.distinct(sheet.text(column))[:20] if text not in ("", "1")]
    return bool(texts) and all(map(_RATIO.fullmatch, texts))


def judge(sheet: Sheet, column: str, tables: Mapping[str, pd.DataFrame]) -> None:
    """Report diluted samples. Strong ones get diluted, so an ordinary value may be a reading."""
    diluted = labels.each(sheet.text(column), _is_diluted)
    marks = pd.Series(np.where(diluted[: patterns.MOST_ROWS], "diluted", ""))
    for name, table in tables.items() if diluted.any() else ():
        rows = patterns.coded(table, marks)
        own, rest = rows[rows["code"] != ""], rows[rows["code"] == ""]
        high = own["series"].map(rest.groupby("series")["value"].quantile(0.75))
        is_ordinary = (own["value"] <= high).groupby(own["series"]).transform("mean") > 0.5
        low = sheet.at(own.index[is_ordinary])
        why = f"{column!r} holds {sheet.examples(column, low)}, but these values of {name} are no "
        why += "higher than undiluted ones. If they are readings of the diluted sample, multiply "
        why += "them. If they are results, list the column in `read.ignore`."
        sheet.note("doubted", "dilution", low, why, name)
        why = f"the values are taken to allow for the dilution in {column!r} already."
        sheet.note("kept", "dilution", diluted & ~low & sheet.at(table.index), why)


def _is_diluted(text: str) -> bool:
    ratio = _RATIO.fullmatch(text)
    factor = float(ratio[1] or ratio[2]) if ratio else numbers.read_cell(text).value
    return factor > 0 and factor != 1
