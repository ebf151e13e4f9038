"""Generated basins, and each method's error against their true loads."""

import pandas as pd

from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.supplements.scenario import generate_from_files
from riverflux.synthetic import scoring


def generate_basin(basin: Basin) -> dict[str, pd.DataFrame]:
    """Generate a seeded record and its true daily loads."""
    return generate_from_files(**(basin["generate"] or {}), seed=basin["seed"])


def score_methods(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Compare the estimated loads with the true ones."""
    errors = scoring.true_errors(
        tables["loads"], tables["true_daily_loads"], basin["sums"], basin["year_start_month"]
    )
    return {"true_error_by_year": errors, "true_error": scoring.summarise(errors)}
