"""Batches on disk. A batch's folder is named after its content, so an unchanged one is left alone.

Snakemake then sees the same files with the same times, and reruns only the batches that changed.
"""

import hashlib
import shutil
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from riverflux.core.threads import overlapped
from riverflux.results import store


def write(batches: Iterable[Mapping[str, pd.DataFrame]], folder: store.PathLike) -> pd.DataFrame:
    """Write the new batches, remove those that are gone, and return each site's batch."""
    write_one = partial(_write, folder=Path(folder))
    listing = [entry for entries in overlapped(write_one, batches) for entry in entries]
    current = {batch for batch, _ in listing}
    for path in Path(folder).iterdir():
        if path.is_dir() and path.name not in current:
            shutil.rmtree(path)
    return pd.DataFrame(listing, columns=["batch", "site"])


def _write(tables: Mapping[str, pd.DataFrame], folder: Path) -> list[tuple[str, str]]:
    files = {f"{name}.parquet": store.to_parquet(table) for name, table in tables.items()}
    batch = hashlib.sha256(b"".join(files.values())).hexdigest()[:16]
    if not all((folder / batch / name).exists() for name in files):
        with store.replacing(folder / batch) as scratch:
            scratch.mkdir()
            for name, content in files.items():
                (scratch / name).write_bytes(content)
    return [(batch, site) for site in tables["sites"]["site"]]


def read_sites(paths: Iterable[store.PathLike], sites: Sequence[str]) -> pd.DataFrame:
    """Read just these sites' rows out of the batches' files."""
    wanted = pc.field("site").isin(pa.array(sites, pa.string()))
    return store.in_site_order([pd.read_parquet(path, filters=wanted) for path in paths])
