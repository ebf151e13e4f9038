"""Read a job's named inputs and write its named outputs."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from riverflux.core.marks import marked
from riverflux.results import store


def read(inputs: Any, *names: str) -> list[pd.DataFrame]:
    """Return the tables of these names, without the mark that `write` put on them."""
    return [store.read(inputs[name]).drop(columns="synthetic", errors="ignore") for name in names]


def write(tables: Mapping[str, pd.DataFrame], outputs: Any, *, synthetic: bool = False) -> None:
    """Write each table to the output of its name, marked if its data are generated."""
    for name, table in tables.items():
        store.write(marked(table, synthetic), outputs[name])
