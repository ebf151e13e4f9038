"""Trends and targets."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from riverflux.api.chain import SERIES, Chain, Source, documented, warn, with_lists
from riverflux.config import load
from riverflux.core.errors import InputError
from riverflux.core.tables import for_users
from riverflux.stages import ingest, targets, trends
from riverflux.targets.tables import require_series
from riverflux.trends.settings import methods_of


@dataclass(frozen=True)
class TrendTables:
    """What the workflow writes as `trends`, `trends_by_year`, `flow_trends` and `flow_history`."""

    changes: pd.DataFrame
    by_year: pd.DataFrame
    flow_trends: pd.DataFrame
    flow_history: pd.DataFrame


@documented(SERIES)
def estimate_trends(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> TrendTables:
    """Estimate flow-normalised loads and concentrations, their changes, and the trends in flow.

    Parameters
    ----------
    ...

    Returns
    -------
    `TrendTables`: `change_pct` for each period, `flow_normalised_kg` and `flow_normalised_mg_l`
    for each year, and the low, mean and high flows in m³/s. Bounds are 90% intervals.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    if not methods_of(chain.basin):
        warn(
            ["only the flow has trends: those of loads need `recommended` or `wrtds` in `methods`."]
        )
    found = chain.run(trends.estimate_trends)
    names = ("trends", "trends_by_year", "flow_trends", "flow_history")
    return TrendTables(*(chain.result(found[name]) for name in names))


@documented(SERIES)
def load_trends(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Estimate the change in the flow-normalised load, by WRTDS unless `trends` names `methods`.

    Parameters
    ----------
    ...

    Returns
    -------
    `trends.csv`: for each period, `change_pct` and its 90% interval.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    chain.basin["trends"]["methods"] = chain.basin["trends"]["methods"] or ["wrtds"]
    return chain.result(chain.run(trends.estimate_trends)["trends"])


@documented(SERIES)
def seasonal_kendall(
    samples: Source,
    discharge: Source | None = None,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Test the samples for a trend. Only the adjustment for flow needs more than `samples`.

    Parameters
    ----------
    ...

    Returns
    -------
    `kendall.csv`, with `tau`, `p_value` and Sen's `slope_per_year` in the row's `unit`, and
    `kendall_regional.csv`.
    """
    if discharge is None:
        basin = load.settings(with_lists(settings))
        basin.update({"samples": samples, "sites": sites, "gauges": gauges})
        tables = ingest.ingest(basin)
        warn(tables["notices"]["notice"])
    else:
        chain = Chain(samples, discharge, sites, gauges, settings)
        tables, basin = chain.tables, chain.basin
    found = trends.summarise_trends(tables, basin)
    by_site, regional = found["kendall"], found["kendall_regional"]
    return for_users(by_site, basin["synthetic"]), for_users(regional, basin["synthetic"])


@documented(SERIES)
def target_attainment(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Hold each year against `targets`, such as `[{"constituent": "TP", "load_kg": 860_000}]`.

    Parameters
    ----------
    ...

    Returns
    -------
    `targets.csv`: `probability_met` and the `reduction_pct` still needed, and the same with the
    weather taken out, after `normalised_`.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    if all("per_100ml" in target for target in chain.basin["targets"]):
        raise InputError("Give `targets` with `load_kg`, `yield_kg_km2`, `mg_l` or `cut_pct`.")
    require_series(chain.tables, chain.basin)
    return chain.result(chain.run(targets.assess_targets)["targets"])


@documented(SERIES)
def load_duration(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Make the load-duration curves of `targets`, such as `[{"constituent": "TP", "mg_l": 0.1}]`.

    Parameters
    ----------
    ...

    Returns
    -------
    `load_duration.csv`, with each flow zone's loads a day in `load_unit` and its `reduction_pct`,
    and `load_duration_points.csv`, with the curve and the samples.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    if not any("mg_l" in target or "per_100ml" in target for target in chain.basin["targets"]):
        raise InputError("A load-duration curve needs `targets` with `mg_l` or `per_100ml`.")
    found = targets.compute_duration_curves(chain.tables, chain.basin)
    return chain.result(found["load_duration"]), chain.result(found["load_duration_points"])
