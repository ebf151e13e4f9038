"""Is it changing?"""

import pandas as pd

from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.trends import changes, flow_history, kendall_tables, normalised

_OF_BATCHES = {
    "trends": changes.CHANGES,
    "trends_by_year": changes.YEARS,
    "flow_trends": flow_history.TRENDS,
    "flow_history": flow_history.HISTORY,
}


def estimate_trends(batch: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Normalise the loads of a batch of sites, and follow their low, mean and high flows."""
    flows = flow_history.tables(batch["daily_flow"], basin["year_start_month"])
    return normalised.tables(batch, basin) | flows


def summarise_trends(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Join the batches' trends, and test the samples of each site and of the region."""
    joined = {name: tables.get(name, schema.conform()) for name, schema in _OF_BATCHES.items()}
    return joined | kendall_tables.tables(tables, basin)
