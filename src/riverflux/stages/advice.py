"""How often to sample."""

import pandas as pd

from riverflux.advice import tables
from riverflux.core.record import records
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables


def advise(batch: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Survey plausible daily records of a batch of sites."""
    return tables.advise(records(batch, basin, daily=True), basin)
