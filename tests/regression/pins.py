"""Regression values: what the program once gave for the synthetic river. They are not truths.

After a change that is meant to move them, rewrite the pins concerned and read the diff:

    PYTHONPATH=src:tests python -m regression.pins 'recommended/*' fixed/loads

`pins/recommended/` holds all that rests on that estimator, and `pins/fixed/` the rest. In a pin,
`pin` is the row's position, and `^` repeats the cell above. A long table is pinned by some
of its rows, and by a checksum of every column for each site and method.
"""

import csv
import io
import math
import sys
import tempfile
import zlib
from fnmatch import fnmatch
from pathlib import Path

import numpy as np
import pandas as pd
from regression import routes

FOLDER = Path(__file__).parent / "pins"
LABEL = "# Regression values of a synthetic river, not truths. See tests/regression/pins.py.\n"
RECOMMENDED = ("recommended", "gaussian_process")
RELATIVE, ABSOLUTE = 1e-6, 1e-9
# The draws of `recommended` are single precision, and processors round their sums differently.
# The absolute part is for percentages near zero, which are differences of such sums.
OF_DRAWS = 1e-4, 1e-4
MAX_ROWS, KEPT_ROWS = 130, 30
DITTO = "^"


def written(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Return tables as they are read from CSV, so that their types in memory do not matter."""
    return {
        name: pd.read_csv(io.StringIO(table.to_csv(index=False)), low_memory=False)
        for name, table in tables.items()
    }


def split(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Return the tables by the names of their pins, with what rests on `recommended` apart."""
    parts = {}
    for name, table in tables.items():
        columns = [column for column in table if any(word in column for word in RECOMMENDED)]
        if name in ("advice", "advice_summary", "targets"):  # they rest on that model's draws
            fixed, recommended = table[:0], table
        elif "method" in table:
            rows = table["method"].isin(RECOMMENDED)
            fixed, recommended = table[~rows], table[rows]
        else:
            fixed, recommended = table.drop(columns=columns), table[columns]
        if recommended.size:
            parts[f"recommended/{name}"] = recommended
        if fixed.size or not recommended.size:
            parts[f"fixed/{name}"] = fixed
    return parts


def names() -> list[str]:
    paths = FOLDER.rglob("*.csv")
    return sorted(path.relative_to(FOLDER).with_suffix("").as_posix() for path in paths)


def condense(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """Return the cells to pin, as text."""
    table = table.reset_index(drop=True)
    whole = len(table) <= MAX_ROWS or name.endswith("/loads")
    kept = table if whole else table.iloc[np.linspace(0, len(table) - 1, KEPT_ROWS).astype(int)]
    rows = {str(row): list(map(_text, cells)) for row, *cells in kept.itertuples()}
    if not whole:
        keys = [key for key in ("site", "method") if key in table]
        for key, part in table.groupby(keys, dropna=False) if keys else [((), table)]:
            label = " ".join(["sum", *map(str, key), f"n={len(part)}"])
            rows[label] = ["" if c in keys else _checksum(part[c]) for c in part]
    return pd.DataFrame(list(rows.values()), list(rows), table.columns, dtype=object)


def differences(name: str, table: pd.DataFrame) -> list[str]:
    """Compare a table with its pin, on the pinned columns."""
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = list(csv.reader(file))[1:]
    pinned = pd.DataFrame(rows, columns=header).set_index("pin").replace(DITTO, None).ffill()
    found = condense(name, table)
    if lost := [column for column in pinned if column not in found]:
        return [f"lost the columns {lost}"]
    if list(found.index) != list(pinned.index):
        return [f"has other rows: {sorted(set(found.index) ^ set(pinned.index))[:10]}"]
    tolerance = OF_DRAWS if name.startswith("recommended/") else (RELATIVE, ABSOLUTE)
    return [
        f"row {row}, {column}: {now!r}, pinned as {then!r}"
        for column in pinned.columns.intersection(found.columns)
        for row, now, then in zip(pinned.index, found[column], pinned[column], strict=True)
        if not _same(now, then, *tolerance)
    ]


def _text(cell: object) -> str:
    if pd.isna(cell):
        return ""
    return f"{cell:.8g}" if isinstance(cell, float) else str(cell)


def _checksum(column: pd.Series) -> str:
    if column.isna().all():
        return ""
    if pd.api.types.is_any_real_numeric_dtype(column):
        # Weighted by position, so that a value that moves is noticed too.
        return _text(float((column.abs() * np.linspace(1, 2, len(column))).sum()))
    text = "\n".join(column.fillna("").astype(str))
    return f"#{zlib.crc32(text.encode()):08x}"


def _same(now: str, then: str, relative: float, absolute: float) -> bool:
    try:
        return math.isclose(float(now), float(then), rel_tol=relative, abs_tol=absolute)
    except ValueError:
        return now == then


def rewrite(patterns: list[str]) -> None:
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        python, workflow = routes.python(Path(first)), routes.workflow(Path(second))
    parts = split(written(python)) | split(written(workflow))
    for pattern in patterns:
        if not any(fnmatch(name, pattern) for name in parts):
            sys.exit(f"No pin matches {pattern!r}. The pins are {', '.join(parts)}.")
    for name, table in parts.items():
        if any(fnmatch(name, pattern) for pattern in patterns):
            cells = condense(name, table)
            cells = cells.mask((cells == cells.shift()) & (cells.map(len) > 6), DITTO)
            path = FOLDER / f"{name}.csv"
            path.parent.mkdir(parents=True, exist_ok=True)
            text = LABEL + cells.to_csv(index_label="pin", lineterminator="\n")
            path.write_bytes(text.encode())


if __name__ == "__main__":
    rewrite(sys.argv[1:] or sys.exit(__doc__))
