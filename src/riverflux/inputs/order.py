"""The order of samples, as whole numbers: on millions of rows these beat grouping by columns."""

from itertools import pairwise

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Ints

_DAY_S = 86400
_TIME_BITS = 35  # a thousand years of seconds
_DAYS_BEFORE_1970 = 100_000


def series(samples: pd.DataFrame) -> Ints:
    """Return a number for each pair of site and constituent, rising with their names."""
    site, name = samples["site"].array, samples["constituent"].array
    return site.codes.astype(np.int64) * len(name.categories) + name.codes


def moment(samples: pd.DataFrame, group: np.ndarray, by_day: bool = False) -> Ints:
    """Return a number for each group and time. A day's samples without a time come last."""
    day = samples["date"].to_numpy("datetime64[s]").view(np.int64) // _DAY_S + _DAYS_BEFORE_1970
    key = (group.astype(np.int64) << _TIME_BITS) + day * (_DAY_S + 1)
    if by_day:
        return key
    hour = samples["hour"].to_numpy()
    return key + np.rint(np.where(np.isnan(hour), 24, hour) * 3600).astype(np.int64)


def shared(keys: Ints) -> Bools:
    """Return a mask of the sorted keys that occur more than once."""
    same = keys[1:] == keys[:-1]
    return (np.append(same, False) | np.append(False, same))[: len(keys)]


def runs(keys: Ints) -> list[slice]:
    """Return the rows of each of the sorted keys."""
    edges = [0, *(np.flatnonzero(keys[1:] != keys[:-1]) + 1), len(keys)]
    return [slice(start, end) for start, end in pairwise(edges) if end]


def in_order(samples: pd.DataFrame) -> pd.DataFrame:
    """Sort by site, constituent, time and value, so that the files' order changes nothing."""
    keys = moment(samples, series(samples))
    order = np.argsort(keys, kind="stable")
    tied = shared(keys[order])
    rows = order[tied]
    values = (samples[column].to_numpy()[rows] for column in ("low_mg_l", "mg_l"))
    order[tied] = rows[np.lexsort((*values, keys[rows]))]
    return samples.take(order).reset_index(drop=True)
