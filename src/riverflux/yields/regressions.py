"""Regressions of yield on its drivers, one point a site, and their diagnostics."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.core import seeds
from riverflux.core.errors import CannotEstimate, InputError
from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats
from riverflux.core.tables import Schema
from riverflux.yields import least_squares, network
from riverflux.yields import points as point_table
from riverflux.yields.least_squares import LinearFit
from riverflux.yields.models import INTERCEPT, KG, MOL, Equation, Model, choices, log10, power10
from riverflux.yields.notes import Note

HIGH_VIF = 5
HIGH_COOKS_DISTANCE = 1
SITES_PER_TERM = 5
PERCENTILES_95 = (2.5, 97.5)
TERMS = Schema(
    "constituent name term:text estimate ci_low ci_high p_value n:int r2 group response:text "
    "scale:text half_width std_error vif nested_widening mc_low mc_high area_min_km2 area_max_km2"
)
EQUATIONS = Schema(
    "constituent name origin:text group equation:text area_min_km2 area_max_km2 n r2 adjusted_r2 "
    "residual_sd_log10 loo_rmse_log10 loo_factor aicc max_vif flags"
)
RESIDUALS = Schema(
    "constituent name site yield_kg_km2 fitted_kg_km2 loo_kg_km2 residual_log10 leverage "
    "cooks_distance"
)


@dataclass(frozen=True)
class Regression:
    """A model fitted to one constituent's sites."""

    equation: Equation
    fit: LinearFit
    points: pd.DataFrame
    draws: Floats  # replicate × coefficient, under the yields' errors; no rows if those are unknown


def fit_model(points: pd.DataFrame, model: Model) -> tuple[LinearFit, pd.DataFrame]:
    """Fit a model to the points that it can use, and return those too."""
    x, y = model.design(points), log10(points[model.response].to_numpy(float))
    usable = np.isfinite(x).all(axis=1) & np.isfinite(y)
    return least_squares.fit(x[usable], y[usable]), points[usable]


def fit_all(
    points: pd.DataFrame, models: Sequence[Model], *, replicates: int = 10_000, seed: int = 1
) -> tuple[list[Regression], list[Note]]:
    """Fit each model to each constituent. One that cannot be fitted becomes a note."""
    fitted, notes = [], []
    for constituent, sites in points.sort_values("site").groupby("constituent"):
        for model in (m for m in models if constituent in (m.constituents or [constituent])):
            members = point_table.members(sites, model.group)
            about = {"step": "regressions", "constituent": constituent, "name": model.name}
            if model.response == MOL and sites[MOL].isna().all():
                text = "moles need the element that the masses are counted in, and none is given"
                notes.append(Note(**about, code="no_basis", note=text))
                continue
            notes += [
                Note(**about, site=row["site"], code="left_out", note=fault)
                for row in members.to_dict("records")
                if (fault := model.faults(row, model.response))
            ]
            try:
                fit, used = fit_model(members, model)
            except CannotEstimate as reason:
                text = f"not fitted: {reason.flag.text}"
                notes.append(Note(**about, code=reason.flag.code, note=text))
                continue
            draws = _draws(fit, used, replicates, seeds.stream(seed, constituent, "yield errors"))
            fitted.append(Regression(_equation(constituent, model, fit, used), fit, used, draws))
            notes += [Note(**about, code=f.code, note=f.text) for f in weaknesses(fitted[-1])]
    return fitted, notes


def refuse_impossible(models: Sequence[Model], yields: pd.DataFrame) -> None:
    """Raise InputError for a model that names a constituent, or needs a basis, that is lacking."""
    known = list(yields["constituent"].unique())
    for model in models if known else ():
        if unknown := [name for name in model.constituents if name not in known]:
            name = unknown[0]
            raise InputError(
                f"regressions: {model.name!r} names {name!r}, which has no yields. "
                + choices(name, known)
            )
        own = yields[yields["constituent"].isin(model.constituents or known)].dropna(subset=KG)
        if model.response == MOL and len(own) and own[MOL].isna().all():
            raise InputError(
                f"regressions: {model.name!r} asks for {MOL}, but the input does not say which "
                f"element {', '.join(own['constituent'].unique())} is counted in. "
                f"Give a unit such as `mg/L as N`, or use {KG}."
            )


def _equation(constituent: str, model: Model, fit: LinearFit, used: pd.DataFrame) -> Equation:
    areas = (used["area_km2"].min(), used["area_km2"].max())
    half_widths = fit.t_quantile * fit.standard_errors
    return Equation(constituent, model, fit.coefficients, half_widths, areas, len(used), fit.r2)


def _draws(fit: LinearFit, used: pd.DataFrame, replicates: int, rng: np.random.Generator) -> Floats:
    """Refit to yields with log-normal errors, of which a part is common to all sites."""
    errors = used.reindex(columns=["error_ln", "error_correlation"]).astype(float)
    if errors["error_ln"].isna().all():
        return np.empty((0, len(fit.coefficients)))
    sd_log10 = errors["error_ln"].fillna(errors["error_ln"].median()).to_numpy() / np.log(10)
    common = errors["error_correlation"].fillna(0).mean()
    effects = (fit.solver * sd_log10).T
    draws = fit.coefficients + np.outer(rng.normal(0, np.sqrt(common), replicates), effects.sum(0))
    # Site by site, so that memory does not grow with sites × replicates.
    for effect in effects:
        draws += np.outer(rng.normal(0, np.sqrt(1 - common), replicates), effect)
    return draws


def draw_range(draws: Floats) -> Floats:
    """Return the bounds of the central 95% of the replicates, which run along the first axis."""
    if not len(draws):
        return np.full((2, *draws.shape[1:]), np.nan)
    return np.percentile(draws, PERCENTILES_95, axis=0)


def weaknesses(regression: Regression) -> Iterator[Flag]:
    """Yield a flag for each weakness of a fit."""
    fit, columns = regression.fit, regression.equation.model.columns
    if len(fit.y) < SITES_PER_TERM * len(columns):
        yield Flag("few_sites", f"{len(fit.y)} sites are few for {len(columns)} terms")
    inflated = [n for n, v in zip(columns, fit.variance_inflation[1:], strict=True) if v > HIGH_VIF]
    if inflated:
        yield Flag(
            "inflated_variance", f"the effects of {', '.join(inflated)} are hard to tell apart"
        )
    decisive = (fit.cooks_distance > HIGH_COOKS_DISTANCE) | np.isnan(fit.loo_residuals)
    if decisive.any() and fit.r2 < 1 - 1e-9:
        yield Flag(
            "influential", f"the fit leans on {', '.join(regression.points['site'][decisive])}"
        )
    if fit.loo_rmse > np.std(fit.y, ddof=1) * np.sqrt(len(fit.y) / (len(fit.y) - 1)):
        yield Flag("no_skill", "the mean of the other sites predicts a left-out site better")


def terms_table(regressions: Sequence[Regression], sites: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each coefficient."""
    tables = []
    for regression in regressions:
        equation, fit = regression.equation, regression.fit
        overlap = network.overlap(list(regression.points["site"]), sites)
        mc_low, mc_high = draw_range(regression.draws)
        columns = {
            "term": [INTERCEPT, *equation.model.columns],
            "estimate": equation.coefficients,
            "ci_low": equation.coefficients - equation.half_widths,
            "ci_high": equation.coefficients + equation.half_widths,
            "p_value": fit.p_values,
            "response": equation.model.response,
            "scale": equation.model.scales,
            "half_width": equation.half_widths,
            "std_error": fit.standard_errors,
            "vif": fit.variance_inflation,
            "nested_widening": fit.se_ratio(overlap) if "downstream" in sites else np.nan,
            "mc_low": mc_low,
            "mc_high": mc_high,
        }
        tables.append(pd.DataFrame(_about(equation) | columns))
    return TERMS.stack(tables)


def equations_table(
    regressions: Sequence[Regression], published: Sequence[Equation] = ()
) -> pd.DataFrame:
    """Return a row for each equation: those fitted here with diagnostics, then the published."""
    rows = [
        _about(regression.equation)
        | {
            "origin": "fitted",
            "equation": str(regression.equation),
            "adjusted_r2": regression.fit.adjusted_r2,
            "residual_sd_log10": regression.fit.residual_sd,
            "loo_rmse_log10": regression.fit.loo_rmse,
            "loo_factor": power10(np.asarray(regression.fit.loo_rmse)),
            "aicc": regression.fit.aicc,
            "max_vif": max(regression.fit.variance_inflation[1:], default=np.nan),
            "flags": list(weaknesses(regression)),
        }
        for regression in regressions
    ]
    rows += [
        _about(one) | {"origin": "published", "group": "", "equation": str(one)}
        for one in published
    ]
    return EQUATIONS.conform(rows)


def _about(equation: Equation) -> dict[str, object]:
    return {
        "constituent": equation.constituent,
        "name": equation.model.name,
        "group": equation.model.group,
        "area_min_km2": equation.area_km2[0],
        "area_max_km2": equation.area_km2[1],
        "n": equation.n,
        "r2": equation.r2,
    }


def residuals_table(regressions: Sequence[Regression]) -> pd.DataFrame:
    """Return a row for each site of each regression."""
    tables = [
        one.points[["constituent", "site", KG]].assign(
            name=one.equation.model.name,
            fitted_kg_km2=one.points[KG] * power10(-one.fit.residuals),
            loo_kg_km2=one.points[KG] * power10(-one.fit.loo_residuals),
            residual_log10=one.fit.residuals,
            leverage=one.fit.leverage(one.fit.x),
            cooks_distance=one.fit.cooks_distance,
        )
        for one in regressions
    ]
    return RESIDUALS.stack(tables)
