"""A publication's numbers beside ours."""

import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.settings import Basin, has_time_series
from riverflux.core.tables import Tables, for_users, notices
from riverflux.reproduction import ledger
from riverflux.supplements import claims
from riverflux.supplements.tables import blaming

# The tables that a claim's expression may read.
COMPARED = """
    sites concentrations yields yields_by_method reaches correlations regressions equations
    model_ranking predictions predictions_by_runoff oxygen ammonium_ratios runoff power_laws
"""


def compare_with_publication(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Set each printed number beside the computed one, with a verdict."""
    path = basin["analysis"].get("claims")
    if path is None:
        raise InputError("reproduction.csv needs the setting analysis.claims.")
    content = claims.load(path)
    printed = claims.printed_tables(content, path)
    ours = {name: _as_written(tables[name]) for name in COMPARED.split() if name in tables}
    ours |= claims.lookups(content, path)
    with blaming(path):
        table = ledger.compare(content, printed, ours, has_time_series=has_time_series(basin))
    return {"reproduction": table} | notices([f"reproduction.csv: {ledger.tally(table)}."])


def _as_written(table: pd.DataFrame) -> pd.DataFrame:
    """A claim is about what a result file says, where flags, seasons and dates are text."""
    texts = table.select_dtypes(["datetime", "category"]).astype("str").fillna("")
    return for_users(table).assign(**texts)
