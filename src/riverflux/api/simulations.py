"""Sampling error, sampling advice and trends."""

from typing import Any

import pandas as pd

from riverflux.advice.tables import advise
from riverflux.api import inputs
from riverflux.api.inputs import Source
from riverflux.core.errors import InputError
from riverflux.core.marks import marked
from riverflux.results.store import in_site_order
from riverflux.sampling import designs, plan
from riverflux.sampling import tables as sampling_tables
from riverflux.sampling.describe import readings_by_site
from riverflux.trends.changes import estimate_trends


def sampling_error(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Return `sampling_error.csv`, with a warning for the designs that a record cannot carry."""
    tables, basin = inputs.read(samples, discharge, sites, gauges, settings)
    parts = [
        designs.simulate(
            inputs.records_of(batch, basin),
            design,
            options,
            readings=readings_by_site(batch["readings"]),
            method_settings=basin,
        )
        for batch in inputs.batches(tables, basin)
        for design, options in plan.chosen(basin["monte_carlo"]).items()
    ]
    errors, status = (
        in_site_order([sampling_tables.result(name, part) for part in parts or [{}]])
        for name in ("sampling_error", "designs")
    )
    inputs.warn(
        f"The {design} design is skipped for {len(rows)} series, such as "
        f"{rows['constituent'].iloc[0]} at {rows['site'].iloc[0]}: {rows['flags'].iloc[0]}"
        for design, rows in status[status["status"] == "skipped"].groupby("design")
    )
    errors = sampling_tables.result("sampling_error", {"sampling_error": errors})
    return marked(errors, basin["synthetic"])


def sampling_advice(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return `advice.csv` and `advice_summary.csv`."""
    tables, basin = inputs.read(samples, discharge, sites, gauges, settings)
    if not basin["advice"]:
        raise InputError("`advice=False` switches the advice off. Leave it out.")
    parts = [advise(inputs.records_of(b, basin), basin) for b in inputs.batches(tables, basin)]
    return in_site_order([p.by_interval for p in parts]), in_site_order([p.summary for p in parts])


def load_trends(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Return `trends.csv`: changes in the flow-normalised load of WRTDS, with their intervals."""
    tables, basin = inputs.read(samples, discharge, sites, gauges, settings)
    keys = ("year_start_month", "constituents", "wrtds", "trends", "seed", "synthetic")
    own = {key: basin[key] for key in keys if key in basin}
    return in_site_order(
        [
            estimate_trends(batch["sites"], batch["samples"], batch["flow"], **own).changes
            for batch in inputs.batches(tables, basin)
        ]
    )
