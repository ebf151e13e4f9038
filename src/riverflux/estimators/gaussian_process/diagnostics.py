"""How well the model predicts each sample from the others."""

import numpy as np
import pandas as pd

from riverflux.core.quantities import Floats, ratio
from riverflux.core.record import Record
from riverflux.core.tables import Schema
from riverflux.estimators.gaussian_process import sums
from riverflux.estimators.gaussian_process.observed import flowing_samples, span_of
from riverflux.estimators.gaussian_process.simulation import (
    estimate_concentrations,
    fitted,
    fitted_to_readings,
    outliers_of,
)

RESIDUALS = Schema(
    "date discharge_m3s observed_mg_l censored:bool outlier:bool estimated_mg_l lower_mg_l "
    "upper_mg_l residual_ln"
)
FIT = Schema("n_samples:int n_censored:int n_outliers:int rmse_ln within_band_pct flux_bias")


def tables(record: Record) -> dict[str, pd.DataFrame]:
    """Return `recommended_residuals` and `recommended_fit`, or nothing without a model."""
    sources = sums.sources(record)
    if not any(map(fitted, sources)):
        return {}
    samples, outlier = flowing_samples(record), np.zeros(len(record.days), bool)
    for source in sources:
        outlier[outliers_of(source).day] = True
    mean, median, lower, upper = _predictions(record)[:, samples.day]
    censored = samples.censored | (samples.high_mg_l == 0)
    factor = ratio(samples.high_mg_l, median)
    residual_ln = np.log(np.where(factor > 0, factor, np.nan))
    residuals = {
        "date": record.days[samples.day],
        "discharge_m3s": samples.m3s,
        "observed_mg_l": samples.high_mg_l,
        "censored": censored,
        "outlier": outlier[samples.day],
        "estimated_mg_l": mean,
        "lower_mg_l": lower,
        "upper_mg_l": upper,
        "residual_ln": residual_ln,
    }
    judged = ~outlier[samples.day] & ~np.isnan(mean)
    # A value known only by its range is met by a band that reaches into that range.
    held = (lower <= np.where(samples.high_mg_l > 0, samples.high_mg_l, np.inf)) & (
        samples.low_mg_l <= upper
    )
    measured = residual_ln[judged & ~censored]
    estimated, observed = (mg_l[judged] @ samples.m3s[judged] for mg_l in (mean, samples.mg_l))
    summary = {
        "n_samples": len(samples),
        "n_censored": censored.sum(),
        "n_outliers": outlier[samples.day].sum(),
        "rmse_ln": np.sqrt(ratio(measured @ measured, len(measured))),
        "within_band_pct": 100 * ratio(held[judged].sum(), judged.sum()),
        "flux_bias": ratio(estimated - observed, estimated),
    }
    return {
        "recommended_residuals": RESIDUALS.of_arrays(residuals),
        "recommended_fit": FIT.of_arrays({name: [value] for name, value in summary.items()}),
    }


def _predictions(record: Record) -> Floats:
    """Return the mean, median and 90% bounds of each sampled day, as (4, days)."""
    found = np.full((4, len(record.days)), np.nan)
    summed = sums.summed_days(record)
    if summed != span_of(record):
        samples = flowing_samples(record)
        if finer := fitted_to_readings(record):
            found[:, samples.day] = finer.left_out_on(samples.day)
        elif model := fitted(record):
            found[:, samples.day] = model.left_out_mg_l()
        else:
            mean = estimate_concentrations(record)[samples.day[0]]
            found[:, samples.day] = [
                [mean],
                [mean],
                [samples.low_mg_l.min()],
                [samples.high_mg_l.max()],
            ]
    if summed:
        parts = np.array([_predictions(part)[:, summed] for part in record.parts])
        found[:2, summed] = parts[:, :2].sum(axis=0)
        below, above = np.sqrt(((parts[:, 2:] - parts[:, 1:2]) ** 2).sum(axis=0))
        found[2:, summed] = found[1, summed] + [-below, above]
    return found
