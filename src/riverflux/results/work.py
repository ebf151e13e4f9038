"""The tables that pass between jobs: a folder of Parquet files for each job, under `work/`."""

import hashlib
import json
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from riverflux.core.flags import Flag
from riverflux.core.tables import Tables, by_site, flag_columns
from riverflux.core.threads import overlapped
from riverflux.results import store

# Tables with a row or a value for each day or sample. Of a large basin, read only some sites'.
_DAILY = ("daily_", "site_samples", "site_readings", "site_sensors", "fits", "flow_spread_sets")
_JSON = ".json"


class Folders(Mapping[str, pd.DataFrame]):
    """Jobs' tables by name, read when first asked for. The batches of a stage are joined.

    A later stage's table hides an earlier one of the same name. `sites` limits the daily tables,
    and the `categories` of a long table take less memory than its text.
    """

    def __init__(
        self,
        folders: Iterable[store.PathLike],
        *,
        sites: Sequence[str] | None = None,
        categories: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self._sites, self._categories = sites, categories or {}
        self._read: dict[str, pd.DataFrame] = {}
        stages: dict[str, dict[str, list[Path]]] = {}
        for folder in map(Path, folders):
            files = stages.setdefault(_stage(folder), {})
            for path in sorted(folder.rglob("[!.]*.parquet")):
                name = path.relative_to(folder).with_suffix("").as_posix()
                files.setdefault(name, []).append(path)
        self._files = {name: paths for files in stages.values() for name, paths in files.items()}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            parts = list(self.parts(name))
            self._read[name] = by_site(parts) if len(parts) > 1 else parts[0]
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)

    def parts(self, name: str) -> Iterator[pd.DataFrame]:
        """Yield a table batch by batch."""
        sites = self._sites if name.startswith(_DAILY) else None
        read = partial(_read, sites=sites, categories=self._categories.get(name, ()))
        return overlapped(read, self._files[name])


def _stage(folder: Path) -> str:
    return folder.parent.name if folder.parent.parent.name == "work" else str(folder)


def _read(path: Path, sites: Sequence[str] | None, categories: Sequence[str]) -> pd.DataFrame:
    # Not pandas.read_parquet, which spends longer on its imports than on a batch.
    with pq.ParquetFile(path, read_dictionary=categories) as file:
        content = file.read(use_pandas_metadata=True)
    if sites is not None:
        content = content.filter(pc.is_in(content["site"], pa.array(sites, pa.string())))
    table = content.to_pandas()
    for name in [name for name in table if name.endswith(f"flags{_JSON}")]:
        codes, distinct = pd.factorize(table[name])
        flags = [tuple(Flag(*fields) for fields in json.loads(text)) for text in distinct]
        table[name] = pd.Series(flags, dtype=object).take(codes).set_axis(table.index)
        table = table.rename(columns={name: name.removesuffix(_JSON)})
    return table


def _encoded(table: pd.DataFrame) -> pa.Buffer:
    for name in flag_columns(table):
        codes, distinct = pd.factorize(table[name])
        texts = pd.array([json.dumps([*map(astuple, flags)]) for flags in distinct], "str")
        table = table.assign(**{name: texts.take(codes)}).rename(columns={name: name + _JSON})
    return store.to_parquet(table)


def write(tables: Tables, folder: store.PathLike) -> None:
    """Replace a job's folder with these tables."""
    with store.replacing(folder) as scratch:
        _write_files(zip(tables, overlapped(_encoded, tables.values()), strict=True), scratch)


def save(tables: Tables, job: Any) -> None:
    """Write a stage's tables for later jobs and for the user, and show its notices."""
    basin = job.params.settings
    for line in tables["notices"]["notice"] if "notices" in tables else ():
        logging.getLogger("riverflux").warning("%s", line)
    write(tables, job.output.work)
    public = [path for path in job.output if path != job.output.work]
    store.write_results(tables, public, basin["synthetic"])


def _write_files(files: Iterable[tuple[str, pa.Buffer]], folder: Path) -> None:
    folder.mkdir()
    for name, content in files:
        path = folder / f"{name}.parquet"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)


def write_batches(batches: Iterable[Tables], folder: store.PathLike) -> None:
    """Write each batch to a folder named after its content, so that only a new one reruns."""

    def write_one(batch: Tables) -> None:
        files = {name: _encoded(table) for name, table in batch.items()}
        digest = hashlib.sha256(b"".join(files.values())).hexdigest()[:16]
        _write_files(files.items(), scratch / digest)

    with store.replacing(folder) as scratch:
        scratch.mkdir()
        list(overlapped(write_one, batches))
