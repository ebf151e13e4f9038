"""Worrall et al. (2013): what the errors of equation (v), and the loads themselves, vary with."""

from itertools import combinations

import numpy as np
import pandas as pd
import scipy

from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import Bools, Floats, ratio
from riverflux.sampling import schedules
from riverflux.sampling.dense import Dense
from riverflux.sampling.flows import LAWS

MIN_YEARS = 3
FACTORS = ("year", "distribution", "period", "interval")
EQUATION_V = [f"EC_{law}{period}" for law in LAWS for period in ("", "_pooled")]
MONTHLY_D, MONTHLY_SETS = 30, 100


def anova(yearly: pd.DataFrame) -> pd.DataFrame:
    """Return the factorial ANOVA of the six forms of equation (v), from their yearly summaries."""
    cells = yearly[yearly["method"].isin(EQUATION_V)]
    years, sizes = cells["year"].nunique(), cells["size"].nunique()
    if cells["method"].nunique() < len(EQUATION_V) or sizes < 2:
        raise CannotEstimate("no_anova", "it needs all six EC methods and two or more intervals")
    if years < MIN_YEARS:
        raise CannotEstimate("no_anova", f"it needs {MIN_YEARS} near-daily years")
    if (cells["n_estimates"] < 2).any():
        raise CannotEstimate("no_anova", "a method gave no loads in some year and interval")
    cells = cells.assign(form=cells["method"].map(EQUATION_V.index))
    cells = cells.sort_values(["year", "form", "size"])
    mean, sd, n = (
        cells[name].to_numpy(float).reshape(years, len(LAWS), 2, sizes)
        for name in ("mean_pct", "sd_pct", "n_estimates")
    )
    return factorial(mean, sd, n, FACTORS)


def factorial(mean: Floats, sd: Floats, n: Floats, factors: tuple[str, ...]) -> pd.DataFrame:
    """Analyse cell means, with an axis for each factor. Unequal cells get unweighted means."""
    per_cell = n.size / (1 / n).sum()
    rows = []
    for order in range(1, mean.ndim + 1):
        for axes in combinations(range(mean.ndim), order):
            effect = mean.mean(axis=tuple(set(range(mean.ndim)) - set(axes)), keepdims=True)
            for axis in axes:
                effect = effect - effect.mean(axis=axis, keepdims=True)
            df = np.prod([mean.shape[axis] - 1 for axis in axes])
            squares = per_cell * mean.size * (effect**2).mean()
            rows.append((" x ".join(factors[axis] for axis in axes), df, squares))
    error_df, error_squares = (n - 1).sum(), ((n - 1) * sd**2).sum()
    table = pd.DataFrame(
        [*rows, ("residual", error_df, error_squares)], columns=["term", "df", "sum_of_squares"]
    )
    dfs, sums = table["df"].to_numpy(float), table["sum_of_squares"].to_numpy(float)
    noise = np.r_[np.full(len(rows), error_squares / error_df), np.nan]
    f = ratio(sums / dfs, noise)
    return table.assign(
        f=f,
        p_value=scipy.special.fdtrc(dfs, error_df, f),
        eta2_pct=100 * ratio(sums, sums.sum()),
        omega2_pct=100 * np.maximum(ratio(sums - dfs * noise, sums.sum() + noise), 0),
    )


def goodman(mg_l: Floats, m3s: Floats) -> dict[str, float]:
    """Split the variance of C·Q into Goodman's terms, in percent of it.

    The first three are those of independent C and Q (equation vi). The last is all that their
    dependence adds (equation vii); it is negative where high flows dilute.
    """
    c, q = mg_l.mean(), m3s.mean()
    dc, dq = mg_l - c, m3s - q
    var_c, var_q, e11 = (dc**2).mean(), (dq**2).mean(), (dc * dq).mean()
    e12, e21, e22 = (dc * dq**2).mean(), (dc**2 * dq).mean(), (dc**2 * dq**2).mean()
    terms = {
        "flow_pct": c**2 * var_q,
        "concentration_pct": q**2 * var_c,
        "product_pct": var_c * var_q,
        "dependence_pct": 2 * (c * q * e11 + c * e12 + q * e21) + e22 - e11**2 - var_c * var_q,
    }
    variance = (mg_l * m3s).var()
    return {
        "sd_mg_l": np.sqrt(var_c),
        "sd_m3s": np.sqrt(var_q),
        "sd_g_s": np.sqrt(variance),
        **{name: 100 * float(ratio(term, variance)) for name, term in terms.items()},
    }


def load_variance(dense: Dense) -> pd.DataFrame:
    """Return each year's split, and how much of the variance monthly samples recover."""
    dense = dense.sub_daily or dense
    taken = schedules.interval(dense, MONTHLY_D, MONTHLY_SETS, dense.record.rng("load_variance"))
    rows = []
    for year, columns in zip(dense.years, dense.columns, strict=True):
        mg_l, m3s = dense.pool.mg_l[columns], dense.pool.m3s[columns]
        row = {"year": year, **goodman(mg_l, m3s)}
        mean_c, var_c = _moments(mg_l, taken[:, columns])
        recovered = {
            "paired": _moments(mg_l * m3s, taken[:, columns])[1],
            "all_flows": (mean_c**2 + var_c) * m3s.var() + m3s.mean() ** 2 * var_c,
        }
        for name, variances in recovered.items():
            share_pct = 100 * ratio(variances, (mg_l * m3s).var())
            row[f"{name}_mean_pct"], row[f"{name}_sd_pct"] = share_pct.mean(), share_pct.std(ddof=1)
        rows.append(row)
    return pd.DataFrame(rows)


def _moments(values: Floats, taken: Bools) -> tuple[Floats, Floats]:
    n = taken.sum(axis=1)
    mean = (taken * values).sum(axis=1) / n
    return mean, (taken * (values - mean[:, None]) ** 2).sum(axis=1) / (n - 1)
