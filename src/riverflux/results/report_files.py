"""Read what the page and the workbook are made from."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from riverflux.report.results import Results
from riverflux.results import store


def read(
    settings: Mapping[str, Any], tables: Iterable[store.PathLike], sources: Iterable[str]
) -> Results:
    """Read the tables under the names of their files, and hash the user's own files."""
    # Of the `models` folder only the period means are shown, and not every method writes them.
    paths = [path / "period_means.csv" if path.is_dir() else path for path in map(Path, tables)]
    found = {path.stem: store.read(path) for path in paths if path.exists()}
    return Results(settings, found, {str(path): _sha256(path) for path in sources})


def _sha256(path: str) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
