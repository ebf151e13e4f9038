"""The `wrtds` and `wrtds_k` methods, and the diagnostics that they share."""

from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats
from riverflux.core.record import Record
from riverflux.estimators import screening
from riverflux.estimators.contract import Details, Fit
from riverflux.estimators.wrtds import kalman, normalise
from riverflux.estimators.wrtds.local import Windows
from riverflux.estimators.wrtds.model import Model, fitted, mean_mg_l

RHO = 0.9


def model_of(record: Record, rho: float = RHO, **windows: Any) -> Model:
    """Return a record's model under the `wrtds` settings, of which `rho` does not touch it."""
    return fitted(record, Windows(**windows))


def wrtds(record: Record, **settings: Any) -> Fit:
    """L = Σ c(t_j, ln Q_j) Q_j, with c a surface of locally weighted, censored regressions."""
    model = model_of(record, **settings)
    return _fit(model, model.daily[2])


def wrtds_k(record: Record, rho: float = RHO, **settings: Any) -> Fit:
    """WRTDS, drawn towards each sample on the days around it."""
    model = model_of(record, **settings)
    return _fit(model, kalman.expected_mg_l(model, rho))


def residuals(model: Model) -> pd.DataFrame:
    """Return each sample beside its estimate from the other samples."""
    ln_mg_l, sigma = model.left_out
    return pd.DataFrame(
        {
            "date": model.record.days[model.samples.day],
            "discharge_m3s": model.samples.m3s,
            "observed_mg_l": np.exp(model.points.ln_mg_l),
            "censored": model.points.censored,
            "estimated_mg_l": mean_mg_l(model.left_out),
            "residual_ln": model.points.ln_mg_l - ln_mg_l,
            "se_ln": sigma,
        }
    )


def _fit(model: Model, mg_l: Floats) -> Fit:
    daily_kg = screening.to_daily_kg(model.record, model.wet, mg_l)

    def details() -> Details:
        normalised_kg, _ = normalise.normalised(model)
        flags = screening.flags_by_year(model.record, model.samples, daily_kg, warnings(model))
        for year, doubt in normalise.doubts(model).items():
            flags[year].append(doubt)
        return Details(
            flags,
            {"flow_normalised_kg": dict(zip(model.years.tolist(), normalised_kg, strict=True))},
            {"wrtds_fit": _summary(model), "wrtds_residuals": residuals(model)},
        )

    return Fit(daily_kg, details)


def warnings(model: Model) -> list[Flag]:
    """Return the flags that concern the whole fit."""
    found = []
    bias = np.mean(model.flux_bias)
    if abs(bias) > screening.MAX_BIAS:
        words = f"the flux bias statistic of WRTDS on the sampled days is {bias:+.2f}"
        found.append(Flag("load_bias", words, float(abs(bias))))
    readings = len(screening.usable(model.record.samples))
    if readings > len(model.samples):
        found.append(Flag("daily_means", f"{readings} samples were fitted as means of their days"))
    return found


def _summary(model: Model) -> pd.DataFrame:
    at_limit, at_zero = model.flux_bias
    summary = {
        "n_samples": len(model.samples),
        "n_censored": model.points.censored.sum(),
        "flux_bias": (at_limit + at_zero) / 2,
        "flux_bias_at_limit": at_limit,
        "flux_bias_at_zero": at_zero,
    }
    return pd.DataFrame([summary])
