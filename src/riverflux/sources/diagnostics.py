"""How well the model fits: its coefficients, residuals, influence and skill on sites left out."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats, ratio
from riverflux.sources.fit import Fit, solve
from riverflux.sources.intervals import flags_where, with_interval

MAX_SINGLY = 30  # sites that are left out one at a time; more go in FOLDS groups
FOLDS = 10
NO_LOAD_LN = np.log(10_000)
MAX_VIF = 10
SINGULAR_VIF = 1e8
FEW_SITES_PER_COEFFICIENT = 5


def coefficients(found: Fit, draws: Floats) -> pd.DataFrame:
    model, priors = found.sites.model, found.priors
    vif, _ = collinearity(found)
    error = np.where(vif < SINGULAR_VIF, standard_errors(found), np.nan)
    p_value = 2 * special.stdtr(found.residual_df, -abs(found.estimate / error))
    _, lower, upper = with_interval(found.estimate, draws)
    flags = flags_where(
        (~priors.free, Flag("fixed_coefficient", "given in the settings")),
        (priors.free & ~priors.unknown, Flag("has_prior", "rests partly on the settings")),
        (found.at_zero, Flag("at_zero", "the best fit is 0, but see its upper bound")),
        (found.ran_away, Flag("unbounded", "the loads set no limit to it")),
        (vif > MAX_VIF, Flag("confounded", "other terms can stand in for it")),
    )
    table = {
        "term": model.terms, "role": model.roles, "estimate": found.estimate,
        "standard_error": error, "lower": lower, "upper": upper,
        "p_value": np.where(priors.unknown, p_value, np.nan),
        "vif": np.where(vif < SINGULAR_VIF, vif, np.nan), "flags": flags,
    }  # fmt: skip
    return pd.DataFrame(table)


def standard_errors(found: Fit) -> Floats:
    """Return errors from the Hessian of the misfit. A coefficient that is fixed or 0 has none."""
    free, errors = found.priors.free, np.full(len(found.estimate), np.nan)
    inside = free & ~found.at_zero
    if not inside.any():
        return errors

    def slope(step: Floats) -> Floats:
        moved = replace(found, estimate=found.estimate + step * found.size)
        return -(moved.design.T @ moved.misfit)[inside[free]]

    here, design = slope(np.zeros(len(free))), found.design[:, inside[free]]
    hessian = np.array([(slope(1e-6 * unit) - here) / 1e-6 for unit in np.eye(len(free))[inside]])
    hessian = (hessian + hessian.T) / 2
    lowest, highest = np.linalg.eigvalsh(hessian)[[0, -1]]
    if lowest < 1e-7 * highest:
        # Differences are too coarse for so flat a valley. Gauss and Newton's form needs none.
        hessian = design.T @ design
    variance = np.diag(np.linalg.pinv(hessian, 1e-14, hermitian=True))
    errors[inside] = np.sqrt(np.where(variance > 0, variance, np.nan)) * found.size[inside]
    return errors


def collinearity(found: Fit) -> tuple[Floats, float]:
    """Return each coefficient's variance inflation, and the spread of the eigenvalues."""
    free, vif = found.priors.free, np.full(len(found.estimate), np.nan)
    if not free.any():
        return vif, np.nan
    design = found.design / np.maximum(np.linalg.norm(found.design, axis=0), 1e-300)
    values, axes = np.linalg.eigh(design.T @ design)
    values = np.maximum(values, 1e-15)
    vif[free] = axes**2 @ (1 / values)
    return vif, values[-1] / values[0]


def left_out(found: Fit, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Return each site's residual by a fit without it: conditioned on the others, and simulated.

    A site that is left out hands nothing on either, so its load is wholly unknown to that fit.
    If that fit gives it no load at all, it has no residual.
    """
    sites, count = found.sites, len(found.sites)
    predicted = np.full((count, 2), np.nan)
    fold = np.arange(count) if count <= MAX_SINGLY else rng.permutation(count) % FOLDS
    tolerance = 1e-6 if count <= MAX_SINGLY else 1e-3
    for number in range(fold.max() + 1 if count > 1 else 0):
        out = fold == number
        refit = solve(replace(found, sites=sites.only(~out), sd_ln=found.sd_ln[~out]), tolerance)
        simulated = sites.model.simulate(refit.estimate[:, None])[:, 0]
        predicted[out] = np.c_[refit.sites.handed_on(refit.estimate), simulated][sites.reaches[out]]
    residuals = sites.log_ratio(predicted)
    residuals[residuals[:, 1] > NO_LOAD_LN] = np.nan
    return residuals[:, 0], residuals[:, 1]


def residuals(found: Fit, rng: np.random.Generator) -> pd.DataFrame:
    sites, network, leverage = found.sites, found.sites.model.network, found.leverage
    count = max(found.priors.free.sum(), 1)
    unexplained = np.where(leverage < 1 - 1e-6, 1 - leverage, np.nan)
    standardised = found.residuals / found.sd_ln / np.sqrt(unexplained)
    cooks_d = standardised**2 * leverage / (count * unexplained)
    conditioned, simulated = left_out(found, rng)
    flags = flags_where(
        (abs(standardised) > 3, Flag("far_from_model", "over 3 standard deviations off")),
        (leverage > 3 * count / len(sites), Flag("high_leverage", "few sites are like it")),
        ((cooks_d > 1) | np.isnan(unexplained), Flag("influential", "the fit turns on this site")),
        (np.isnan(simulated), Flag("sole_evidence", "without it, the model gives it no load")),
    )
    table = {
        "reach": network.names[sites.reaches],
        "total_area_km2": network.total_area_km2[sites.reaches],
        "load_kg": sites.load_kg,
        "predicted_kg": sites.load_kg / np.exp(found.residuals),
        "simulated_kg": sites.load_kg / np.exp(found.simulated_residuals),
        "residual_ln": found.residuals,
        "simulated_residual_ln": found.simulated_residuals,
        "left_out_residual_ln": conditioned,
        "left_out_simulated_residual_ln": simulated,
        "weight": found.weights,
        "leverage": leverage,
        "standardised_residual": standardised,
        "cooks_d": cooks_d,
        "flags": flags,
    }
    return pd.DataFrame(table)


def summary(found: Fit, sites: pd.DataFrame) -> dict[str, float]:
    """Return the fit's statistics from its table of residuals."""
    ln_load = np.log(sites["load_kg"])
    ln_yield = ln_load - np.log(sites["total_area_km2"].where(sites["total_area_km2"] > 0))

    def squares(values: pd.Series) -> float:
        return (sites["weight"] * values**2).sum(min_count=1)

    def r2(column: str, values: pd.Series) -> float:
        values = values.where(sites[column].notna())
        mean = ratio((sites["weight"] * values).sum(), sites["weight"][values.notna()].sum())
        return 1 - float(ratio(squares(sites[column]), squares(values - mean)))

    def rmse(column: str, fitted: float = 0) -> float:
        count = sites["weight"][sites[column].notna()].sum() - fitted
        return np.sqrt(ratio(squares(sites[column]), count)).item()

    return {
        "n_sites": len(sites),
        "n_coefficients": found.priors.free.sum(),
        "residual_df": found.residual_df,
        "sse": squares(sites["residual_ln"]),
        "rmse_ln": rmse("residual_ln", len(sites) - found.residual_df),
        "simulated_rmse_ln": rmse("simulated_residual_ln", len(sites) - found.residual_df),
        "left_out_rmse_ln": rmse("left_out_residual_ln"),
        "left_out_simulated_rmse_ln": rmse("left_out_simulated_residual_ln"),
        "r2_load": r2("residual_ln", ln_load),
        "r2_yield": r2("residual_ln", ln_yield),
        "left_out_r2_yield": r2("left_out_simulated_residual_ln", ln_yield),
        "bias_pct": 100 * (1 - sites["predicted_kg"].sum() / sites["load_kg"].sum()),
        "smearing": found.smearing,
        "eigenvalue_spread": collinearity(found)[1],
    }


def doubts(found: Fit, sites: pd.DataFrame, statistics: dict[str, float]) -> tuple[Flag, ...]:
    """Return what is to be doubted of everything that the model says."""
    count = found.priors.unknown.sum()
    untested = sites["site"][sites["left_out_residual_ln"].isna()]
    fixed = np.array(found.sites.model.terms)[~found.priors.free]
    cases = (
        (
            statistics["left_out_r2_yield"] <= 0,
            Flag("poor_model", "it predicts a site left out no better than the mean yield does"),
        ),
        (
            not found.converged or found.ran_away.any(),
            Flag("unsettled_fit", "the loads do not pin down a best fit"),
        ),
        (
            len(sites) < FEW_SITES_PER_COEFFICIENT * count,
            Flag("thin_support", f"{len(sites)} sites carry {count} coefficients"),
        ),
        (
            len(fixed) > 0,
            Flag("fixed_coefficient", f"the intervals take {', '.join(fixed)} as exact"),
        ),
        (
            len(untested) > 0,
            Flag("sole_evidence", f"the other sites cannot predict {', '.join(untested[:5])}"),
        ),
    )
    return tuple(flag for applies, flag in cases if applies)
