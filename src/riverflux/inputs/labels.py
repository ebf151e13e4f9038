"""Columns of text held as categories, so that each distinct text is worked on once."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from riverflux.inputs import order


def from_codes(codes: np.ndarray, texts: Sequence[str], index: Any = None) -> pd.Series:
    """Return the column `texts[codes]`, with sorted categories. The texts may repeat."""
    distinct = sorted(set(texts))
    position = {text: number for number, text in enumerate(distinct)}
    recoded = np.array([position[text] for text in texts], np.min_scalar_type(-len(texts) - 1))
    kind = _of_one(*distinct) if len(distinct) == 1 else _of_all(distinct)
    values = pd.Categorical.from_codes(_looked_up(recoded, codes), dtype=kind, validate=False)
    return pd.Series(values, index, copy=False)


def _of_all(texts: list[str]) -> pd.CategoricalDtype:
    return pd.CategoricalDtype(pd.Index(texts, dtype=object))


@lru_cache(maxsize=64)
def _of_one(text: str) -> pd.CategoricalDtype:
    """Every file has several constant columns, and checking a new type costs most of each."""
    return _of_all([text])


def _looked_up(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    if len(values) and (values == values[0]).all():
        return np.full(len(codes), values[0], values.dtype)
    return values[codes]  # `take` would first widen the codes


def constant(text: str, length: int) -> pd.Series:
    return from_codes(np.zeros(length, np.int8), [text])


def distinct(column: pd.Series) -> list[str]:
    """Return a column's categories. After rows were removed, some may no longer occur."""
    return column.array.categories.tolist()


def each(column: pd.Series, function: Callable[[str], Any], dtype: Any = bool) -> Any:
    """Return an array of a function's value for each cell."""
    return _looked_up(np.array([function(t) for t in distinct(column)], dtype), column.array.codes)


def mapped(function: Callable[..., str], *columns: pd.Series) -> pd.Series:
    """Return the column that a function makes of one or more, once for each combination."""
    codes, combinations = combined(columns)
    return from_codes(codes, [function(*cells) for cells in combinations], columns[0].index)


def combined(columns: Sequence[pd.Series]) -> tuple[np.ndarray, list[tuple[str, ...]]]:
    """Return a code for each row, and the combination of texts that each code stands for."""
    codes = columns[0].array.codes
    combinations: list[tuple[str, ...]] = [(text,) for text in distinct(columns[0])]
    for column in columns[1:]:
        texts = distinct(column)
        if len(texts) == 1:
            combinations = [(*cells, *texts) for cells in combinations]
            continue
        codes, pairs = pd.factorize(codes.astype(np.int64) * len(texts) + column.array.codes)
        combinations = [(*combinations[n // len(texts)], texts[n % len(texts)]) for n in pairs]
    return codes, combinations


def renamed(column: pd.Series, new: Mapping[str, str]) -> pd.Series:
    """Return a column of names as categories, some under new names."""
    return mapped(lambda name: new.get(name, name), column.astype("category"))


def positions(*columns: pd.Series) -> dict[tuple[str, ...], np.ndarray]:
    """Return the rows of each combination of texts that occurs."""
    codes, combinations = combined(columns)
    rows = np.argsort(codes.astype(np.min_scalar_type(len(combinations))), kind="stable")
    return {combinations[codes[rows[run.start]]]: rows[run] for run in order.runs(codes[rows])}


def runs(column: pd.Series) -> dict[str, slice]:
    """Return the rows of each text in a column that is sorted."""
    codes, texts = column.array.codes, distinct(column)
    return {texts[codes[rows.start]]: rows for rows in order.runs(codes)}


def joined(columns: Sequence[pd.Series]) -> pd.Series:
    """Return several columns one below the other."""
    texts: list[str] = []
    codes = []
    for column in columns:
        codes.append(column.array.codes.astype(np.int32) + len(texts))
        texts += distinct(column)
    return from_codes(np.concatenate(codes), texts)


def shapes(texts: pd.Index) -> pd.Index:
    """Return the texts with 0 for each number, so that identifiers of one form are alike."""
    return texts.astype("str").str.replace(r"\d+", "0", regex=True)
