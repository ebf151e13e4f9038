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
def library_hash(*without: str) -> str:
    """Return a digest of the library's files. Snakemake watches only rules and scripts."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*")):
        name = path.relative_to(PACKAGE).as_posix()
        ignored = name.startswith(("_workflow", *without)) or "__pycache__" in name or "/." in name
        if path.is_file() and not ignored:
            digest.update(name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]
