"""The real error of each method, where the true loads are known."""

from collections.abc import Mapping, Sequence

import pandas as pd

from riverflux.core import years

_KEYS = ["site", "constituent", "year"]


def true_errors(
    loads: pd.DataFrame,
    true_daily: pd.DataFrame,
    sums: Mapping[str, Sequence[str]],
    year_start_month: int,
) -> pd.DataFrame:
    """Return each estimated load beside the true one."""
    year = years.year_of(true_daily["date"].to_numpy(), year_start_month)
    truth = true_daily.assign(year=year).groupby(_KEYS)["load_kg"].sum().unstack("constituent")
    for name, parts in sums.items():
        truth[name] = truth.reindex(columns=parts).sum(axis=1, skipna=False)
    true_kg = truth.stack().dropna().rename("true_kg").reset_index()
    columns = [*_KEYS, "method", "n_samples", "load_kg", "lower_kg", "upper_kg"]
    table = loads[columns].dropna(subset="load_kg").merge(true_kg, on=_KEYS)
    return table.assign(error_pct=100 * (table["load_kg"] / table["true_kg"] - 1))


def summarise(errors: pd.DataFrame) -> pd.DataFrame:
    """Return each method's error over the site-years that all methods estimated."""
    methods = errors.groupby(_KEYS)["method"].transform("size")
    shared = errors[methods == errors["method"].nunique()]
    inside = shared["true_kg"].between(shared["lower_kg"], shared["upper_kg"])
    shared = shared.assign(
        absolute=shared["error_pct"].abs(), covered=(100 * inside).where(shared["lower_kg"].notna())
    )
    return shared.groupby(["constituent", "method"], sort=False, as_index=False).agg(
        n=("error_pct", "size"),
        bias_pct=("error_pct", "mean"),
        mean_absolute_pct=("absolute", "mean"),
        worst_pct=("absolute", "max"),
        coverage_pct=("covered", "mean"),
    )
