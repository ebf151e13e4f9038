"""A table as the text of a result file, formatted by Arrow, several times as fast as pandas."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from riverflux.core.threads import overlapped

# A spreadsheet takes a cell that starts with one of these for a formula. A leading apostrophe
# stops that; one that was already there is doubled so that reading can undo the guard.
FORMULA = r"^'*[=+\-@\t\r]"
_NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
# Enough for any measurement, and few enough to hide the last bits of floating point.
DIGITS = 10
CHUNK_ROWS = 100_000


def chunks(table: pd.DataFrame) -> Iterator[bytes]:
    """Yield the header and then the rows, as UTF-8."""
    yield ",".join(_text(pd.Series(table.columns)).to_pylist()).encode() + b"\n"
    if table.empty:
        return
    timed = [_has_times(column) for _, column in table.items()]
    starts = range(0, len(table), CHUNK_ROWS)
    parts = (table.iloc[start : start + CHUNK_ROWS] for start in starts)
    yield from overlapped(partial(_lines, timed=timed), parts)


def _lines(part: pd.DataFrame, timed: list[bool]) -> bytes:
    cells = [_cells(column, clock) for (_, column), clock in zip(part.items(), timed, strict=True)]
    lines = pc.binary_join_element_wise(*cells, ",", null_handling="replace")
    return "\n".join([*lines.to_pylist(), ""]).encode()


def _has_times(column: pd.Series) -> bool:
    return column.dtype.kind == "M" and bool((column.dt.normalize() < column).any())


def _cells(column: pd.Series, timed: bool) -> pa.Array:
    column = column.infer_objects()
    if column.dtype.kind == "f":
        values = rounded(column.to_numpy(column.dtype.type, na_value=np.nan))
        return pa.array(values, from_pandas=True).cast(pa.string())
    if column.dtype.kind in "iu":
        return pa.array(column).cast(pa.string())
    if column.dtype.kind == "M":
        times = pa.array(column.to_numpy("datetime64[s]"), from_pandas=True)
        return (times if timed else times.cast(pa.date32())).cast(pa.string())
    codes, names = pd.factorize(column)
    return _text(pd.Series(names, dtype=object)).take(pa.array(codes, mask=codes < 0))


def rounded(values: np.ndarray, digits: int = DIGITS) -> np.ndarray:
    if values.dtype == np.float32:
        return values
    with np.errstate(all="ignore"):
        # Powers of ten are exact up to 1e22, and then the result prints without a tail.
        shift = digits - 1 - np.floor(np.log10(np.abs(values)))
        up, down = 10.0 ** np.maximum(shift, 0), 10.0 ** np.maximum(-shift, 0)
        result = np.rint(values * up / down) / up * down
    rare = np.flatnonzero(np.isfinite(shift) & (np.abs(shift) > 22))
    result[rare] = [float(f"{value:.{digits}g}") for value in values[rare]]
    return np.where(np.isfinite(shift), result, values) + 0.0  # no negative zero


def _text(names: pd.Series) -> pa.Array:
    text = guard_formulas(names.map(str).astype("str"))
    quoted = '"' + text.str.replace('"', '""') + '"'
    return pa.array(text.mask(text.str.contains('[",\r\n]'), quoted).tolist(), pa.string())


def guard_formulas(text: pd.Series) -> pd.Series:
    """Return the text with no cell that a spreadsheet would evaluate."""
    return text.mask(text.str.contains(FORMULA) & ~text.str.fullmatch(_NUMBER), "'" + text)
