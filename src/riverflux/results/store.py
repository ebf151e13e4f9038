"""Read and write result tables. A file appears whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from riverflux.core.tables import Tables, for_users
from riverflux.jobs import disk
from riverflux.results import csv_text

PathLike = str | os.PathLike[str]

# Columns of names, which stay text however much they look like numbers.
_NAMES = (
    "site", "gauge", "donor", "constituent", "group", "name", "tributary", "season", "flags",
    "catchment", "river", "part_of", "upstream_sites", "years", "method", "quality",
    "quality_reason",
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


def write_text(text: str, path: PathLike) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())


def write_results(tables: Tables, paths: Iterable[PathLike], synthetic: bool = False) -> None:
    """Write the table that each file is named after, or into a folder those named `folder/*`."""
    for path in map(Path, paths):
        if path.suffix:
            write(for_users(tables[path.stem], synthetic), path)
            continue
        with replacing(path) as scratch:
            scratch.mkdir()
            for name in tables:
                folder, _, stem = name.partition("/")
                if folder == path.name:
                    write(for_users(tables[name], synthetic), scratch / f"{stem}.csv")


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


def read(path: PathLike) -> pd.DataFrame:
    """Read a CSV file that `write` made."""
    table = pd.read_csv(
        path,
        dtype=dict.fromkeys(_NAMES, "str"),
        keep_default_na=False,
        na_values=[""],
    )
    for name, column in table.select_dtypes("str").items():
        text = column.fillna("")
        guarded = text.str.startswith("'") & text.str.contains(csv_text.FORMULA)
        table[name] = text.mask(guarded, text.str[1:])
    return table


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
