"""Sampling error and sampling advice."""

from typing import Any

import pandas as pd

from riverflux.api.chain import SERIES, Chain, Source, documented, warn
from riverflux.core.errors import InputError
from riverflux.core.tables import gathered
from riverflux.sampling import plan
from riverflux.sampling.tables import result
from riverflux.stages import advice, sampling


@documented(SERIES)
def sampling_error(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Simulate the designs of `monte_carlo`. One that a record cannot carry gives a warning.

    Parameters
    ----------
    ...

    Returns
    -------
    `sampling_error.csv`: for each design, size and method, the error of a load in percent.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    found = gathered(
        sampling.simulate_design(batch, chain.basin, design)
        for batch in chain.batches()
        for design in plan.chosen(chain.basin["monte_carlo"])
    )
    status = chain.result(result("designs", found))
    warn(
        f"The {design} design is skipped for {len(rows)} series, such as "
        f"{rows['constituent'].iloc[0]} at {rows['site'].iloc[0]}: {rows['flags'].iloc[0]}"
        for design, rows in status[status["status"] == "skipped"].groupby("design")
    )
    return chain.result(result("sampling_error", found))


@documented(SERIES)
def sampling_advice(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    **settings: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Work out how often each site must be sampled for the goal in `advice`.

    Parameters
    ----------
    ...

    Returns
    -------
    `advice.csv`, the error in percent to expect at each `interval_days`, and `advice_summary.csv`.
    """
    chain = Chain(samples, discharge, sites, gauges, settings)
    if not chain.basin["advice"]:
        raise InputError("`advice=False` switches the advice off. Leave it out.")
    found = chain.run(advice.advise)
    return chain.result(found["advice"]), chain.result(found["advice_summary"])
