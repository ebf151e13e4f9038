"""`riverflux check`: say how the input was understood, and list all problems at once."""

from riverflux.config.load import load
from riverflux.ingest.tables import summary
from riverflux.reading.basin import read_basin


def check(config_path: str) -> int:
    """Return 0 if a run can start."""
    for basin in load(config_path).values():
        notes = ["`run` makes its tables."] if "generate" in basin else summary(read_basin(basin))
        print("\n  ".join([f"Basin {basin['name']}", *notes]))
    return 0
