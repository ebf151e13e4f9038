"""From the user's files to clean tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.settings import Basin
from riverflux.core.tables import notices
from riverflux.inputs import tables as clean
from riverflux.inputs.basin import read_basin, read_site

_RENAMED = {"checks": "data_checks", "yields": "published_yields"}


def ingest(basin: Basin) -> dict[str, pd.DataFrame]:
    """Read, check and convert a basin's input."""
    return _by_name(read_basin(basin), basin)


def ingest_site(basin: Basin, area_km2: Any) -> dict[str, pd.DataFrame]:
    """Like `ingest`, for one site on its own gauge."""
    return _by_name(read_site(basin["samples"], basin["discharge"], area_km2, basin), basin)


def _by_name(tables: clean.Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    if len(tables.samples):
        require_sampled(basin["constituents"], tables.constituents["constituent"])
    named = {_RENAMED.get(name, name): table for name, table in tables.items()}
    return named | notices(clean.summary(tables))


def require_masses(tables: Mapping[str, pd.DataFrame]) -> None:
    """Raise InputError if loads are wanted of a basin that has only counts."""
    if tables["samples"].empty and len(counts := tables.get("counts", pd.DataFrame())):
        raise InputError(
            f"{counts['constituent'].iloc[0]} is a count, which has no load in kg, and nothing "
            "else is sampled. For its load-duration curve, set `methods: []` and a target such as "
            f"`targets: [{{constituent: {counts['constituent'].iloc[0]}, per_100ml: 126}}]`."
        )


def require_sampled(asked: Sequence[str] | None, sampled: Iterable[str]) -> None:
    """Raise InputError if the setting `constituents` names one that no site has."""
    if unknown := sorted(set(asked or ()) - set(sampled)):
        raise InputError(
            f"constituents: {', '.join(unknown)} is neither sampled nor a sum. "
            f"Choose among {', '.join(sorted(sampled))}."
        )
