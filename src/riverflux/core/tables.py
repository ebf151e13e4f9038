"""The schema of a table: its columns, in order, and their types."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.flags import SYNTHETIC, to_text

# Tables by the name of their file.
Tables = Mapping[str, pd.DataFrame]

_DTYPES = {
    "": "float64", "text": "str", "int": "int64", "int?": "Int64", "bool": "bool",
    "date": "datetime64[s]", "category": "category", "bytes": "object", "flags": "flags",
}  # fmt: skip
_TEXT = ("site", "gauge", "constituent", "method", "name", "group", "season", "design")
_USUAL = dict.fromkeys(_TEXT, "text") | {"year": "int", "date": "date", "flags": "flags"}


class Schema:
    """Made from words such as `site year load_kg basis:text n:int flags`.

    A column holds numbers unless it has a usual type (above) or states one. `int?` may be blank,
    blank text is empty, and a cell of `flags` is a tuple of `Flag`.
    """

    def __init__(self, columns: str) -> None:
        entries = (word.partition(":") for word in columns.split())
        self.dtypes = {name: _DTYPES[kind or _USUAL.get(name, "")] for name, _, kind in entries}
        self.columns = list(self.dtypes)

    def conform(self, rows: pd.DataFrame | Iterable[Mapping[str, Any]] = ()) -> pd.DataFrame:
        """Return the table of these rows. An absent column is blank, an unknown one an error."""
        table = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
        if unknown := [name for name in table if name not in self.dtypes]:
            raise KeyError(f"{unknown} is not among the columns {self.columns}")
        return self.select(table.reindex(columns=self.columns))

    def select(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return the table's own columns out of a wider one, which must have them all."""
        columns = {name: _typed(table[name].array, dtype) for name, dtype in self.dtypes.items()}
        return pd.DataFrame(columns, copy=False)

    def of_arrays(self, columns: Mapping[str, Any]) -> pd.DataFrame:
        """Return the table of arrays of numbers or dates: a fast `conform`, for a single series."""
        arrays = {name: np.asarray(columns[name], dtype) for name, dtype in self.dtypes.items()}
        return pd.DataFrame(arrays, copy=False)

    def stack(self, parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
        """Join parts end to end. With none, the result still has its columns."""
        filled = [part for part in parts if len(part)]
        return self.conform(pd.concat(filled, ignore_index=True) if filled else ())


def _typed(values: Any, dtype: str) -> Any:
    if dtype == "flags":
        cells = (() if isinstance(cell, float) else tuple(cell) for cell in np.asarray(values))
        return pd.Series(np.fromiter(cells, object, len(values)), dtype=object)
    if isinstance(values, pd.Categorical) and dtype != "category":
        return pd.array(values.categories, dtype).take(values.codes, allow_fill=True)
    if dtype == "str":
        return values.astype(dtype, copy=False).fillna("")
    return values.astype(dtype, copy=False)


def notices(lines: Iterable[str]) -> dict[str, pd.DataFrame]:
    """Return what a stage has to tell its user, on the terminal or as a warning."""
    return {"notices": pd.DataFrame({"notice": list(lines)}, dtype="str")}


def flag_columns(table: pd.DataFrame) -> list[str]:
    """Return the columns that hold flags as data."""
    return [name for name in table if name.endswith("flags") and table[name].dtype == object]


def by_site(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Stack the batches' tables by site, so that the result does not show how they were batched."""
    parts = list(parts)
    table = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    if "site" not in table:
        return table
    return table.astype({"site": "str"}).sort_values("site", kind="stable", ignore_index=True)


def gathered(batches: Iterable[Tables]) -> dict[str, pd.DataFrame]:
    """Join the tables of the same name."""
    batches = list(batches)
    names = dict.fromkeys(name for batch in batches for name in batch)
    return {name: by_site(batch[name] for batch in batches if name in batch) for name in names}


def for_users(table: pd.DataFrame, synthetic: bool = False) -> pd.DataFrame:
    """Return a table as it is written: with its flags in words, and marked if it is synthetic."""
    marked = False
    for name in flag_columns(table):
        codes, distinct = pd.factorize(table[name])
        marked |= any(SYNTHETIC in flags for flags in distinct)
        table = table.assign(**{name: pd.array([*map(to_text, distinct)], "str").take(codes)})
    return table.assign(synthetic=True) if synthetic and not marked else table
