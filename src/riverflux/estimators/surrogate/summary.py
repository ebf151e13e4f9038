"""The tables of a model archive summary, with the statistics of the USGS's program SAID."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import scipy

from riverflux.core.quantities import Floats
from riverflux.core.readings import as_time
from riverflux.core.tables import Schema
from riverflux.estimators.formula import FLOW, SEASON, TIME
from riverflux.estimators.surrogate.calibration import Model
from riverflux.estimators.surrogate.regression import Regression

FIT = Schema(
    "role:text equation:text retransformed:text units:text first_sample:date last_sample:date "
    "n_samples:int n_censored:int n_left_out:int s r2 adjusted_r2 f smearing mspe_lower_pct "
    "mspe_upper_pct mspe_pct rmse_pct press ppcc cv_min_mse cv_mean_mse cv_median_mse cv_max_mse "
    "cv_mse_ratio limit_leverage limit_cooks_d limit_dffits"
)
COEFFICIENTS = Schema("role:text term:text estimate standard_error t p_value lower upper vif")
COVARIANCE = Schema("role:text term:text other_term:text covariance correlation")
VARIABLES = Schema("variable:text minimum q1 median mean q3 maximum")
SAMPLES = Schema(
    "time:date status:text mg_l censored:bool discharge_m3s sensor:text reading "
    "other_readings:text estimate_mg_l lower_mg_l upper_mg_l fitted residual normal_quantile "
    "standardised_residual studentised_residual leverage cooks_d dffits beyond:text"
)
MAX_STANDARDISED = 3


def tables(model: Model, backup: Model | None, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Return the summary. `backup` is the model for the outages, if any load rests on it."""
    roles = {"sensor": model} | ({"outages": backup} if backup else {})
    return {
        "surrogate_fit": FIT.conform({"role": r} | _fit(m, rng) for r, m in roles.items()),
        "surrogate_coefficients": COEFFICIENTS.stack(
            _coefficients(m).assign(role=r) for r, m in roles.items()
        ),
        "surrogate_covariance": COVARIANCE.stack(
            _covariance(m).assign(role=r) for r, m in roles.items()
        ),
        "surrogate_variables": VARIABLES.conform(_variables(model)),
        "surrogate_samples": SAMPLES.conform(_listing(model)),
    }


def limits(fit: Regression) -> dict[str, float]:
    """Return the sizes from which a sample counts as influential. The n + p is SAID's."""
    return {
        "leverage": 3 * fit.p / fit.n,
        "cooks_d": scipy.special.fdtri(fit.p + 1, fit.n + fit.p, 0.9),
        "dffits": 2 * np.sqrt(fit.p / fit.n),
    }


def _response(model: Model) -> str:
    name = model.at.record.constituent
    return name if model.response == "linear" else f"{model.response}({name})"


def _signed(model: Model, which: list[int]) -> str:
    beta = model.fit.beta[1:]
    return "".join(
        f" {'-' if beta[k] < 0 else '+'} {abs(beta[k]):.5g} {model.terms[k]}" for k in which
    )


def _retransformed(model: Model) -> str:
    fit, name = model.fit, model.at.record.constituent
    if not fit.ln_base:
        return ""
    powers = [
        k for k, t in enumerate(model.terms) if t.transform == model.response and not t.squared
    ]
    parts = [f"{fit.smearing * np.exp(fit.ln_base * fit.beta[0]):.5g}"]
    parts += [f"{model.terms[k].variable}^{fit.beta[k + 1]:.5g}" for k in powers]
    if rest := _signed(model, [k for k in range(len(model.terms)) if k not in powers]):
        parts.append(
            f"{'10' if model.response == 'log' else 'e'}^({rest.removeprefix(' +').strip()})"
        )
    return f"{name} = {' × '.join(parts)}"


def _fit(model: Model, rng: np.random.Generator) -> dict[str, Any]:
    fit, record = model.fit, model.at.record
    time, mse = as_time(model.at.time_d[model.used]), fit.fold_mse(rng)
    units = {record.constituent: "mg/L", FLOW: "m3/s"}
    units |= {
        name: record.monitoring.sensors[name].unit or "its own unit" for name in model.sensors
    }
    named = [record.constituent, *(term.variable for term in model.terms)]
    lower_pct, upper_pct = fit.mspe_pct
    rmse_pct = 100 * np.sqrt(np.expm1((fit.s * fit.ln_base) ** 2)) if fit.ln_base else upper_pct
    ppcc = np.corrcoef(fit.residual, fit.normal_quantile)[0, 1] if np.ptp(fit.residual) else np.nan
    return {
        "equation": f"{_response(model)} = {fit.beta[0]:.5g}{_signed(model, [*range(fit.p - 1)])}",
        "retransformed": _retransformed(model),
        "units": ", ".join(f"{name} in {unit}" for name, unit in units.items() if name in named),
        "first_sample": time.min(),
        "last_sample": time.max(),
        "n_samples": fit.n,
        "n_censored": fit.censored.sum(),
        "n_left_out": (~model.used).sum(),
        "s": fit.s,
        "r2": fit.r2,
        "adjusted_r2": fit.adjusted_r2,
        "f": fit.n * np.var(fit.x @ fit.beta) / (fit.p - 1) / fit.s**2,
        "smearing": fit.smearing,
        "mspe_lower_pct": lower_pct,
        "mspe_upper_pct": upper_pct,
        "mspe_pct": (lower_pct + upper_pct) / 2,
        "rmse_pct": rmse_pct,
        "press": np.sum((fit.residual / (1 - fit.leverage)) ** 2),
        "ppcc": ppcc,
        "cv_min_mse": mse.min(),
        "cv_mean_mse": mse.mean(),
        "cv_median_mse": np.median(mse),
        "cv_max_mse": mse.max(),
        "cv_mse_ratio": mse.mean() / fit.s**2,
        **{f"limit_{name}": limit for name, limit in limits(fit).items()},
    }


def _names(model: Model) -> list[str]:
    return ["intercept", *map(str, model.terms)]


def _coefficients(model: Model) -> pd.DataFrame:
    fit = model.fit
    away = scipy.special.stdtrit(fit.n - fit.p, 0.95) * fit.standard_error
    return pd.DataFrame(
        {
            "term": _names(model),
            "estimate": fit.beta,
            "standard_error": fit.standard_error,
            "t": fit.beta / fit.standard_error,
            "p_value": fit.p_value,
            "lower": fit.beta - away,
            "upper": fit.beta + away,
            "vif": [np.nan, *fit.vif],
        }
    )


def _covariance(model: Model) -> pd.DataFrame:
    fit, names = model.fit, np.array(_names(model))
    row, column = np.triu_indices(fit.p)
    covariance = fit.covariance[row, column]
    return pd.DataFrame(
        {
            "term": names[row],
            "other_term": names[column],
            "covariance": covariance,
            "correlation": covariance / (fit.standard_error[row] * fit.standard_error[column]),
        }
    )


def _variables(model: Model) -> Iterator[dict[str, Any]]:
    fit = model.fit
    found: dict[str, Floats] = {
        model.at.record.constituent: np.exp(fit.ln_base * fit.y) if fit.ln_base else fit.y,
        _response(model): fit.y,
    }
    for term, column in zip(model.terms, fit.x.T[1:], strict=True):
        if term.variable not in (TIME, *SEASON):
            found[term.variable] = model.values[term.variable][model.used]
        found[str(term)] = column
    for name, values in found.items():
        quartiles = np.percentile(values, [0, 25, 50, 75, 100])
        ranked = zip(("minimum", "q1", "median", "q3", "maximum"), quartiles, strict=True)
        yield {"variable": name, "mean": values.mean(), **dict(ranked)}


def _listing(model: Model) -> pd.DataFrame:
    fit, at, samples = model.fit, model.at, model.at.samples
    x = model.design(at.time_d, model.values)
    unread = np.any([np.isnan(model.values[name]) for name in model.sensors], axis=0)
    reasons = {
        "used": model.used,
        "excluded": model.excluded,
        "no reading": unread,
        "no flow": np.isnan(x).any(axis=1),
    }
    first, *others = model.sensors or ("",)
    lower_mg_l, upper_mg_l = fit.bounds_mg_l(x)
    every = pd.DataFrame(
        {
            "time": as_time(
                np.where(np.isnan(samples.hour) & ~at.composite, at.start_d, at.time_d)
            ),
            "status": np.select(list(reasons.values()), list(reasons), "zero"),
            "mg_l": samples.value_or_limit_mg_l,
            "censored": samples.below_limit,
            "discharge_m3s": at.m3s,
            "sensor": first,
            "reading": model.values.get(first, np.nan),
            "other_readings": [
                ", ".join(f"{name} {model.values[name][row]:.6g}" for name in others)
                for row in range(len(samples))
            ],
            "estimate_mg_l": fit.mg_l(x),
            "lower_mg_l": lower_mg_l,
            "upper_mg_l": upper_mg_l,
            "fitted": x @ fit.beta,
        }
    )
    influence = pd.DataFrame(
        {
            "residual": fit.residual,
            "normal_quantile": fit.normal_quantile,
            "standardised_residual": fit.standardised,
            "studentised_residual": fit.studentised,
            "leverage": fit.leverage,
            "cooks_d": fit.cooks_d,
            "dffits": fit.dffits,
        },
        np.flatnonzero(model.used),
    )
    most = pd.Series(limits(fit) | {"standardised_residual": MAX_STANDARDISED})
    beyond = (influence[most.index].abs() > most).to_numpy()
    names = most.index.to_numpy()
    return every.join(influence.assign(beyond=[", ".join(names[row]) for row in beyond]))
