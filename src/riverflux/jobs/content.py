"""Digests, by which a rerun follows what files and settings hold and not their age."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path


def sha256(paths: Iterable[str]) -> dict[str, str]:
    """Return the SHA-256 of each of these files that can be read."""
    return {path: found for path in paths if (found := _of_file(path))}


@cache
def _of_file(path: str) -> str | None:
    try:
        if not Path(path).is_file():
            return None
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def digest(settings: object) -> str:
    return hashlib.sha256(repr(settings).encode()).hexdigest()[:8]
