"""The distribution of a site's flow: in the long term, on sample days, and as three fitted laws."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import scipy

from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats
from riverflux.flow.periods import gauges_of

EXCEEDED_PCTS = np.array([0.1, 0.5, 1, 2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99])
LAWS = ("normal", "lognormal", "gamma")
MIN_DAYS = 30


def exceeded_m3s(m3s: Floats) -> Floats:
    """Return the flows exceeded on `EXCEEDED_PCTS` of the days; NaN past the rarest day."""
    m3s = m3s[~np.isnan(m3s)]
    if not len(m3s):
        return np.full(len(EXCEEDED_PCTS), np.nan)
    resolved = np.minimum(EXCEEDED_PCTS, 100 - EXCEEDED_PCTS) * len(m3s) >= 100
    return np.where(resolved, np.quantile(m3s, 1 - EXCEEDED_PCTS / 100), np.nan)


def long_term(sites: pd.DataFrame, discharge: pd.DataFrame) -> Iterator[tuple[str, Floats]]:
    """Yield each site's flow on all days that its gauges measured, sampled years or not."""
    rows = discharge.groupby("gauge", observed=True).indices
    dates, m3s = discharge["date"].to_numpy(), discharge["discharge_m3s"].to_numpy()
    none = np.empty(0, np.int64)
    for site, gauge, area_ratio in sites[["site", "gauge", "area_ratio"]].to_numpy():
        found = [rows.get(name, none) for name in gauges_of(gauge, rows)]
        parts = [pd.Series(m3s[at], dates[at])[m3s[at] >= 0] for at in found]
        yield site, sum(parts[1:], parts[0]).dropna().to_numpy() * area_ratio


def gamma_shape(m3s: Floats) -> float:
    """Solve ln k − ψ(k) = ln(mean) − mean(ln) by Newton's method, for maximum likelihood."""
    gap = np.log(m3s.mean()) - np.log(m3s).mean()
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(5):
        miss = np.log(shape) - scipy.special.digamma(shape) - gap
        shape -= miss / (1 / shape - scipy.special.polygamma(1, shape))
    return float(shape)


def fit_laws(m3s: Floats) -> list[dict[str, Any]]:
    """Fit each law to the days with flow. Also give its `exceeded_m3s`, dry days included."""
    wet = np.sort(m3s[m3s > 0])
    if len(wet) < MIN_DAYS or np.log(wet).std() < 1e-4:
        reason = Flag("no_fit", f"a fit needs {MIN_DAYS} measured days of varying flow")
        return [{"distribution": law, "n_days": len(wet), "flags": [reason]} for law in LAWS]
    special, ln_wet = scipy.special, np.log(wet)
    mean, sd, ln_mean, ln_sd = wet.mean(), wet.std(), ln_wet.mean(), ln_wet.std()
    shape = gamma_shape(wet)
    scale = mean / shape
    ln_root = np.log(2 * np.pi * np.e) / 2
    gamma_ln_density = (shape - 1) * ln_mean - shape * (1 + np.log(scale)) - special.gammaln(shape)
    below = np.clip(1 - EXCEEDED_PCTS / 100 * len(m3s) / len(wet), 0, 1)
    fits = (
        (mean, sd, np.nan, mean, -np.log(sd) - ln_root,
         special.ndtr((wet - mean) / sd), mean + sd * special.ndtri(below)),
        (ln_mean, ln_sd, np.nan, np.exp(ln_mean), -np.log(ln_sd) - ln_root - ln_mean,
         special.ndtr((ln_wet - ln_mean) / ln_sd), np.exp(ln_mean + ln_sd * special.ndtri(below))),
        (np.nan, scale, shape, mean, gamma_ln_density,
         special.gammainc(shape, wet / scale), scale * special.gammaincinv(shape, below)),
    )  # fmt: skip
    dry = len(m3s) - len(wet)
    middle = (np.arange(len(wet)) + 0.5) / len(wet)
    return [
        {
            "distribution": law,
            "location": location,
            "scale": spread,
            "shape": form,
            "expected_m3s": expected,
            "ks_distance": np.abs(cdf - middle).max() + 0.5 / len(wet),
            "aic": 4 - 2 * len(wet) * ln_density,
            "n_days": len(wet),
            "flags": [Flag("zeros_left_out", f"{dry} days without flow")] if dry else [],
            "exceeded_m3s": np.where(below > 0, quantiles, 0),
        }
        for law, (location, spread, form, expected, ln_density, cdf, quantiles) in zip(
            LAWS, fits, strict=True
        )
    ]


def compare(
    sites: pd.DataFrame, discharge: pd.DataFrame, sampled: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return the fits, and the sample days' flows beside the long-term and the fitted ones."""
    fits, curves = [], []
    for site, m3s in long_term(sites, discharge):
        curve = {"site": site, "exceeded_pct": EXCEEDED_PCTS, "long_term_m3s": exceeded_m3s(m3s)}
        for fit in fit_laws(m3s):
            curve[f"{fit['distribution']}_m3s"] = fit.pop("exceeded_m3s", np.nan)
            fits.append({"site": site, **fit})
        curves.append(pd.DataFrame(curve))
    if curves and len(sampled):
        sampled = sampled[["site", "constituent", "exceeded_pct", "sampled_m3s"]]
        sampled = sampled.merge(pd.concat(curves), on=["site", "exceeded_pct"], how="left")
    return {"flow_fits": pd.DataFrame(fits), "flow_distribution": sampled}
