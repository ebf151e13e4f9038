"""Does it meet the target?"""

import pandas as pd

from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.targets import tables as targets


def assess_targets(batch: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Hold each year of a batch of sites against the targets."""
    return {"targets": targets.attained(batch, basin)}


def compute_duration_curves(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Check the targets against the input, and make the load-duration curves."""
    targets.require_series(tables, basin)
    return targets.duration_curves(tables, basin)
