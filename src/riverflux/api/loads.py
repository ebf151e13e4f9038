"""Daily flow and loads."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from riverflux.api import inputs
from riverflux.api.inputs import Source
from riverflux.config import load
from riverflux.estimators import registry
from riverflux.inputs.tables import Tables
from riverflux.loads import annual, daily
from riverflux.loads.seasonal import seasonal_loads
from riverflux.results.store import in_site_order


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
    tables, basin = inputs.read(samples, discharge, sites, gauges, settings)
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
    tables, basin = inputs.read(samples, discharge, sites, gauges, settings)
    parts = list(_loads(tables, basin))
    monthly = in_site_order([part.monthly for part in parts])
    return LoadTables(
        annual=annual.with_basis(in_site_order([p.annual for p in parts]), tables.constituents),
        seasonal=seasonal_loads(monthly, basin["seasons"]),
        monthly=monthly,
        daily=daily.unpack(in_site_order([part.packed_days for part in parts])),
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
    tables, basin = inputs.read(samples, discharge, sites, gauges, settings)
    parts = [loads.packed_days for loads in _loads(tables, basin, unsampled_years)]
    return daily.unpack(in_site_order(parts))


def daily_flow(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Return each sampled site's daily flow, with each day's source and donor."""
    tables, basin = inputs.read(samples, discharge, sites, gauges, settings)
    return in_site_order([batch["flow"] for batch in inputs.batches(tables, basin)])


def data_checks(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Return `data_checks.csv`: the input rows that are dropped, merged, converted or doubted."""
    return inputs.read(samples, discharge, sites, gauges, settings, quiet=True)[0].checks


def _loads(
    tables: Tables, basin: load.Basin, unsampled_years: bool = False
) -> Iterator[annual.Loads]:
    for batch in inputs.batches(tables, basin):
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
