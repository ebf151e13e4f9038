"""Read and write result tables. A file appears whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

PathLike = str | os.PathLike[str]

# A spreadsheet takes a cell that starts with one of these for a formula. A leading apostrophe
# stops that; one that was already there is doubled so that reading can undo the guard.
_FORMULA = r"^'*[=+\-@\t\r]"
# Columns of names, which stay text however much they look like numbers.
_NAMES = ("site", "gauge", "donor", "constituent", "group", "name", "tributary", "season", "flags")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path, and move what was written there, file or folder, to `path`."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    scratch = final.with_name(f".partial.{final.name}")
    _remove(scratch)
    try:
        yield scratch
        if scratch.is_dir():
            _remove(final)
        scratch.replace(final)
    finally:
        _remove(scratch)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def guard_formulas(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with no cell that a spreadsheet would evaluate."""
    guarded = table.copy(deep=False)
    for name, column in table.items():
        if column.dtype.kind == "O":
            values = pd.Series([v for v in column.unique() if isinstance(v, str)], dtype="str")
            risky = values[values.str.contains(_FORMULA) & pd.to_numeric(values, "coerce").isna()]
            if len(risky):
                guarded[name] = column.astype(object).replace({v: f"'{v}" for v in risky})
    names = pd.Series(table.columns.astype(str), dtype="str")
    guarded.columns = names.mask(names.str.contains(_FORMULA), "'" + names).tolist()
    return guarded


def to_csv(table: pd.DataFrame, header: bool = True) -> str:
    """Return a table as the text of a result file."""
    return guard_formulas(table).to_csv(
        index=False, header=header, float_format="%.10g", lineterminator="\n"
    )


def write(table: pd.DataFrame, path: PathLike) -> None:
    """Write Parquet or CSV, as the suffix says."""
    with replacing(path) as scratch:
        if scratch.suffix == ".parquet":
            table.to_parquet(scratch, index=False, compression="zstd")
        else:
            scratch.write_text(to_csv(table), encoding="utf-8", newline="")


def write_folder(tables: Mapping[str, pd.DataFrame], folder: PathLike, suffix: str) -> None:
    """Write each table to a file of its name in a new folder."""
    with replacing(folder) as scratch:
        scratch.mkdir()
        for name, table in tables.items():
            write(table, scratch / f"{name}{suffix}")


def read(path: PathLike, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """Read a table that `write` made."""
    if Path(path).suffix == ".parquet":
        return pd.read_parquet(path, columns=columns)
    table = pd.read_csv(
        path,
        usecols=columns,
        dtype=dict.fromkeys(_NAMES, "str"),
        keep_default_na=False,
        na_values=[""],
    )
    for name, column in table.select_dtypes("str").items():
        text = column.fillna("")
        guarded = text.str.startswith("'") & text.str.contains(_FORMULA)
        table[name] = text.mask(guarded, text.str[1:])
    return table


def read_folder(folder: PathLike) -> dict[str, pd.DataFrame]:
    """Read every table of a folder, by name."""
    return {path.stem: read(path) for path in sorted(Path(folder).glob("[!.]*"))}


def gather(paths: Iterable[PathLike]) -> pd.DataFrame:
    """Read and join the tables of several batches."""
    return in_site_order([read(path) for path in paths])


def in_site_order(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Stack tables by site, so that the result does not show how the sites were batched."""
    table = pd.concat([part for part in tables if len(part)] or tables[:1], ignore_index=True)
    if "site" not in table:
        return table
    return table.astype({"site": "str"}).sort_values("site", kind="stable", ignore_index=True)


def gather_folders(folders: Iterable[PathLike]) -> dict[str, pd.DataFrame]:
    """Join the tables of the same name in several batches' folders."""
    paths = [path for folder in folders for path in sorted(Path(folder).glob("[!.]*"))]
    names = sorted({path.stem for path in paths})
    return {name: gather(path for path in paths if path.stem == name) for name in names}


def join_parquet(paths: Sequence[PathLike], path: PathLike) -> None:
    """Join Parquet files of the same columns, holding one in memory at a time."""
    text = pa.dictionary(pa.int32(), pa.string())
    schema = pa.schema(
        part.with_type(text) if pa.types.is_dictionary(part.type) else part
        for part in pq.read_schema(paths[0])
    )
    with replacing(path) as scratch, pq.ParquetWriter(scratch, schema, compression="zstd") as out:
        for part in paths:
            out.write_table(pq.read_table(part).cast(schema))
