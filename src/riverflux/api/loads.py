"""Daily flow and loads."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd

from riverflux.api.chain import SERIES, Chain, Source, documented
from riverflux.core.tables import by_site
from riverflux.loads.daily import unpack
from riverflux.loads.events import EVENTS
from riverflux.stages import loads


@dataclass(frozen=True)
class LoadTables:
    """The workflow's `loads*.csv`, `daily_*.parquet`, `models/` and `storm_events.csv`."""

    annual: pd.DataFrame
    seasonal: pd.DataFrame
    monthly: pd.DataFrame
    daily: pd.DataFrame
    models: dict[str, pd.DataFrame]
    concentrations: pd.DataFrame = field(default_factory=pd.DataFrame)
    storm_events: pd.DataFrame = field(default_factory=pd.DataFrame)

    def __repr__(self) -> str:
        tables = {name: part for name, part in vars(self).items() if isinstance(part, pd.DataFrame)}
        sizes = ", ".join(f"{name} ({len(table):,} rows)" for name, table in tables.items())
        return f"<LoadTables: {sizes}; models: {', '.join(self.models) or 'none'}>"


@documented(SERIES)
def annual_loads(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Estimate the load of each site, constituent and year.

    Parameters
    ----------
    ...

    Returns
    -------
    `loads.csv`: a row for each method too, with `load_kg`, its 90% interval in `lower_kg` and
    `upper_kg`, `yield_kg_km2` and `runoff_mm` if the area is known, and `flags`.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    return chain.result(chain.run(loads.estimate_loads)["loads"])


@documented(SERIES)
def estimate_loads(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> LoadTables:
    """Estimate annual, seasonal, monthly and daily loads from one fit.

    Parameters
    ----------
    ...

    Returns
    -------
    `LoadTables`, each with `load_kg`, the estimators' diagnostics by name in `models`, and the
    daily `concentrations` of `recommended`: `mg_l`, with its 90% band. `storm_events` has rows
    with `sensors`, or with `storm_events=True`.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    found = chain.run(loads.estimate_loads)
    return LoadTables(
        annual=chain.result(found["loads"]),
        seasonal=chain.result(found["loads_seasonal"]),
        monthly=chain.result(found["loads_monthly"]),
        daily=chain.result(unpack(found["daily_loads"])),
        models={
            name.removeprefix("models/"): chain.result(found[name])
            for name in sorted(found)
            if name.startswith("models/")
        },
        concentrations=chain.result(unpack(found["daily_concentrations"])),
        storm_events=chain.result(found.get("storm_events", EVENTS.conform())),
    )


@documented(SERIES)
def daily_loads(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    *,
    unsampled_years: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """Estimate each day's load, by the methods that have one.

    Parameters
    ----------
    ...
    unsampled_years : bool
        Carry a fit of the whole record to every day that has a flow, as LOADEST does. Such days
        may lie years from any sample, and nothing flags them.

    Returns
    -------
    `daily_loads.parquet`: `site, constituent, date, method, load_kg`.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    found = chain.run(partial(loads.estimate_loads, unsampled_years=unsampled_years))
    return chain.result(unpack(found["daily_loads"]))


@documented(SERIES)
def daily_flow(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Fill the gauges' gaps, and scale their flow to each sampled site.

    Parameters
    ----------
    ...

    Returns
    -------
    `daily_flow.parquet`: `site, date, discharge_m3s`, with each day's `source` and `donor`.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    return chain.result(by_site(batch["daily_flow"] for batch in chain.batches()))


@documented(SERIES)
def data_checks(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """List the input rows that are dropped, merged, converted or doubted.

    Parameters
    ----------
    ...

    Returns
    -------
    `data_checks.csv`: `file, row, what, why`.
    """
    chain = Chain(samples, discharge, sites, gauges, settings, quiet=True)
    return chain.result(chain.tables["data_checks"])
