"""The workflow's steps as functions on pandas objects.

Each table may be a DataFrame or a path. Give `sites` and `gauges` for a basin; leave them out for
one site on its own gauge. Any further keyword is a key of a basin in the config file.
"""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, TypeAlias

import pandas as pd

from riverflux.config import load
from riverflux.errors import DataWarning, InputError
from riverflux.estimators import registry
from riverflux.flow.batches import batch_tables
from riverflux.flow.filling import fill_gauges
from riverflux.ingest.tables import Tables, summary
from riverflux.loads import annual
from riverflux.loads.seasonal import seasonal_loads
from riverflux.reading.basin import read_basin, read_site
from riverflux.runtime.store import in_site_order

Source: TypeAlias = pd.DataFrame | str | os.PathLike[str] | Sequence[str]


@dataclass(frozen=True)
class LoadTables:
    """The tables that the workflow writes as `loads*.csv`, `daily_loads.parquet` and `models/`."""

    annual: pd.DataFrame
    seasonal: pd.DataFrame
    monthly: pd.DataFrame
    daily: pd.DataFrame
    models: dict[str, pd.DataFrame]


def annual_loads(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Return `loads.csv`. For one site, the keyword `area_km2` adds yields and runoff."""
    tables, basin = _read(samples, discharge, sites, gauges, settings)
    parts = [loads.annual for loads in _loads(tables, basin)]
    return annual.with_basis(in_site_order(parts), tables.constituents)


def estimate_loads(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> LoadTables:
    """Return annual, seasonal, monthly and daily loads, and the estimators' diagnostics."""
    tables, basin = _read(samples, discharge, sites, gauges, settings)
    parts = list(_loads(tables, basin))
    monthly = in_site_order([part.monthly for part in parts])
    return LoadTables(
        annual=annual.with_basis(in_site_order([p.annual for p in parts]), tables.constituents),
        seasonal=seasonal_loads(monthly, basin["seasons"]),
        monthly=monthly,
        daily=in_site_order([part.daily for part in parts]),
        models={
            name: in_site_order([part.models[name] for part in parts if name in part.models])
            for name in sorted({name for part in parts for name in part.models})
        },
    )


def daily_loads(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    *,
    unsampled_years: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """Return daily loads by the methods that have them.

    With `unsampled_years`, a method that fits the whole record is carried to every day with a flow
    value, as LOADEST does. Such days may lie years from any sample, and nothing flags them.
    """
    tables, basin = _read(samples, discharge, sites, gauges, settings)
    return in_site_order([loads.daily for loads in _loads(tables, basin, unsampled_years)])


def daily_flow(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Return each sampled site's daily flow, with each day's source and donor."""
    tables, basin = _read(samples, discharge, sites, gauges, settings)
    return in_site_order([batch["flow"] for batch in _batches(tables, basin)])


def data_checks(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Return `data_checks.csv`: the input rows that are dropped, merged, converted or doubted."""
    return _read(samples, discharge, sites, gauges, settings, warn=False)[0].checks


def _read(
    samples: Source,
    discharge: Source,
    sites: Source | None,
    gauges: Source | None,
    settings: dict[str, Any],
    warn: bool = True,
) -> tuple[Tables, load.Basin]:
    area_km2 = settings.pop("area_km2", None)
    if area_km2 is not None and not (pd.api.types.is_number(area_km2) and 0 < area_km2 < inf):
        raise InputError(f"The area is {area_km2!r}. Give it in km², as a number above zero.")
    basin = load.settings(settings)
    if sites is None and gauges is None:
        tables = read_site(samples, discharge, area_km2, basin)
    elif sites is None or gauges is None or area_km2 is not None:
        raise InputError("Give both `sites` and `gauges` for a basin, or `area_km2` for one site.")
    else:
        sources = {"samples": samples, "discharge": discharge, "sites": sites, "gauges": gauges}
        tables = read_basin(basin | sources)
    annual.require_sampled(basin.get("constituents"), tables.constituents["constituent"])
    for note in summary(tables) if warn else ():
        warnings.warn(note, DataWarning, stacklevel=3)
    return tables, basin


def _batches(tables: Tables, basin: load.Basin) -> Iterator[dict[str, pd.DataFrame]]:
    month = basin["year_start_month"]
    flow, _ = fill_gauges(
        tables.sites, tables.gauges, tables.discharge, tables.samples, month, basin["donors"]
    )
    return batch_tables(tables.sites, tables.gauges, flow, tables.readings, tables.samples, month)


def _loads(
    tables: Tables, basin: load.Basin, unsampled_years: bool = False
) -> Iterator[annual.Loads]:
    for batch in _batches(tables, basin):
        yield annual.estimate_loads(
            batch["sites"],
            batch["samples"],
            batch["flow"],
            methods=basin["methods"],
            method_settings=registry.settings_of(basin["methods"], basin),
            constituents=basin.get("constituents"),
            year_start_month=basin["year_start_month"],
            seed=basin["seed"],
            synthetic=basin["synthetic"],
            unsampled_years=unsampled_years,
        )
