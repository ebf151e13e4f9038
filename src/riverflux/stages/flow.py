"""Daily flow at the gauges, then at the sites."""

from collections.abc import Iterator

import pandas as pd

from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.flow import batches, filling
from riverflux.stages.ingest import require_masses


def fill_gauges(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Fill the gauges' gaps, and measure the donors' skill."""
    require_masses(tables)
    flow, donors = filling.fill_gauges(
        tables["sites"],
        tables["gauges"],
        tables["discharge"],
        tables["samples"],
        basin["year_start_month"],
        basin["donors"],
        basin["filling"],
        basin["max_interpolated_days"],
    )
    return {"gauge_flow": flow, "donors": donors}


def transfer_flow(tables: Tables, basin: Basin) -> Iterator[dict[str, pd.DataFrame]]:
    """Scale the gauges' flow to the sites, and yield the sites in batches."""
    return batches.batch_tables(tables, basin["year_start_month"], basin["batch_size"])
