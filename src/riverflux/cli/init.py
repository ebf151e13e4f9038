"""`riverflux init`: a folder to start from."""

import shlex
from pathlib import Path

from riverflux.config import installation, load
from riverflux.core.errors import InputError
from riverflux.results import store
from riverflux.supplements.scenario import generate_from_files

EXAMPLE = installation.PACKAGE / "cli/example"


def init(folder: str) -> int:
    config = Path(folder, "config.yaml")
    tables = {name: Path(folder, "data", f"{name}.csv") for name in load.GENERATED}
    for path in (config, *tables.values()):
        if path.exists():
            raise InputError(f"{path} exists already, and stays as it is. Choose another folder.")
    sites = EXAMPLE / "sites.csv"
    generated = generate_from_files(sites, sites, EXAMPLE / "scenario.yaml", seed=1)
    for name, path in tables.items():
        store.write(generated[name], path)
    config.write_bytes((EXAMPLE / "config.yaml").read_bytes())
    print(f"Wrote {config} and four synthetic tables in {Path(folder, 'data')}. Next:")
    print(f"  cd {shlex.quote(folder)}\n  riverflux run config.yaml")
    return 0
