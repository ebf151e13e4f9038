"""Read and write result tables. A file appears whole or not at all."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from riverflux.core.threads import overlapped
from riverflux.jobs import disk
from riverflux.results import csv_text

PathLike = str | os.PathLike[str]

# Columns of names, which stay text however much they look like numbers.
_NAMES = (
    "site", "gauge", "donor", "constituent", "group", "name", "tributary", "season", "flags",
    "catchment", "river", "part_of", "upstream_sites", "years", "method",
)  # fmt: skip


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path, and move what was written there, file or folder, to `path`."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    # A name of its own: a job of a killed run may still be writing the same result.
    scratch = final.with_name(f"{disk.PARTIAL}{os.urandom(4).hex()}.{final.name}")
    try:
        yield scratch
        if scratch.is_dir():
            disk.remove(final)
        scratch.replace(final)
    finally:
        disk.remove(scratch)


def write(table: pd.DataFrame, path: PathLike) -> None:
    """Write Parquet or CSV, as the suffix says."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        if scratch.suffix == ".parquet":
            file.write(to_parquet(table))
        else:
            file.writelines(csv_text.chunks(table))


def write_all(tables: Mapping[str, pd.DataFrame]) -> None:
    """Write each table to its path."""
    list(overlapped(lambda path: write(tables[path], path), tables))


def to_parquet(table: pd.DataFrame) -> pa.Buffer:
    content, sink = pa.Table.from_pandas(table, preserve_index=False), pa.BufferOutputStream()
    pq.write_table(content, sink, **_encodings(content.schema))
    return sink.getvalue()


def _encodings(schema: pa.Schema) -> dict[str, Any]:
    """Measurements seldom repeat and days count up, so dictionaries would only cost time."""
    special = {part.name: "BYTE_STREAM_SPLIT" for part in schema if pa.types.is_floating(part.type)}
    special |= {
        part.name: "DELTA_BINARY_PACKED" for part in schema if pa.types.is_timestamp(part.type)
    }
    special |= {
        f"{part.name}.list.element": "BYTE_STREAM_SPLIT"
        for part in schema
        if pa.types.is_list(part.type) and pa.types.is_floating(part.type.value_type)
    }
    return {
        "compression": "zstd",
        "column_encoding": special,
        "use_dictionary": [name for name in schema.names if name not in special],
        "write_statistics": False,
    }


def write_folder(tables: Mapping[str, pd.DataFrame], folder: PathLike, suffix: str) -> None:
    """Write each table to a file of its name in a new folder."""
    with replacing(folder) as scratch:
        scratch.mkdir()
        for name, table in tables.items():
            write(table, scratch / f"{name}{suffix}")


def read(
    path: PathLike, columns: Sequence[str] | None = None, *, categories: Sequence[str] = ()
) -> pd.DataFrame:
    """Read a table that `write` made. A long one is smaller with its names as `categories`."""
    if Path(path).suffix == ".parquet":
        # Not pandas.read_parquet, which spends longer on its imports than on a batch.
        with pq.ParquetFile(path, read_dictionary=categories) as file:
            return file.read(columns, use_pandas_metadata=True).to_pandas()
    table = pd.read_csv(
        path,
        usecols=columns,
        dtype=dict.fromkeys(_NAMES, "str"),
        keep_default_na=False,
        na_values=[""],
    )
    for name, column in table.select_dtypes("str").items():
        text = column.fillna("")
        guarded = text.str.startswith("'") & text.str.contains(csv_text.FORMULA)
        table[name] = text.mask(guarded, text.str[1:])
    return table


def gather(paths: Iterable[PathLike]) -> pd.DataFrame:
    """Read and join the tables of several batches."""
    return in_site_order(list(overlapped(read, paths)))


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


def join_parquet(tables: Iterable[pd.DataFrame], path: PathLike) -> None:
    """Write tables of the same columns to one Parquet file, holding one in memory at a time."""
    parts = (pa.Table.from_pandas(table, preserve_index=False) for table in tables)
    first = next(parts)
    text = pa.dictionary(pa.int32(), pa.string())
    schema = pa.schema(
        part.with_type(text) if pa.types.is_dictionary(part.type) else part for part in first.schema
    )
    with replacing(path) as scratch, pq.ParquetWriter(scratch, schema, **_encodings(schema)) as out:
        for part in chain([first], parts):
            out.write_table(part.cast(schema))
