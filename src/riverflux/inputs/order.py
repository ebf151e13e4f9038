"""The order of samples, as whole numbers: on millions of rows these beat grouping by columns."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Ints

_DAY_S = 86400
_TIME_BITS = 35  # a thousand years of seconds
_BLOCK = 2**16
_DAYS_BEFORE_1970 = 100_000


def series(samples: pd.DataFrame) -> Ints:
    """Return a number for each pair of site and constituent, rising with their names."""
    site, name = samples["site"].array, samples["constituent"].array
    pairs = site.codes.astype(np.int64)
    pairs *= len(name.categories)  # in place, since fresh memory costs more than the arithmetic
    pairs += name.codes
    return pairs


def moment(samples: pd.DataFrame, group: np.ndarray, by_day: bool = False) -> Ints:
    """Return a number for each group and time. A day's samples without a time come last."""
    key = samples["date"].to_numpy("datetime64[s]").view(np.int64) // _DAY_S
    key += _DAYS_BEFORE_1970
    key *= _DAY_S + 1
    for start in range(0, len(key), _BLOCK):  # so that no second array is as long
        key[start : start + _BLOCK] += group[start : start + _BLOCK].astype(np.int64) << _TIME_BITS
    if by_day:
        return key
    hour = samples["hour"].to_numpy()
    if (untimed := np.isnan(hour)).all():
        key += _DAY_S
        return key
    return key + np.rint(np.where(untimed, 24, hour) * 3600).astype(np.int64)


def shared(keys: Ints) -> Bools:
    """Return a mask of the sorted keys that occur more than once."""
    same = keys[1:] == keys[:-1]
    return (np.append(same, False) | np.append(False, same))[: len(keys)]


def runs(keys: Ints) -> list[slice]:
    """Return the rows of each of the sorted keys."""
    edges = [0, *(np.flatnonzero(keys[1:] != keys[:-1]) + 1), len(keys)]
    return [slice(start, end) for start, end in pairwise(edges) if end]


def only(rows: pd.DataFrame, keep: Bools) -> pd.DataFrame:
    """Return some rows, without a copy if they are all."""
    return rows if keep.all() else rows[keep]


def _taken(column: pd.Series, rows: Ints) -> Any:
    if column.dtype == "category":
        codes = column.array.codes[rows]
        return pd.Categorical.from_codes(codes, dtype=column.dtype, validate=False)
    return column.to_numpy()[rows]


def raw_in_order(raw: pd.DataFrame) -> pd.DataFrame:
    """Sort as `in_order` does, while rows still have `time`, `censored` and fewer columns."""
    seconds, timed = raw["time"].to_numpy("datetime64[s]").view(np.int64), raw["timed"].to_numpy()
    pairs = series(raw)
    # Files are mostly in order of time within each series, and small numbers sort fastest.
    order = np.argsort(pairs.astype(np.min_scalar_type(pairs.max(initial=0))), kind="stable")
    pairs <<= _TIME_BITS
    pairs += seconds
    if timed.any() and not timed.all():
        pairs += np.where(timed, 0, _DAY_S - 1 - seconds % _DAY_S)
    keys = pairs.take(order)
    if (keys[1:] < keys[:-1]).any():
        order = order.take(np.argsort(keys, kind="stable"))
        keys = pairs.take(order)
    if (tied := shared(keys)).any():
        rows = order[tied]
        censored = raw["censored"].to_numpy()[rows]
        middle = raw["mg_l"].to_numpy()[rows] / np.where(censored, 2, 1)
        order[tied] = rows[np.lexsort((~censored, middle, ~timed[rows], keys[tied]))]
    del pairs, keys
    return pd.DataFrame({name: _taken(raw[name], order) for name in raw}, copy=False)


def in_order(samples: pd.DataFrame) -> pd.DataFrame:
    """Sort by site, constituent, time and value, so that the files' order changes nothing."""
    keys = moment(samples, series(samples))
    order = np.argsort(keys, kind="stable")
    tied = shared(keys[order])
    rows = order[tied]
    values = (samples[column].to_numpy()[rows] for column in ("low_mg_l", "mg_l"))
    order[tied] = rows[np.lexsort((*values, keys[rows]))]
    return samples.take(order).reset_index(drop=True)
