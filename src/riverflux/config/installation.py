"""Where the workflow's files lie, and which version of the code this is."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def workflow_folder() -> Path:
    """Return the folder of the Snakefile: inside the package if installed, else the checkout."""
    packaged = PACKAGE / "_workflow"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


@cache
def library_hash() -> str:
    """Return a digest of the library's files. Snakemake watches only rules and scripts."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*")):
        relative = path.relative_to(PACKAGE)
        ignored = any(part.startswith((".", "__pycache__", "_workflow")) for part in relative.parts)
        if path.is_file() and not ignored:
            digest.update(relative.as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]
