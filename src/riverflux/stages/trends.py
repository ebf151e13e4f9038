"""Is the load changing?"""

import pandas as pd

from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.trends import changes


def estimate_trends(batch: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Bootstrap the flow-normalised loads of a batch of sites."""
    return changes.estimate_trends(batch, basin)
