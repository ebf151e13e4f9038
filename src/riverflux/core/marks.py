"""How a result says that its data are generated."""

import pandas as pd

from riverflux.core.flags import Flag

SYNTHETIC = Flag("synthetic", "generated data, not measurements")


def marked(table: pd.DataFrame, synthetic: bool) -> pd.DataFrame:
    """Return the table with the column `synthetic`, if it is."""
    return table.assign(synthetic=True) if synthetic else table
